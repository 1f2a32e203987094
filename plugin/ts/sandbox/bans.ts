import type { Ban, BanScope, BanStatus, BanType, CreatedBan, RevokedBan } from "../server/types";
import { type Caller, requireGame, requireScope } from "./accounts";
import type { Store } from "./database";
import { Refusal } from "./refusal";

/** A row of the table. `gameId` is the game that it was made from, or "", whatever its scope. */
export interface StoredBan {
  id: number;
  deviceId: string;
  banType: BanType;
  scope: BanScope;
  publisherId: string;
  gameId: string;
  reasonCode: string;
  detailsJson: string | null;
  createdAt: number;
  expiresAt: number | null;
  revokedAt: number | null;
}

export interface NewBan
  extends Pick<StoredBan, "deviceId" | "banType" | "scope" | "reasonCode" | "detailsJson" | "expiresAt"> {
  idempotencyKey: string | null;
}

const COLUMNS = `id, device_id AS deviceId, ban_type AS banType, scope, publisher_id AS publisherId, game_id AS gameId,
  reason_code AS reasonCode, details_json AS detailsJson, created_at AS createdAt, expires_at AS expiresAt, revoked_at AS revokedAt`;

export class Bans {
  readonly #store: Store;
  readonly #now: () => number;

  constructor(store: Store, now: () => number) {
    this.#store = store;
    this.#now = now;
  }

  create(caller: Caller, ban: NewBan): CreatedBan {
    if (ban.scope === "global") requireScope(caller, "bans:global");
    if (ban.scope === "game") requireGame(caller);
    const sameKey = `SELECT ${COLUMNS} FROM bans WHERE publisher_id = ? AND game_id = ? AND idempotency_key = ?`;
    const stored =
      this.#store.one<StoredBan>(sameKey, caller.publisherId, caller.gameId, ban.idempotencyKey) ??
      this.#insert(caller, ban);
    const { banId, banType, scope, publisherId, gameId } = publicBan(stored);
    return { banId, deviceId: stored.deviceId, banType, scope, publisherId, gameId, status: "created" };
  }

  /** Revoking twice changes nothing. */
  revoke(caller: Caller, id: number): RevokedBan {
    const ban = this.#store.one<StoredBan>(`SELECT ${COLUMNS} FROM bans WHERE id = ?`, id);
    const own = ban?.publisherId === caller.publisherId;
    // Another publisher's private ban looks like one that does not exist.
    if (!ban || (!own && ban.scope !== "global"))
      throw new Refusal(404, "ban_not_found", "This publisher has no such ban.");
    if (!own) throw new Refusal(403, "not_your_ban", "Only the publisher that made a ban can revoke it.");
    this.#store.all("UPDATE bans SET revoked_at = ? WHERE id = ? AND revoked_at IS NULL", this.#now(), id);
    return { banId: id, deviceId: ban.deviceId, status: "revoked" };
  }

  /** A device's bans that concern the caller, newest first: global ones, its publisher's, and its game's. */
  visibleTo({ publisherId, gameId }: Caller, deviceId: string): StoredBan[] {
    // The unary plus keeps SQLite on the device's index rather than the publisher's.
    const sql = `SELECT ${COLUMNS} FROM bans WHERE device_id = ?1
      AND (scope = 'global' OR (+publisher_id = ?2 AND (scope = 'publisher' OR ?3 IN ('', game_id)))) ORDER BY id DESC`;
    return this.#store.all(sql, deviceId, publisherId, gameId);
  }

  /** The devices that the newest bans are on, registered or not. */
  recentDevices(count: number): string[] {
    return this.#store
      .all<{ id: string }>("SELECT device_id AS id FROM bans ORDER BY bans.id DESC LIMIT ?", count)
      .map(({ id }) => id);
  }

  #insert({ publisherId, gameId }: Caller, ban: NewBan): StoredBan {
    const now = this.#now();
    if (ban.expiresAt !== null && ban.expiresAt <= now)
      throw new Refusal(400, "invalid_request", "expires_at is in the past.");
    const { deviceId, banType, scope, reasonCode, detailsJson, idempotencyKey, expiresAt } = ban;
    const sql = `INSERT INTO bans VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL) RETURNING ${COLUMNS}`;
    const values = [
      deviceId,
      banType,
      scope,
      publisherId,
      gameId,
      reasonCode,
      detailsJson,
      idempotencyKey,
      now,
      expiresAt,
    ];
    return this.#store.one(sql, ...values) as StoredBan;
  }
}

/** It does not look at when the ban was made or revoked, so a clock that is set back undoes neither. */
export function isActive({ expiresAt, revokedAt }: StoredBan, now: number): boolean {
  return revokedAt === null && (expiresAt === null || now < expiresAt);
}

export function wasActive({ createdAt, expiresAt, revokedAt }: StoredBan, at: number): boolean {
  const never = Number.POSITIVE_INFINITY;
  return createdAt <= at && at < Math.min(expiresAt ?? never, revokedAt ?? never);
}

export function hasStatus(ban: StoredBan, status: BanStatus, at: number): boolean {
  return status === "all" || isActive(ban, at) === (status === "active");
}

export function publicBan(ban: StoredBan): Ban {
  const iso = (time: number | null): string | null => (time === null ? null : new Date(time).toISOString());
  const { id, banType, scope, publisherId, reasonCode, detailsJson } = ban;
  return {
    banId: id,
    banType,
    scope,
    publisherId,
    gameId: scope === "game" ? ban.gameId : null,
    reasonCode,
    detailsJson,
    createdAt: new Date(ban.createdAt).toISOString(),
    expiresAt: iso(ban.expiresAt),
    revokedAt: iso(ban.revokedAt),
  };
}
