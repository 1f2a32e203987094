// A named lock between programs that the system itself releases when its holder dies.
import { closeSync, constants, openSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { messageOf, SentinelError } from "../core/errors";
import { errnoOf } from "./files";

export type Unlock = () => void;

/** Takes the lock called `name` without waiting. Returns undefined if it is held, even by this program. */
export function tryMutex(name: string): Unlock | undefined {
  if (process.platform !== "linux") return openExclusively(name);
  const unlock = bindSocket(name);
  if (unlock) return unlock;
  // Node gives the reason for a failed bind only later. If a name that nobody holds fails too, it was not a holder.
  const probe = bindSocket(`${name}-${Math.random()}`);
  if (!probe) {
    throw new SentinelError(
      "DEVICE_ERROR",
      "A lock between programs needs a Unix socket, and the system gave none. Check the limit on open files, and any sandbox.",
    );
  }
  probe();
  return undefined;
}

/** The size of `sun_path`. Some Node versions pad an abstract name to it and others do not, so it is filled here. */
const SOCKET_NAME_BYTES = 108;

/** Node has no `flock`, but an abstract socket name has one owner at a time, whichever user that is. */
function bindSocket(name: string): Unlock | undefined {
  const server = createServer((connection) => connection.destroy());
  server.on("error", ignore);
  // The bind happens inside `listen`; only its events come later. `exclusive` keeps that so in a cluster worker.
  server.listen({ path: `\0${name}`.padEnd(SOCKET_NAME_BYTES, "."), exclusive: true });
  return server.listening ? () => void server.close() : undefined;
}

/** libuv's UV_FS_O_EXLOCK (share mode 0) on Windows, and O_EXLOCK on macOS. Node passes both through unnamed. */
const EXCLUSIVE = process.platform === "win32" ? 0x10000000 : 0x20 | constants.O_NONBLOCK;

function openExclusively(name: string): Unlock | undefined {
  const { tmpdir } = require("node:os") as typeof import("node:os");
  const path = join(tmpdir(), `${name}.lock`);
  try {
    const descriptor = openSync(path, constants.O_RDWR | constants.O_CREAT | EXCLUSIVE, 0o600);
    return () => closeSync(descriptor);
  } catch (cause) {
    if (errnoOf(cause) === "EBUSY" || errnoOf(cause) === "EAGAIN") return undefined;
    throw new SentinelError(
      "PERMISSION_DENIED",
      `A lock file did not open: ${messageOf(cause)}. Make the temporary folder writable.`,
      { cause },
    );
  }
}

function ignore(): void {}
