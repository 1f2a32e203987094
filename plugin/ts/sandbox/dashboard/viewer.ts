// Who is using the dashboard, and for which publisher and game.
import type { Caller } from "../accounts";
import type { Network } from "../network";
import { Refusal } from "../refusal";
import { digest } from "../team";
import type { Role } from "./types";

export interface Person {
  name: string;
  role: Role | "owner";
  /** These two are null for the owner, who is an admin of every publisher. */
  memberId: number | null;
  publisherId: string | null;
}

export type Viewer = Caller & Omit<Person, "publisherId">;

const RANKS = ["member", "admin", "owner"];

/** It is looked up for each request, so a removal holds at once. */
export function personWith(network: Network, token: string, ownerToken: string): Person {
  if (digest(token) === digest(ownerToken)) return { name: "owner", role: "owner", memberId: null, publisherId: null };
  const member = network.team.withToken(token);
  if (member) return { name: member.name, role: member.role, memberId: member.id, publisherId: member.publisherId };
  throw new Refusal(
    401,
    "invalid_token",
    "Open the whole URL that the sandbox printed, whose token changes at each start. A member who was removed needs a new invitation.",
  );
}

/** With none chosen it takes the first. So it does for one that is gone, but only for looking: a change must not land on another. */
export function viewerFor(network: Network, person: Person, chosen: Record<string, string>, toChange: boolean): Viewer {
  const { publisher, game } = chosen;
  if (person.publisherId !== null && publisher && publisher !== person.publisherId) {
    throw new Refusal(403, "publisher_mismatch", "You are not on that publisher's team.");
  }
  const all = network.accounts.list();
  const wanted = person.publisherId ?? publisher;
  const account = all.find(({ publisherId }) => publisherId === wanted) ?? all[0];
  const gameId = account?.games.find((id) => id === game) ?? account?.games[0] ?? "";
  if (toChange && wanted && wanted !== account?.publisherId) {
    throw new Refusal(404, "unknown_publisher", "There is no such publisher.");
  }
  if (toChange && game && game !== gameId) throw new Refusal(404, "unknown_game", "This publisher has no such game.");
  const actor = person.role === "owner" ? person.name : `${person.name} (${person.role})`;
  return { ...person, ...network.accounts.caller(account?.publisherId ?? "", gameId, actor) };
}

export function requireRole({ role }: Viewer, least: Person["role"]): void {
  if (RANKS.indexOf(role) >= RANKS.indexOf(least)) return;
  const who = least === "owner" ? "whoever started the sandbox" : "an admin";
  throw new Refusal(403, "missing_role", `Only ${who} may do that.`);
}
