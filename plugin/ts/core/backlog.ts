// Replies carry no request id, so a late reply looks like the answer to the next request. A dongle answers in
// order, though: if at most N replies are still owed to earlier requests, reply N + 1 is to a later one.
// This file keeps that count. docs/dongle-protocol.md says what it guarantees.
import { DEFAULT_TIMEOUT_MS } from "./limits";

/** What one check leaves to the next, in this program or another. */
export interface Backlog {
  /** The most signed replies that may still come for requests already sent. */
  owed: number;
  /** How many of those stay owed even when the dongle keeps quiet for `quietMs`: it may only be slow. */
  owedAfterQuiet: number;
  /** How long it is worth waiting for the next of them. */
  quietMs: number;
  /**
   * The last check began in doubt and did not finish. Each reply counted off is replaced by a new request, so only
   * quiet can shrink such a debt: once the dongle is heard again, checks wait for that however long it takes.
   */
  mustWait: boolean;
  /** When this was true, on the flow's clock. */
  at: number;
}

export const NO_BACKLOG: Readonly<Backlog> = Object.freeze({
  owed: 0,
  owedAfterQuiet: 0,
  quietMs: 0,
  mustWait: false,
  at: 0,
});

/** Each owed reply can cost the next check one more signature, so the count is capped. */
const MAX_OWED = 8;
/** A request this old is taken as dropped. */
const FORGET_AFTER_MS = 5 * 60_000;
/** Waiting for an abandoned request's reply saves signing twice, but a dropped request never gets one. */
const ABANDONED_WAIT_MS = 1000;
/** An error may be a stray, with the real reply still to come. */
const REFUSED_WAIT_MS = 500;
const SHORTEST_QUIET_MS = 100;
/** The vendor's read time-out: no sound dongle takes longer to sign. */
const LONGEST_QUIET_MS = DEFAULT_TIMEOUT_MS;
const WRITE_OFF_ALL = { owedAfterQuiet: 0, quietMs: LONGEST_QUIET_MS };

/** Counts, during one check, the replies owed to earlier checks and to this one. */
export class Tally {
  #earlier: Backlog;
  /** This check's requests that have had no signed reply. An error report does not prove that none will come. */
  #own = 0;
  #sentAt = 0;
  /** Since when the dongle may have been working on the reply that comes next, if that reply is this check's. */
  #signingSince: number | undefined;
  #counting = false;

  constructor(backlog: Backlog, now: number) {
    const live = now - backlog.at < FORGET_AFTER_MS ? backlog : NO_BACKLOG;
    this.#earlier = { ...live, owed: Math.min(live.owed, MAX_OWED) };
  }

  /** Whether the next reply may belong to an earlier check. */
  get doubtful(): boolean {
    return this.#earlier.owed > 0;
  }

  /** Until when to listen for earlier checks' replies before sending, given the latest that suits this check. */
  listenUntil(latest: number): number {
    const { at, quietMs, mustWait } = this.#earlier;
    if (!this.doubtful) return Number.NEGATIVE_INFINITY;
    // The wait is the longest one only once the dongle has been heard. For a silent one there is nothing to wait for.
    return mustWait && quietMs === LONGEST_QUIET_MS ? at + quietMs : Math.min(at + quietMs, latest);
  }

  /** A signed reply came while listening. Returns what is then left of the backlog. */
  overheard(now: number, counts: boolean): Backlog {
    this.#earlier = { ...this.#earlier, owed: Math.max(0, this.#earlier.owed - (counts ? 1 : 0)), at: now };
    if (this.#earlier.mustWait) Object.assign(this.#earlier, WRITE_OFF_ALL);
    return this.#earlier;
  }

  /** Listening is over. If the dongle kept quiet for long enough, what it never owed is written off. */
  listened(now: number): void {
    const { at, quietMs, owed, owedAfterQuiet } = this.#earlier;
    if (now >= at + quietMs) this.#earlier.owed = Math.min(owed, owedAfterQuiet);
  }

  /** A request is about to go out. Returns the backlog that holds if this check is abandoned from here on. */
  sending(now: number): Backlog {
    this.#sentAt = now;
    this.#signingSince ??= now;
    this.#own++;
    return this.#unfinished(now, 1, ABANDONED_WAIT_MS);
  }

  /** An error report came. Returns the backlog that holds if the check ends on it. */
  refused(now: number): Backlog {
    return this.#unfinished(now, 0, REFUSED_WAIT_MS);
  }

  /** A signed reply came after a request. If it is certainly this check's, returns the backlog that success leaves. */
  answered(now: number): Backlog | undefined {
    const longestMs = now - (this.#signingSince ?? now);
    this.#signingSince = now;
    if (this.doubtful) {
      this.#earlier.owed--;
      this.#counting = true;
      return undefined;
    }
    // Signing took at most `longestMs`, but after retries that is mostly pauses, which should not delay the next check.
    const paceMs = Math.min(longestMs, Math.max(now - this.#sentAt, REFUSED_WAIT_MS));
    const quietMs = Math.min(Math.max(2 * paceMs, SHORTEST_QUIET_MS), LONGEST_QUIET_MS);
    return { ...NO_BACKLOG, owed: this.#own - 1, quietMs, at: now };
  }

  #unfinished(at: number, unanswered: number, leastQuietMs: number): Backlog {
    const owed = this.#earlier.owed + this.#own;
    if (this.#counting && unanswered === 0) return { owed, ...WRITE_OFF_ALL, mustWait: true, at };
    // The wait that suited this dongle last time says how slow it is.
    const quietMs = this.#counting ? LONGEST_QUIET_MS : Math.max(leastQuietMs, this.#earlier.quietMs);
    const mustWait = unanswered > 0 && (this.doubtful || this.#counting);
    return { owed, owedAfterQuiet: mustWait ? owed : this.#earlier.owed + unanswered, quietMs, mustWait, at };
  }
}
