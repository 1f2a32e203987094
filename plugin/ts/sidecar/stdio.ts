// The sidecar's entry point: the service, with frames on stdin and stdout.
import { SentinelError } from "../core/errors";
import { SentinelClient } from "../device/client";
import { badFrame, FrameSplitter } from "./frame-splitter";
import { Service } from "./service";

/** For a host that does not read: how much may pile up for it, and how long the last frames wait. */
const MAX_UNREAD_BYTES = 8 * 1024 * 1024;
const FLUSH_PATIENCE_MS = 500;
const PARENT_POLL_MS = 3000;

const { stdin, stdout } = process;
const splitter = new FrameSplitter();
const service = new Service({
  createClient: (options) => new SentinelClient(options),
  send(frame) {
    stdout.write(frame);
    // Pausing stdin instead would hide its end.
    if (stdout.writableLength > MAX_UNREAD_BYTES) {
      service.abort(new SentinelError("QUEUE_FULL", `Over ${MAX_UNREAD_BYTES} bytes are unread. Keep reading stdout.`));
    }
  },
  ended(error, stuck) {
    if (error) console.error(`sentinel-bridge sidecar: ${error.code}: ${error.message}`);
    // `process.exit` waits for the thread pool, so only a signal ends a process that is stuck there.
    const exit = (): unknown => (stuck ? process.kill(process.pid, "SIGKILL") : process.exit(error ? 1 : 0));
    stdout.write("", exit);
    setTimeout(exit, FLUSH_PATIENCE_MS);
  },
});

function stop(): void {
  service.close();
}

// One stray line on stdout would derail the host's frame reader.
for (const method of ["log", "info", "debug"] as const) console[method] = console.error;
// Without a listener, this signal opens a debugger.
if (process.platform !== "win32") process.on("SIGUSR1", () => {});

if (stdin.isTTY) {
  console.error('This is the sidecar that game engines start. To try a check, run "sentinel-bridge demo".');
  process.exit(2);
}

// The end of stdin never comes if a fork of the dead host still holds it. Windows has the job object for that.
const parent = process.ppid;
if (process.platform !== "win32") setInterval(() => process.ppid === parent || stop(), PARENT_POLL_MS);

stdout.on("error", stop);
stdin.on("error", stop);
stdin.on("end", () => {
  if (splitter.midFrame) service.abort(badFrame("the input ended in the middle of it"));
  stop();
});
stdin.on("data", (chunk: Buffer) => {
  try {
    for (const frame of splitter.push(chunk)) service.receive(frame);
  } catch (error) {
    service.abort(error);
  }
});
