import type { AuditEntry } from "./dashboard/types";
import type { Store } from "./database";
import { type Page, pageOf } from "./paging";

/** Who did what. An entry with no publisher is about the whole sandbox, and only its owner sees it. */
export class Audit {
  readonly #store: Store;
  readonly #now: () => number;

  constructor(store: Store, now: () => number) {
    this.#store = store;
    this.#now = now;
  }

  /** Call it in the transaction of the change itself. */
  note(publisherId: string | null, actor: string, action: string): void {
    this.#store.all("INSERT INTO audit VALUES (NULL, ?, ?, ?, ?)", this.#now(), publisherId, actor, action);
  }

  /** Newest first. */
  page(publisherId: string, forOwner: boolean, page: number): Page<AuditEntry> {
    const from = "FROM audit WHERE publisher_id = ?1 OR (?2 AND publisher_id IS NULL)";
    const total = this.#store.one<{ n: number }>(`SELECT count(*) AS n ${from}`, publisherId, Number(forOwner))?.n ?? 0;
    const sql = `SELECT at, actor, action ${from} ORDER BY id DESC LIMIT ?3 OFFSET ?4`;
    return pageOf(total, page, (limit, offset) => this.#store.all(sql, publisherId, Number(forOwner), limit, offset));
  }
}
