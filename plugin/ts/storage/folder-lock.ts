// Keeps a second process away from a data folder, also one in another container.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { realpathSync } from "node:fs";
import { join } from "node:path";
import { platform } from "../platform";
import type { Unlock } from "../platform/types";
import { errnoOf } from "./files";
import { tryMutex } from "./mutex";

/** Takes the lock without waiting, or returns undefined. The system releases it when its holder dies. */
export function tryFolderLock(folder: string, owner: string): Unlock | undefined {
  // Release 0.1 knows only this lock, which does not reach into another network namespace.
  const digest = createHash("sha256").update(realpathSync.native(folder)).digest("hex").slice(0, 32);
  const unlockName = tryMutex(`sentinel-${owner}-${digest}`);
  let unlockFile: Unlock | undefined;
  try {
    unlockFile = unlockName && tryFileLock(join(folder, `${owner}.lock`));
  } finally {
    if (!unlockFile) unlockName?.();
  }
  if (!unlockFile) return undefined;
  return () => {
    unlockFile?.();
    unlockName?.();
  };
}

function tryFileLock(path: string): Unlock | undefined {
  const { files, system } = platform;
  let descriptor: number;
  try {
    descriptor = files.open(path, system === "linux" ? "update" : "exclusive");
  } catch (error) {
    if (errnoOf(error) === "EBUSY" || errnoOf(error) === "EAGAIN") return undefined;
    throw error;
  }
  const unlock = (): void => files.close(descriptor);
  if (system !== "linux" || flock(descriptor, path)) return unlock;
  unlock();
  return undefined;
}

/**
 * Node has no `flock`, but util-linux and BusyBox have the command. The lock that it takes belongs to the open file,
 * so it stays with this process when the command has ended.
 */
function flock(descriptor: number, path: string): boolean {
  const { status, stderr, error } = spawnSync("flock", ["-n", "3"], {
    stdio: ["ignore", "ignore", "pipe", descriptor],
    env: { PATH: `/usr/bin:/bin:${process.env.PATH ?? "/sbin"}` },
    encoding: "utf8",
  });
  if (status === 1 && stderr === "") return false;
  if (status !== 0) {
    const cause = error?.message ?? stderr.trim();
    process.emitWarning(`${path} could not be locked (${cause}). Let no other container use that folder.`);
  }
  return true;
}
