// The official Node executables that the Node sidecar carries, fetched from npm at one pinned version.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cached, npm, root, run } from "./project.mjs";

/**
 * A platform has a version of its own only where npm lacks the common one.
 * @typedef {{ package: string, version?: string, integrity: string }} Pin
 */

/** @type {{ version: string, flags: string[], platforms: Record<string, Pin> }} */
export const runtime = JSON.parse(readFileSync(join(root, "plugin/runtime.json"), "utf8"));

/** This computer's platform, named as in runtime.json. */
export const hostPlatform = `${process.platform === "win32" ? "win" : process.platform}-${process.arch}`;

/**
 * Returns the unpacked package for a platform, and the executable in it.
 * @param {string} platform
 * @returns {{ folder: string, executable: string }}
 */
export function fetchRuntime(platform) {
  const pin = runtime.platforms[platform];
  if (!pin) throw new Error(`No Node is pinned for ${platform}.`);
  const { version = runtime.version } = pin;
  const name = `${pin.package}-${version}`;
  const folder = cached(name, (scratch) => {
    npm(["pack", "--loglevel=error", `${pin.package}@${version}`], { cwd: scratch });
    const digest = createHash("sha512").update(readFileSync(join(scratch, `${name}.tgz`)));
    if (`sha512-${digest.digest("base64")}` !== pin.integrity) {
      throw new Error(`${name}.tgz does not match the hash in plugin/runtime.json`);
    }
    run("tar", ["-xzf", `${name}.tgz`], { cwd: scratch });
    return join(scratch, "package");
  });
  return { folder, executable: join(folder, "bin", platform.startsWith("win-") ? "node.exe" : "node") };
}
