// The service, with frames on stdin and stdout. docs/sidecar-protocol.md lists the endings.
import { SentinelError } from "../core/errors";
import { endsWithin } from "../core/sleep";
import { platform } from "../platform";
import type { Stdio } from "../platform/types";
import { badFrame, FrameSplitter } from "./frame-splitter";
import { Service } from "./service";

/** For a host that does not read: how much may pile up for it, and how long the last frames wait. */
const MAX_UNREAD_BYTES = 8 * 1024 * 1024;
const FLUSH_PATIENCE_MS = 500;
const PARENT_POLL_MS = 3000;

export function serveStdio(stdio: Stdio): void {
  if (stdio.isTerminal) {
    stdio.complain('This is the sidecar that game engines start. To try a check, run "sentinel-bridge demo".');
    stdio.exit(2, false);
    return;
  }

  const service = new Service({
    send(frame) {
      // Pausing stdin instead would hide its end.
      if (stdio.write(frame) <= MAX_UNREAD_BYTES) return;
      service.abort(new SentinelError("QUEUE_FULL", `Over ${MAX_UNREAD_BYTES} bytes are unread. Keep reading stdout.`));
    },
    ended(error, stuck) {
      if (error) stdio.complain(`sentinel-bridge sidecar: ${error.code}: ${error.message}`);
      void endsWithin(FLUSH_PATIENCE_MS, stdio.flushed()).then(() => stdio.exit(error ? 1 : 0, stuck));
    },
  });

  const splitter = new FrameSplitter();
  stdio.listen(
    (chunk) => {
      try {
        for (const frame of splitter.push(chunk)) service.receive(frame);
      } catch (error) {
        service.abort(error);
      }
    },
    () => (splitter.midFrame ? service.abort(badFrame("the input ended in the middle of it")) : service.close()),
  );

  // The end of stdin never comes if a fork of the dead host still holds it. Windows has the job object for that.
  const parent = stdio.parentId();
  const lookForParent = (): void => {
    if (stdio.parentId() === parent) setTimeout(lookForParent, PARENT_POLL_MS);
    else service.close();
  };
  if (platform.system !== "win32") lookForParent();
}
