// The sidecar's entry point: the service, with frames on stdin and stdout.
import { SentinelClient } from "../device/client";
import { badFrame, FrameSplitter } from "./frame-splitter";
import { Service } from "./service";

/** After the host has gone, how long a system call that is stuck in a dongle may hold up the exit. */
const EXIT_GRACE_MS = 1000;

const { stdin, stdout } = process;
const splitter = new FrameSplitter();
const service = new Service({
  createClient: (options) => new SentinelClient(options),
  send(frame) {
    // A host that does not read its replies is not given more of them to pile up.
    if (!stdout.write(frame)) stdin.pause();
  },
  ended(error) {
    if (error) console.error(`sentinel-bridge sidecar: ${error.code}: ${error.message}`);
    exitSoon();
    stdout.write("", () => process.exit(error ? 1 : 0));
  },
});

/** `process.exit` waits for the thread pool, so only a signal ends a process that is stuck there. */
function exitSoon(): void {
  setTimeout(() => process.kill(process.pid, "SIGKILL"), EXIT_GRACE_MS);
}

function stop(): void {
  exitSoon();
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

stdout.on("drain", () => stdin.resume()).on("error", stop);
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
