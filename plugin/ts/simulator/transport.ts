// Puts a simulated dongle behind the same interfaces as a real one, so it runs the same client code as hardware.
import { type Debt, NO_DEBT } from "../core/debt";
import { SentinelError } from "../core/errors";
import { sleep, sleepBlocking } from "../core/sleep";
import type { BlockingLink, DeviceLock, Link, Transport } from "../core/transport";
import type { DeviceInfo } from "../core/types";
import { DEFAULT_USB_ID } from "../core/usb-ids";
import { platform } from "../platform";
import type { SimulatedDongle } from "./dongle";

/** Waits are cut into slices this long, so that an unplug or a cancellation is noticed. */
const SLICE_MS = 10;

export function simulatorTransport(dongle: SimulatedDongle): Transport {
  const list = (): DeviceInfo[] =>
    dongle.plugged
      ? [{ path: "simulator", ...DEFAULT_USB_ID, serialNumber: "simulator", product: "SentinelID simulator" }]
      : [];
  return {
    list: async () => list(),
    open: async () => openAsync(dongle),
    subscribe: (listener) => dongle.onPlugChange(() => listener(list())),
  };
}

export function openSimulatorBlocking(dongle: SimulatedDongle): BlockingLink {
  const handle = new Handle(dongle);
  return {
    lock: handle.lock,
    write: (report) => handle.write(report),
    read(timeoutMs) {
      sleepBlocking(handle.waitMs(timeoutMs));
      return handle.read();
    },
    close() {},
  };
}

function openAsync(dongle: SimulatedDongle): Link {
  const handle = new Handle(dongle);
  return {
    lock: handle.lock,
    // Real I/O lets the event loop turn. Without that, a full queue would hold up timers and input until it is empty.
    write: (report) => platform.nextTurn().then(() => handle.write(report)),
    async read(timeoutMs) {
      const waitMs = handle.waitMs(timeoutMs);
      if (waitMs > 0) await sleep(waitMs);
      return handle.read();
    },
    async close() {},
  };
}

/** An open simulated dongle. Like a real handle, it is dead after an unplug. */
class Handle {
  readonly lock: DeviceLock;
  readonly #dongle: SimulatedDongle;
  readonly #plugCount: number;

  constructor(dongle: SimulatedDongle) {
    if (!dongle.plugged) throw new SentinelError("NO_DEVICE", "The simulated dongle is unplugged. Replug it.");
    // A damaged identity file should fail the open, not a reply.
    void dongle.identity;
    this.#dongle = dongle;
    this.#plugCount = dongle.plugCount;
    this.lock = memoryLock(dongle);
  }

  write(report: Uint8Array): void {
    this.#alive().receive(report.subarray(1));
  }

  waitMs(timeoutMs: number): number {
    return Math.min(timeoutMs, SLICE_MS, this.#alive().readyInMs);
  }

  read(): Uint8Array | undefined {
    return this.#alive().nextReport();
  }

  #alive(): SimulatedDongle {
    if (this.#dongle.plugCount === this.#plugCount) return this.#dongle;
    throw new SentinelError("DISCONNECTED", "The simulated dongle was unplugged. Replug it and try again.");
  }
}

interface LockState {
  holder?: DeviceLock | undefined;
  next?: DeviceLock | undefined;
  debt: Debt;
}

const lockStates = new WeakMap<SimulatedDongle, LockState>();

/** Clients that share one simulated dongle take turns, as programs do with a real one. */
function memoryLock(dongle: SimulatedDongle): DeviceLock {
  const state: LockState = lockStates.get(dongle) ?? { debt: NO_DEBT };
  lockStates.set(dongle, state);
  const lock: DeviceLock = {
    tryClaim() {
      state.next ??= lock;
      if (state.holder || state.next !== lock) return undefined;
      state.holder = lock;
      state.next = undefined;
      // This dongle can say that it owes nothing, so a control takes effect on the very next check.
      // All handles read from one queue, so no report is ever counted twice.
      return { debt: Number.isFinite(dongle.readyInMs) ? state.debt : NO_DEBT, foreign: false };
    },
    record(debt) {
      state.debt = debt;
    },
    release() {
      if (state.holder === lock) state.holder = undefined;
      if (state.next === lock) state.next = undefined;
    },
  };
  return lock;
}
