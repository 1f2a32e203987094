import { SqliteFile } from "../storage/sqlite";

/** Times are Unix milliseconds. */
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
  `CREATE TABLE members (
     id INTEGER PRIMARY KEY AUTOINCREMENT, publisher_id TEXT NOT NULL REFERENCES publishers, name TEXT NOT NULL,
     role TEXT NOT NULL, secret_digest TEXT NOT NULL UNIQUE, invite_expires_at INTEGER, invited_by INTEGER);
   CREATE TABLE audit (id INTEGER PRIMARY KEY, at INTEGER NOT NULL, publisher_id TEXT, actor TEXT NOT NULL, action TEXT NOT NULL);
   CREATE TABLE health (id INTEGER PRIMARY KEY, noise BLOB NOT NULL);
   ALTER TABLE devices ADD COLUMN is_orphan INTEGER NOT NULL DEFAULT 0;`,
];

export class Store extends SqliteFile {
  constructor(folder: string) {
    super(folder, "sandbox", MIGRATIONS);
  }

  /** Throws a `StorageError` unless a write of more pages than a ban takes can be made. */
  checkWritable(): void {
    this.requireRoom();
    this.all("INSERT OR REPLACE INTO health VALUES (1, randomblob(40000))");
  }
}
