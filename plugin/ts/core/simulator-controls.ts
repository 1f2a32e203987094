import type { DongleErrorCode } from "./errors";

/** What a game developer can do to a simulated dongle. */
export interface SimulatorControls {
  /** Pulls the plug. A running check fails with `DISCONNECTED`, later ones with `NO_DEVICE`. */
  unplug(): void;
  replug(): void;
  /** How long signing takes. A request that arrives in that time is answered with `BUSY`. */
  setLatency(milliseconds: number): void;
  /** A silent dongle takes requests and never answers them, so checks fail with `TIMEOUT`. */
  setSilent(silent: boolean): void;
  /**
   * Answers requests with a dongle error, given by name or as a byte; `null` stops that.
   * `times` counts requests, retries included. Without it, every request fails.
   */
  failWith(error: DongleErrorCode | number | null, times?: number): void;
  /** Plugged in, no latency, not silent, no error. */
  reset(): void;
}
