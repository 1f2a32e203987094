import { createHash, randomBytes } from "node:crypto";
import type { Member, Role } from "./dashboard/types";
import type { Store } from "./database";
import { Refusal } from "./refusal";

const INVITE_MS = 7 * 86_400_000;
const COLUMNS = "id, publisher_id AS publisherId, name, role, invite_expires_at AS invitedUntil";

/**
 * Each publisher's members. A row holds the digest of one secret: the invitation's until that is used, and then the
 * member's own token's.
 */
export class Team {
  readonly #store: Store;
  readonly #now: () => number;

  constructor(store: Store, now: () => number) {
    this.#store = store;
    this.#now = now;
  }

  list(publisherId: string): Member[] {
    return this.#store.all(`SELECT ${COLUMNS} FROM members WHERE publisher_id = ? ORDER BY id`, publisherId);
  }

  /** Returns the invitation's code. `inviter` is a member's id, or null for the sandbox's owner. */
  invite(publisherId: string, name: string, role: Role, inviter: number | null): string {
    if (this.list(publisherId).some((member) => member.name.toLowerCase() === name.toLowerCase())) {
      throw new Refusal(409, "already_exists", "Someone of that name is on the team or invited. Remove them first.");
    }
    const code = newSecret();
    const sql = "INSERT INTO members VALUES (NULL, ?, ?, ?, ?, ?, ?)";
    this.#store.all(sql, publisherId, name, role, digest(code), this.#now() + INVITE_MS, inviter);
    return code;
  }

  /** Uses an invitation up. */
  join(code: string): { member: Member; token: string } {
    const token = newSecret();
    const sql = `UPDATE members SET secret_digest = ?, invite_expires_at = NULL
      WHERE secret_digest = ? AND invite_expires_at > ? RETURNING ${COLUMNS}`;
    const member = this.#store.one<Member>(sql, digest(token), digest(code), this.#now());
    if (member) return { member, token };
    throw new Refusal(
      403,
      "invalid_invite",
      "This invitation is used, withdrawn or over a week old. Ask for a new one.",
    );
  }

  withToken(token: string): Member | undefined {
    const sql = `SELECT ${COLUMNS} FROM members WHERE secret_digest = ? AND invite_expires_at IS NULL`;
    return this.#store.one(sql, digest(token));
  }

  /** The open invitations that they made go too, or they could come back by one. */
  remove(publisherId: string, id: number): Member {
    const sql = `DELETE FROM members WHERE publisher_id = ? AND id = ? RETURNING ${COLUMNS}`;
    const member = this.#store.one<Member>(sql, publisherId, id);
    if (!member) throw new Refusal(404, "member_not_found", "This publisher has no such member.");
    this.#store.all("DELETE FROM members WHERE invited_by = ? AND invite_expires_at IS NOT NULL", id);
    return member;
  }
}

export function newSecret(): string {
  return randomBytes(24).toString("base64url");
}

export function digest(secret: string): string {
  return createHash("sha256").update(secret).digest("hex");
}
