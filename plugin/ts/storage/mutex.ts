// A named lock between programs that the system itself releases when its holder dies.
import { messageOf, SentinelError } from "../core/errors";
import { platform } from "../platform";
import type { Unlock } from "../platform/types";
import { errnoOf } from "./files";
import { temporaryFolder } from "./folders";

/** Takes the lock called `name` without waiting. Returns undefined if it is held, even by this program. */
export function tryMutex(name: string): Unlock | undefined {
  return platform.system === "linux" ? bindSocket(name) : openExclusively(name);
}

/** `sun_path` less its leading zero. Some Node versions pad a name to that and others do not, so it is filled here. */
const SOCKET_NAME_BYTES = 107;

/** Node has no `flock`, but an abstract socket name has one owner at a time, whichever user that is. */
function bindSocket(name: string): Unlock | undefined {
  try {
    return platform.bindName(name.padEnd(SOCKET_NAME_BYTES, "."));
  } catch (cause) {
    throw new SentinelError(
      "DEVICE_ERROR",
      "A lock between programs needs a Unix socket, and the system gave none. Check the limit on open files, and any sandbox.",
      { cause },
    );
  }
}

function openExclusively(name: string): Unlock | undefined {
  const { files } = platform;
  try {
    const descriptor = files.open(files.path(temporaryFolder(), `${name}.lock`), "exclusive");
    return () => files.close(descriptor);
  } catch (cause) {
    if (errnoOf(cause) === "EBUSY" || errnoOf(cause) === "EAGAIN") return undefined;
    throw new SentinelError(
      "PERMISSION_DENIED",
      `A lock file did not open: ${messageOf(cause)}. Make the temporary folder writable.`,
      { cause },
    );
  }
}
