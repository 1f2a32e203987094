// Each change that the dashboard can make, and who may make it.
import { keyName } from "../accounts";
import { isDongleId } from "../devices";
import type { Network } from "../network";
import { Refusal } from "../refusal";
import * as read from "../requests";
import type { Person, Viewer } from "./viewer";

export interface Action {
  role: Person["role"];
  /** It runs in a transaction. What it returns is the reply. */
  run(viewer: Viewer, body: unknown): object | undefined;
}

export function actionsOn(network: Network): Record<string, Action> {
  const { accounts, audit, bans, team } = network;
  const did = ({ publisherId, actor }: Viewer, what: string): undefined => void audit.note(publisherId, actor, what);
  const as = (role: Action["role"], run: Action["run"]): Action => ({ role, run });

  return {
    ban: as("member", (viewer, body) => {
      const ban = read.parseBan(body);
      if (!isDongleId(ban.deviceId)) {
        throw new Refusal(
          400,
          "invalid_request",
          "The Network bans only dongles. Ban a phone or a headset with the gate's POST /bans.",
        );
      }
      if (ban.scope === "game" && !viewer.gameId) {
        throw new Refusal(400, "missing_game_id", "This publisher has no game. Add one, or choose a wider scope.");
      }
      bans.create(viewer, ban);
      return undefined;
    }),
    revoke: as("member", (viewer, body) => void bans.revoke(viewer, read.parseBanId(body).ban_id)),
    policy: as("admin", (viewer, body) => void network.updatePolicy(viewer, read.parsePolicy(body))),
    game: as("admin", (viewer, body) => {
      const { game_id } = read.parseGame(body);
      accounts.addGame(viewer.publisherId, game_id);
      did(viewer, `added the game ${game_id}`);
      return { game_id };
    }),
    "remove-game": as("admin", (viewer, body) => {
      const { game_id } = read.parseGame(body);
      accounts.removeGame(viewer.publisherId, game_id);
      return did(
        viewer,
        `removed the game ${game_id}, which revoked ${bans.revokeAllOf(viewer.publisherId, game_id)} of its bans`,
      );
    }),
    key: as("admin", (viewer, body) => {
      const { scopes } = read.parseScopes(body);
      return did(
        viewer,
        `made ${keyName(accounts.addApiKey(viewer.publisherId, scopes))}, for ${scopes.join(", ") || "no scope"}`,
      );
    }),
    "revoke-key": as("admin", (viewer, body) => {
      const { api_key } = read.parseKey(body);
      accounts.revokeApiKey(viewer.publisherId, api_key);
      return did(viewer, `revoked ${keyName(api_key)}`);
    }),
    invite: as("admin", (viewer, body) => {
      const { name, role } = read.parseInvitation(body);
      const invite = team.invite(viewer.publisherId, name, role, viewer.memberId);
      did(viewer, `invited ${name} as ${role}`);
      return { invite };
    }),
    "remove-member": as("admin", (viewer, body) => {
      const { name, invitedUntil } = team.remove(viewer.publisherId, read.parseMemberId(body).member_id);
      return did(
        viewer,
        invitedUntil === null ? `removed ${name} from the team` : `withdrew the invitation of ${name}`,
      );
    }),
    "remove-publisher": as("admin", (viewer, body) => {
      if (read.parsePublisher(body).publisher_id !== viewer.publisherId) {
        throw new Refusal(403, "publisher_mismatch", "publisher_id is not the chosen publisher's.");
      }
      accounts.removePublisher(viewer.publisherId);
      network.activity.forget(viewer.publisherId);
      return void audit.note(null, viewer.actor, `removed the publisher ${viewer.publisherId}`);
    }),
    publisher: as("owner", ({ actor }, body) => {
      const { publisher_id } = read.parsePublisher(body);
      accounts.addPublisher(publisher_id);
      audit.note(publisher_id, actor, `added the publisher ${publisher_id}`);
      return { publisher_id };
    }),
    // They hold for every publisher.
    switches: as("owner", ({ actor }, body) => {
      const changes = read.parseSwitches(body);
      for (const [name, on] of Object.entries(changes))
        audit.note(null, actor, `switched ${name} ${on ? "on" : "off"}`);
      return void Object.assign(network.switches, changes);
    }),
  };
}
