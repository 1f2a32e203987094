import { createHash } from "node:crypto";
import { mkdirSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Database, type SQLiteValue, type Statement } from "node-sqlite3-wasm";
import { messageOf, SentinelError } from "../core/errors";
import type { Unlock } from "../platform/types";
import { tryMutex } from "./mutex";

/** An SQLite file, for one process at a time. A write that has returned survives a kill of the process. */
export class SqliteFile {
  readonly #database: Database;
  readonly #statements = new Map<string, Statement>();
  readonly #unlock: Unlock;

  /** Entry N of `migrations` takes a database from format N to N + 1. A released entry never changes. */
  constructor(folder: string, owner: "sandbox" | "gate", migrations: readonly string[]) {
    const path = join(folder, `${owner}.sqlite`);
    let unlock: Unlock | undefined;
    let database: Database | undefined;
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      unlock = tryMutex(
        `sentinel-${owner}-${createHash("sha256").update(realpathSync.native(folder)).digest("hex").slice(0, 32)}`,
      );
      if (!unlock) throw new Error(`another ${owner} is using it, so stop that one`);
      // This SQLite build locks with a folder, which a killed process leaves behind. The mutex shows that it is stale.
      rmSync(`${path}.lock`, { recursive: true, force: true });
      database = new Database(path);
      migrate(database, path, migrations);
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

function migrate(database: Database, path: string, migrations: readonly string[]): void {
  // This build has no shared memory, so it can use a write-ahead log only under an exclusive lock.
  database.exec("PRAGMA locking_mode = EXCLUSIVE");
  const format = Number(database.get("PRAGMA user_version")?.user_version);
  if (format > migrations.length) {
    throw new SentinelError(
      "VERSION_MISMATCH",
      `${path} has format ${format}, and this version reads up to ${migrations.length}. Update sentinel-bridge.`,
    );
  }
  database.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA foreign_keys = ON");
  for (const [index, sql] of migrations.entries()) {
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
