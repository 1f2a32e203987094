import type { Debt } from "../core/debt";
import { SentinelError } from "../core/errors";
import type { Claim, DeviceLock } from "../core/transport";
import type { Unlock } from "../platform/types";
import { tryMutex } from "../storage/mutex";
import { DebtFile } from "./debt-file";

/** How long a program may run check after check before it looks whether another is waiting. */
const BURST_MS = 20;

/** The locks of this thread that hold a dongle or wait for one. */
const active = new Set<SystemLock>();

/**
 * Two programs can open one dongle, and both then read every reply. Each takes this lock for the length of a check.
 * The names are shared with every other version of sentinel-bridge on the computer, so they must not change.
 */
export class SystemLock implements DeviceLock {
  readonly #key: string;
  readonly #blocking: boolean;
  #file: DebtFile | undefined;
  #held: Unlock | undefined;
  /** Held while waiting. A busy program has to pass through it too, so it cannot starve the one that waits. */
  #turnstile: Unlock | undefined;
  #burstUntil = Number.NEGATIVE_INFINITY;

  constructor(devicePath: string, user: "async" | "blocking") {
    this.#blocking = user === "blocking";
    // Windows spells one device path in either case.
    this.#key = fnv1a(devicePath.toLowerCase());
  }

  tryClaim(): Claim | undefined {
    if (this.#blocking && [...active].some((other) => other !== this && other.#key === this.#key)) {
      throw new SentinelError(
        "DEVICE_IN_USE",
        "An async check of this program is using the dongle, and cannot end while this one blocks. Await it first.",
      );
    }
    active.add(this);
    if (performance.now() >= this.#burstUntil) {
      this.#turnstile ??= tryMutex(`sentinel-bridge-${this.#key}-next`);
      if (!this.#turnstile) return undefined;
    }
    this.#held = tryMutex(`sentinel-bridge-${this.#key}`);
    if (!this.#held) return undefined;
    if (this.#turnstile) this.#burstUntil = performance.now() + BURST_MS;
    this.#leaveTurnstile();
    this.#file ??= new DebtFile(this.#key);
    return this.#file.read();
  }

  record(debt: Debt): void {
    this.#file?.write(debt);
  }

  release(): void {
    active.delete(this);
    this.#leaveTurnstile();
    this.#held?.();
    this.#held = undefined;
  }

  close(): void {
    this.release();
    this.#file?.close();
  }

  #leaveTurnstile(): void {
    this.#turnstile?.();
    this.#turnstile = undefined;
  }
}

/** A short name for a path. */
function fnv1a(text: string): string {
  let hash = 0x811c9dc5;
  for (const byte of new TextEncoder().encode(text)) hash = Math.imul(hash ^ byte, 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}
