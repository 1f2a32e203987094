// Real dongles, through node-hid. Reports are pulled one by one instead of streamed: nothing is reading while no
// check runs, so an idle client does not keep Node alive, and a close never meets a read.
import { Lane } from "../core/lane";
import type { BlockingLink, Link, Transport } from "../core/transport";
import type { UsbId } from "../core/types";
import { scan } from "./discovery";
import { ioError, openError, wasInterrupted } from "./hid-errors";
import { SystemLock } from "./lock";
import { nodeHid } from "./node-hid";

/** A read cannot be interrupted, so this is the longest that one holds up a cancellation, a close or an exit. */
const READ_SLICE_MS = 25;

/** macOS opens exclusively by default, which would keep a game out while its launcher runs. */
const SHARED = { nonExclusive: true };

/** hidapi's enumerate, open and close are not thread-safe, so all clients in a program share one lane for them. */
const hidapi = new Lane();

export function hidTransport(usbIds: readonly UsbId[]): Transport {
  return {
    list: () => hidapi.run(() => scan(nodeHid(), usbIds)),
    open: ({ path }) => hidapi.run(() => openAsync(path)),
  };
}

async function openAsync(path: string): Promise<Link> {
  const device = await nodeHid()
    .HIDAsync.open(path, SHARED)
    .catch((error: unknown) => Promise.reject(openError(path, error)));
  const lock = new SystemLock(path, "async");
  return {
    lock,
    // The count that a write returns is ignored: Windows reports the padded length.
    write: (report) => device.write(Buffer.from(report)).then(ignore, failWrite),
    read: (timeoutMs) => device.read(Math.min(timeoutMs, READ_SLICE_MS)).then(nonEmpty, failRead),
    close() {
      lock.close();
      // Closing an unplugged device may fail, and there is nothing more to do about it.
      return hidapi.run(() => device.close()).catch(ignore);
    },
  };
}

export function openHidBlocking(path: string): BlockingLink {
  const { HID } = nodeHid();
  const device = attempt(
    () => new HID(path, SHARED),
    (error) => {
      throw openError(path, error);
    },
  );
  const lock = new SystemLock(path, "blocking");
  return {
    lock,
    write: (report) => void attempt(() => device.write(Buffer.from(report)), failWrite),
    read: (timeoutMs) => attempt(() => nonEmpty(Uint8Array.from(device.readTimeout(timeoutMs))), failRead),
    close() {
      lock.close();
      attempt(() => device.close(), ignore);
    },
  };
}

function attempt<T>(action: () => T, onError: (error: unknown) => T): T {
  try {
    return action();
  } catch (error) {
    return onError(error);
  }
}

function nonEmpty(report: Uint8Array | undefined): Uint8Array | undefined {
  return report?.length ? report : undefined;
}

function failRead(error: unknown): undefined {
  if (wasInterrupted(error)) return undefined;
  throw ioError(error);
}

function failWrite(error: unknown): never {
  throw ioError(error);
}

function ignore(): void {}
