/** Sizes and counts past which sentinel-bridge refuses at once. */
export const LIMITS = Object.freeze({
  /** A publisher or game id, in UTF-8 bytes. */
  idBytes: 256,
  /** One reply from a dongle, without padding. */
  replyBytes: 16 * 1024,
  /** One sidecar frame, without its size prefix. */
  frameBytes: 64 * 1024,
  /** Checks waiting behind the running one. */
  waitingChecks: 256,
  /** A request to a gate, the Network API or the sandbox. */
  httpBodyBytes: 64 * 1024,
  /** Devices in one question about their standing. */
  standingIds: 1000,
});

/** The time for a whole check, retries included, from when it leaves the queue. */
export const DEFAULT_TIMEOUT_MS = 5000;

/** Timers fire at once when given more than this. */
export const MAX_TIMER_MS = 2 ** 31 - 1;
