// Replies carry no request id, so a late reply looks like the answer to the next request. A dongle answers in
// order, though: if at most N replies are still owed to earlier requests, reply N + 1 is to a later one.
// This file keeps that count. docs/dongle-protocol.md says what it guarantees.
import { DEFAULT_TIMEOUT_MS } from "./limits";

/** What one check leaves to the next, in this program or another. */
export interface Backlog {
  /** The most signed replies that may still come for requests already sent. */
  owed: number;
  /** How many of those stay owed even when the dongle keeps quiet for `quietMs`. */
  owedAfterQuiet: number;
  /** How long it is worth waiting for the next of them. */
  quietMs: number;
  /** When this was true, on the flow's clock. */
  at: number;
}

export const NO_BACKLOG: Readonly<Backlog> = Object.freeze({ owed: 0, owedAfterQuiet: 0, quietMs: 0, at: 0 });

/** Each owed reply can cost the next check one more signature, so the count is capped. */
const MAX_OWED = 8;
/** Six times the vendor's read time-out: a request this old is taken as dropped. */
const FORGET_AFTER_MS = 30_000;
/** Waiting for an abandoned request's reply saves signing twice, but a dropped request never gets one. */
const ABANDONED_WAIT_MS = 1000;
const SHORTEST_QUIET_MS = 100;

/** Counts, during one check, the replies owed to earlier checks and to this one. */
export class Tally {
  readonly #inherited: Backlog;
  #earlier: number;
  #own = 0;
  #quietUntil: number;
  #firstSentAt: number | undefined;
  #repliesSinceSent = 0;
  /** A span within which the dongle is known to have signed once, from start to finish. */
  #paceMs: number | undefined;

  constructor(backlog: Backlog, now: number) {
    this.#inherited = now - backlog.at < FORGET_AFTER_MS ? backlog : NO_BACKLOG;
    this.#earlier = Math.min(this.#inherited.owed, MAX_OWED);
    this.#quietUntil = backlog.at + backlog.quietMs;
  }

  /** Whether the next reply may belong to an earlier check. */
  get doubtful(): boolean {
    return this.#earlier > 0;
  }

  /** Until when it is worth listening for earlier checks' replies before sending. */
  get listenUntil(): number {
    return this.doubtful ? this.#quietUntil : Number.NEGATIVE_INFINITY;
  }

  /** Listening is over. If the dongle kept quiet for long enough, what it never owed is written off. */
  listened(now: number): void {
    if (now >= this.#quietUntil) this.#earlier = Math.min(this.#earlier, this.#inherited.owedAfterQuiet);
  }

  /** A request is about to go out. Returns the backlog that holds if this check is abandoned from here on. */
  sending(now: number): Backlog {
    this.#firstSentAt ??= now;
    this.#own++;
    return this.#backlog(now, 1, ABANDONED_WAIT_MS);
  }

  /** A signed reply came. Returns whether it is certainly to a request of this check. */
  signed(now: number): boolean {
    // The first doubtful reply says nothing of the pace: the dongle may have begun on it long before.
    if (this.#firstSentAt !== undefined && (++this.#repliesSinceSent > 1 || !this.doubtful)) {
      this.#paceMs = now - this.#firstSentAt;
    }
    this.#quietUntil = now + this.#inherited.quietMs;
    if (this.doubtful) {
      this.#earlier--;
      return false;
    }
    const own = this.#own > 0;
    if (own) this.#own--;
    return own;
  }

  /**
   * An error report came. Returns the backlog that holds if the check ends on it.
   * Errors can jump the line (BUSY does), so they never settle an earlier check's debt.
   */
  refused(now: number): Backlog {
    this.#own = Math.max(0, this.#own - 1);
    const backlog = this.#backlog(now, 0, SHORTEST_QUIET_MS);
    // The next check listens briefly even with nothing owed: a request of several reports can draw several errors.
    return { ...backlog, owed: Math.max(1, backlog.owed) };
  }

  /** The backlog that a successful check leaves. */
  finished(now: number): Backlog {
    return this.#backlog(now, 0, SHORTEST_QUIET_MS);
  }

  #backlog(now: number, unanswered: number, leastQuietMs: number): Backlog {
    const owed = this.#earlier + this.#own;
    // Quiet proves nothing about a dongle whose pace is unknown: it may only be slow.
    if (this.#paceMs === undefined) return { owed, owedAfterQuiet: owed, quietMs: leastQuietMs, at: now };
    const quietMs = Math.max(leastQuietMs, Math.min(2 * this.#paceMs, DEFAULT_TIMEOUT_MS));
    return { owed, owedAfterQuiet: unanswered, quietMs, at: now };
  }
}
