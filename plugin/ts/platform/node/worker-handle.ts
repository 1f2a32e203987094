// An open device in a worker thread. node-hid's read thread is no use there: ending the worker would wait for it for
// ever, or abort the process. Its blocking calls leave nothing behind, and these reads never wait.
import type { HID } from "node-hid";
import type { HidHandle, HidListener } from "../types";
import { MOST_WAITING_REPORTS, WORKER_POLL_MS } from "./node-hid";

export function workerHandle(device: HID, listener: HidListener): HidHandle {
  let polling: NodeJS.Timeout | undefined;
  const pause = (): void => clearInterval(polling);

  function takeWaiting(): void {
    for (let count = 0; count < MOST_WAITING_REPORTS; count++) {
      const report = device.readTimeout(0);
      if (report.length === 0) return;
      listener.report(Uint8Array.from(report));
    }
  }

  function poll(): void {
    try {
      takeWaiting();
    } catch (error) {
      pause();
      listener.failed(error);
    }
  }

  return {
    write: async (report) => void device.write(Buffer.from(report)),
    async listen() {
      pause();
      takeWaiting();
      polling = setInterval(poll, WORKER_POLL_MS);
    },
    pause,
    close: async () => device.close(),
  };
}
