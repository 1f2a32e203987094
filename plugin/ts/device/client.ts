import type { SentinelError } from "../core/errors";
import { endsWithin } from "../core/sleep";
import type { CheckOptions, DeviceCheckRequest, DeviceInfo, Diagnosis } from "../core/types";
import type { SimulatedDongle } from "../simulator/dongle";
import { DongleClient, type SentinelClientOptions } from "./dongle-client";
import { Emitter } from "./emitter";

const CLOSE_PATIENCE_MS = 1000;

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
  readonly #client: DongleClient;

  constructor(options?: SentinelClientOptions) {
    super();
    this.#client = new DongleClient(options);
    this.simulator = this.#client.simulator;
    this.#followListeners();
  }

  /** Gets a signed check. Checks run one at a time, in the order of the calls. Rejects with a `SentinelError`. */
  requestCheck(publisherId: string, gameId: string, options?: CheckOptions): Promise<DeviceCheckRequest> {
    return this.#client.requestCheck(publisherId, gameId, options);
  }

  /** The dongles that are plugged in. */
  devices(): Promise<DeviceInfo[]> {
    return this.#client.devices();
  }

  /** Says whether a check could run, and if not, why. It asks for no signature. */
  diagnose(): Promise<Diagnosis> {
    return this.#client.diagnose();
  }

  /**
   * Fails pending checks with `CANCELLED`. Resolves when reads have stopped and the dongle is closed, or after a second
   * if a system call or a busy thread pool holds that up.
   */
  async close(): Promise<void> {
    await endsWithin(CLOSE_PATIENCE_MS, this.#client.close());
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
    if (wanted) {
      this.#client.watch({
        changed: (event, device) => this.emit(event, device),
        failed: (error) => this.emit("warning", error),
      });
    } else {
      this.#client.stopWatching();
    }
  }
}
