// sentinel-bridge/embed: the service inside a native host's own Node, reached through the N-API addon.
import { join, resolve } from "node:path";
import { messageOf, SentinelError } from "../core/errors";
import { Service } from "./service";

export interface AttachOptions {
  /** The built addon. Default: where `npm run build:addon` puts it in this package. */
  addonPath?: string | undefined;
}

export interface Attachment {
  /** For `sentinel_options.embedded_node`. It stays safe to use until the process ends. */
  readonly handle: bigint;
  /** Fails pending requests and lets Node exit. Resolves when the dongle is closed. */
  detach(): Promise<void>;
}

interface Port {
  handle: bigint;
  reply(connection: number, frame: Uint8Array): void;
  end(connection: number): void;
  close(): void;
}

interface Addon {
  open(deliver: (connection: number, frame: Uint8Array | undefined) => void): Port;
}

/** Serves native clients from this thread, which may be a worker. It keeps Node alive until it is detached. */
export function attach(options?: AttachOptions): Attachment {
  const addon = loadAddon(options?.addonPath ?? join(__dirname, "../../addon/sentinel_bridge_addon.node"));
  const services = new Map<number, { service: Service; ended: Promise<void> }>();
  let detached = false;

  function start(connection: number): Service {
    let resolveEnded: () => void;
    const ended = new Promise<void>((done) => {
      resolveEnded = done;
    });
    const service = new Service({
      send: (frame) => port.reply(connection, frame),
      ended() {
        services.delete(connection);
        port.end(connection);
        resolveEnded();
      },
    });
    services.set(connection, { service, ended });
    return service;
  }

  const port = addon.open((connection, frame) => {
    const service = services.get(connection)?.service;
    if (!frame) service?.close();
    else if (!detached) (service ?? start(connection)).receive(frame);
  });

  return {
    handle: port.handle,
    async detach() {
      detached = true;
      port.close();
      const running = [...services.values()];
      for (const { service } of running) service.close();
      await Promise.all(running.map(({ ended }) => ended));
    },
  };
}

function loadAddon(path: string): Addon {
  const addon = { exports: {} };
  try {
    process.dlopen(addon, resolve(path));
    return addon.exports as Addon;
  } catch (cause) {
    throw new SentinelError(
      "SIDECAR_UNAVAILABLE",
      `The addon ${path} did not load: ${messageOf(cause)}. Build it with "npm run build:addon" in a sentinel-bridge checkout, and pass it as addonPath. JavaScript programs do not need it: use SentinelClient.`,
      { cause },
    );
  }
}
