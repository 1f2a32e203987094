import { cleanTimeout } from "../core/arguments";
import { Checker } from "../core/checker";
import { invalidArgument, type SentinelError } from "../core/errors";
import { DEFAULT_TIMEOUT_MS } from "../core/limits";
import { Selection, type SelectionOptions } from "../core/selection";
import type { Transport } from "../core/transport";
import type { CheckOptions, DeviceCheckRequest, DeviceInfo, Diagnosis } from "../core/types";
import { SimulatedDongle } from "../simulator/dongle";
import { simulatorTransport } from "../simulator/transport";
import { diagnose } from "./diagnosis";
import { Emitter } from "./emitter";
import { hidTransport } from "./hid-transport";
import { HotPlugWatcher } from "./hot-plug";

export interface SentinelClientOptions extends SelectionOptions {
  /** Use the simulator instead of USB: `true`, or a dongle that you made. Options that choose a dongle are ignored. */
  simulate?: boolean | SimulatedDongle | undefined;
  /** The time for a whole check, retries included, from when it leaves the queue. Default: 5000. */
  timeoutMs?: number | undefined;
}

export interface SentinelClientEvents {
  /** A dongle was plugged in, or was present when listening began. */
  attached: [device: DeviceInfo];
  removed: [device: DeviceInfo];
  /** Watching for dongles fails, usually with `HID_UNAVAILABLE`. */
  warning: [error: SentinelError];
}

/**
 * The async API. It finds, opens and reopens the dongle by itself.
 * While idle it keeps Node alive only if something listens for "attached" or "removed".
 */
export class SentinelClient extends Emitter<SentinelClientEvents> {
  /** The simulated dongle and its controls, if `simulate` was set. */
  readonly simulator: SimulatedDongle | undefined;
  readonly #selection: Selection;
  readonly #transport: Transport;
  readonly #checker: Checker;
  #watcher: HotPlugWatcher | undefined;
  #closed = false;

  constructor(options?: SentinelClientOptions) {
    super();
    const selection = new Selection(options ?? {});
    this.simulator = simulatorFor(options?.simulate);
    this.#selection = this.simulator ? new Selection({}) : selection;
    this.#transport = this.simulator ? simulatorTransport(this.simulator) : hidTransport(selection.usbIds);
    this.#checker = new Checker(this.#transport, this.#selection, cleanTimeout(options?.timeoutMs, DEFAULT_TIMEOUT_MS));
    this.#followListeners();
  }

  /** Gets a signed check. Checks run one at a time, in the order of the calls. Rejects with a `SentinelError`. */
  requestCheck(publisherId: string, gameId: string, options?: CheckOptions): Promise<DeviceCheckRequest> {
    return this.#checker.requestCheck(publisherId, gameId, options).catch((error: SentinelError) => {
      if (error.code === "DISCONNECTED" || error.code === "NO_DEVICE") this.#watcher?.scanSoon();
      throw error;
    });
  }

  /** The dongles that are plugged in. */
  devices(): Promise<DeviceInfo[]> {
    return this.#checker.devices();
  }

  /** Says whether a check could run, and if not, why. It asks for no signature. */
  diagnose(): Promise<Diagnosis> {
    return this.#checker.betweenChecks(() => diagnose(this.#transport, this.#selection, this.simulator !== undefined));
  }

  /** Fails pending checks with `CANCELLED`. Resolves when reads have stopped and the dongle is closed. */
  close(): Promise<void> {
    this.#closed = true;
    this.#watch(false);
    return this.#checker.close();
  }

  override removeAllListeners(...event: [name?: string | symbol]): this {
    super.removeAllListeners(...event);
    // That may have taken this client's own listeners too.
    this.#followListeners();
    this.#onRemoveListener();
    return this;
  }

  #followListeners(): void {
    const emitter = this as unknown as Emitter<Record<"newListener" | "removeListener", [event: string]>>;
    if (!emitter.listeners("newListener").includes(this.#onNewListener)) emitter.on("newListener", this.#onNewListener);
    if (!emitter.listeners("removeListener").includes(this.#onRemoveListener)) {
      emitter.on("removeListener", this.#onRemoveListener);
    }
  }

  readonly #onNewListener = (event: string): void => {
    if (event === "attached" || event === "removed") this.#watch(true);
  };

  readonly #onRemoveListener = (): void => {
    // A `once` listener that adds the next one must not restart the watch, or it would hear of the same dongle again.
    setImmediate(() => this.#watch(this.listenerCount("attached") + this.listenerCount("removed") > 0));
  };

  #watch(wanted: boolean): void {
    if (wanted && !this.#closed) {
      this.#watcher ??= new HotPlugWatcher(
        { ...this.#transport, list: () => this.devices() },
        { changed: (event, device) => this.emit(event, device), failed: (error) => this.emit("warning", error) },
      );
    } else {
      this.#watcher?.stop();
      this.#watcher = undefined;
    }
  }
}

function simulatorFor(simulate: SentinelClientOptions["simulate"]): SimulatedDongle | undefined {
  if (simulate instanceof SimulatedDongle) return simulate;
  if (simulate === true) return new SimulatedDongle();
  // The text "false" from an environment variable must not switch the simulator on.
  if (simulate) throw invalidArgument("simulate must be true, false or a SimulatedDongle.");
  return undefined;
}
