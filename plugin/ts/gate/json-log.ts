import type { GateLog } from "./options";

/** For a reader that has stopped. Past this, entries are counted and dropped. */
const MAX_UNREAD_BYTES = 16 * 1024 * 1024;

/** One line of JSON for each entry, on stderr. Those of one turn of the event loop go in one write. */
export function jsonLog(): GateLog {
  let lines = "";
  let dropped = 0;
  const flush = (): void => {
    process.stderr.write(lines);
    lines = "";
  };
  return (entry) => {
    if (process.stderr.writableLength > MAX_UNREAD_BYTES) return void dropped++;
    if (lines === "") setImmediate(flush);
    lines += `${JSON.stringify({ time: new Date().toISOString(), ...entry, ...(dropped > 0 && { dropped }) })}\n`;
    dropped = 0;
  };
}
