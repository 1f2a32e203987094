// Paths and helpers shared by the scripts. Only Node's own modules: this runs before anything is installed.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** @type {{ version: string, dependencies: Record<string, string> }} */
export const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/** Downloads are kept outside the checkout. scripts/lib/system.sh uses the same folder. */
const cacheFolder =
  process.env.SENTINEL_BRIDGE_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "sentinel-bridge");

/**
 * Returns the cache's folder `name`, first having `fill` make it if it is not there.
 * @param {string} name
 * @param {(scratch: string) => string} fill works in an empty folder, and returns what is to be kept
 * @returns {string}
 */
export function cached(name, fill) {
  const folder = join(cacheFolder, name);
  if (existsSync(folder)) return folder;
  mkdirSync(cacheFolder, { recursive: true });
  const scratch = mkdtempSync(`${folder}-`);
  try {
    const filled = fill(scratch);
    // Another script may have made it meanwhile.
    if (!existsSync(folder)) renameSync(filled, folder);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return folder;
}

/**
 * Runs a program, with its output on stderr so that a caller's stdout stays data. Throws if it fails.
 * @param {string} program
 * @param {string[]} args
 * @param {import("node:child_process").SpawnSyncOptions} [options]
 * @returns {void}
 */
export function run(program, args, options = {}) {
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: ["ignore", 2, 2], ...options });
  if (error) throw new Error(`${program} did not run: ${error.message}`);
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed with status ${status}`);
}

/**
 * Runs npm. Windows cannot spawn its .cmd file without a shell, so the script that npm names is used if there is one.
 * @param {string[]} args
 * @param {import("node:child_process").SpawnSyncOptions} [options]
 * @returns {void}
 */
export function npm(args, options = {}) {
  const script = process.env.npm_execpath;
  if (script?.endsWith("npm-cli.js")) run(process.execPath, [script, ...args], options);
  else run("npm", args, { shell: process.platform === "win32", ...options });
}
