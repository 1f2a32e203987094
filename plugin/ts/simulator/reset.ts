// Replacing the stored identity. Only Node has it: no game should.
import { constants, copyFileSync, existsSync } from "node:fs";
import { identityPath, onIdentityFile, replaceIdentity, type SimulatorIdentity } from "./identity";

/** Makes a new identity. The old file, sound or damaged, is kept beside it as `backup`. */
export function resetIdentity(path: string = identityPath()): { identity: SimulatorIdentity; backup?: string } {
  return onIdentityFile(path, () => {
    const backup = existsSync(path) ? `${path}.${Date.now()}-${process.pid}.bak` : undefined;
    if (backup) copyFileSync(path, backup, constants.COPYFILE_EXCL);
    return { identity: replaceIdentity(path), ...(backup && { backup }) };
  });
}
