import { createHash } from "node:crypto";
import { mkdirSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Database, type SQLiteValue, type Statement } from "node-sqlite3-wasm";
import { messageOf, SentinelError } from "../core/errors";
import type { Unlock } from "../platform/types";
import { tryMutex } from "../storage/mutex";

/** Entry N takes a database from format N to N + 1. A released entry never changes. Times are Unix milliseconds. */
const MIGRATIONS = [
  `CREATE TABLE publishers (id TEXT PRIMARY KEY, policy TEXT NOT NULL, policy_updated_at INTEGER NOT NULL);
   CREATE TABLE games (publisher_id TEXT NOT NULL REFERENCES publishers, id TEXT NOT NULL, PRIMARY KEY (publisher_id, id));
   CREATE TABLE api_keys (key TEXT PRIMARY KEY, publisher_id TEXT NOT NULL REFERENCES publishers, scopes TEXT NOT NULL);
   CREATE TABLE devices (id TEXT PRIMARY KEY, publisher_id TEXT NOT NULL REFERENCES publishers, public_key_pem TEXT NOT NULL);
   CREATE TABLE bans (
     id INTEGER PRIMARY KEY AUTOINCREMENT, device_id TEXT NOT NULL, ban_type TEXT NOT NULL, scope TEXT NOT NULL,
     publisher_id TEXT NOT NULL REFERENCES publishers, game_id TEXT NOT NULL, reason_code TEXT NOT NULL,
     details_json TEXT, idempotency_key TEXT, created_at INTEGER NOT NULL, expires_at INTEGER, revoked_at INTEGER,
     UNIQUE (publisher_id, game_id, idempotency_key));
   CREATE INDEX bans_by_device ON bans (device_id, id);
   CREATE TABLE used_jtis (jti TEXT PRIMARY KEY, used_at INTEGER NOT NULL) WITHOUT ROWID;`,
];

/** The sandbox's SQLite file, for one process at a time. A write that has returned survives a kill of the process. */
export class Store {
  readonly #database: Database;
  readonly #statements = new Map<string, Statement>();
  readonly #unlock: Unlock;

  constructor(folder: string) {
    const path = join(folder, "sandbox.sqlite");
    let unlock: Unlock | undefined;
    let database: Database | undefined;
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      unlock = tryMutex(
        `sentinel-sandbox-${createHash("sha256").update(realpathSync.native(folder)).digest("hex").slice(0, 32)}`,
      );
      if (!unlock) throw new Error("another sandbox is using it, so stop that one");
      // This SQLite build locks with a folder, which a killed process leaves behind. The mutex shows that it is stale.
      rmSync(`${path}.lock`, { recursive: true, force: true });
      database = new Database(path);
      migrate(database, path);
    } catch (cause) {
      database?.close();
      unlock?.();
      if (cause instanceof SentinelError) throw cause;
      throw new Error(`${path} cannot be opened: ${messageOf(cause)}. It is unchanged. Try another data folder.`, {
        cause,
      });
    }
    this.#database = database;
    this.#unlock = unlock;
  }

  /** Runs a statement to its end and returns its rows. Values are only ever bound, never written into `sql`. */
  all<Row>(sql: string, ...values: SQLiteValue[]): Row[] {
    const statement = this.#statements.get(sql) ?? this.#database.prepare(sql);
    this.#statements.set(sql, statement);
    try {
      return statement.all(values) as Row[];
    } catch (error) {
      // A statement that has failed reports that again at its next use.
      this.#statements.delete(sql);
      finalize(statement);
      throw error;
    }
  }

  one<Row>(sql: string, ...values: SQLiteValue[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  transaction(action: () => void): void {
    this.#database.exec("BEGIN");
    try {
      action();
      this.#database.exec("COMMIT");
    } finally {
      if (this.#database.inTransaction) this.#database.exec("ROLLBACK");
    }
  }

  close(): void {
    for (const statement of this.#statements.values()) finalize(statement);
    this.#database.close();
    this.#unlock();
  }
}

function migrate(database: Database, path: string): void {
  // This build has no shared memory, so it can use a write-ahead log only under an exclusive lock.
  database.exec("PRAGMA locking_mode = EXCLUSIVE");
  const format = Number(database.get("PRAGMA user_version")?.user_version);
  if (format > MIGRATIONS.length) {
    throw new SentinelError(
      "VERSION_MISMATCH",
      `${path} has format ${format}, and this version reads up to ${MIGRATIONS.length}. Update sentinel-bridge.`,
    );
  }
  database.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA foreign_keys = ON");
  for (const [index, sql] of MIGRATIONS.entries()) {
    if (index >= format) database.exec(`BEGIN; ${sql} PRAGMA user_version = ${index + 1}; COMMIT`);
  }
}

function finalize(statement: Statement): void {
  try {
    statement.finalize();
  } catch {
    // It repeats the statement's last error, which has been reported.
  }
}
