import type { Stdio } from "../types";

/** This process's streams, taken over for frames. */
export function nodeStdio(): Stdio {
  const { stdin, stdout } = process;
  // One stray line on stdout would derail the host's frame reader.
  for (const method of ["log", "info", "debug"] as const) console[method] = console.error;
  // Without a listener, this signal opens a debugger.
  if (process.platform !== "win32") process.on("SIGUSR1", () => {});
  return {
    isTerminal: stdin.isTTY,
    listen(received, ended) {
      stdout.on("error", ended);
      stdin.on("error", ended).on("end", ended).on("data", received);
    },
    write(bytes) {
      stdout.write(bytes);
      return stdout.writableLength;
    },
    flushed: () => new Promise((resolve) => stdout.write("", () => resolve())),
    complain: (line) => console.error(line),
    parentId: () => process.ppid,
    // `process.exit` waits for the thread pool, so only a signal ends a process that is stuck there.
    exit: (code, stuck) => void (stuck ? process.kill(process.pid, "SIGKILL") : process.exit(code)),
  };
}
