import type { SentinelErrorCode } from "./errors";

interface Policy {
  retries: number;
  firstMs: number;
  longestMs: number;
}

const ONCE: Policy = { retries: 1, firstMs: 50, longestMs: 50 };
const IN_DOUBT: Policy = { retries: 3, firstMs: 25, longestMs: 25 };

const POLICIES: Partial<Record<SentinelErrorCode, Policy>> = {
  BUSY: { retries: Number.POSITIVE_INFINITY, firstMs: 25, longestMs: 400 },
  RATE_LIMIT: { retries: Number.POSITIVE_INFINITY, firstMs: 100, longestMs: 1600 },
  BAD_STATE: ONCE,
  ATECC_FAIL: ONCE,
};

/** The retries of one check, counted for each error code. */
export class Retries {
  readonly #used: Partial<Record<SentinelErrorCode, number>> = {};

  /**
   * The pause before trying again after `code`, or undefined to give up.
   * A `doubtful` error may answer an earlier request, so even a final one is tried again.
   */
  next(code: SentinelErrorCode, doubtful: boolean): number | undefined {
    const usual = POLICIES[code];
    const policy = doubtful && (usual?.retries ?? 0) < IN_DOUBT.retries ? IN_DOUBT : usual;
    const used = this.#used[code] ?? 0;
    if (!policy || used >= policy.retries) return undefined;
    this.#used[code] = used + 1;
    return Math.min(policy.firstMs * 2 ** used, policy.longestMs);
  }
}
