// Paths and helpers shared by the scripts. Only Node's own modules: this runs before anything is installed.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** @type {{ version: string, dependencies: Record<string, string> }} */
export const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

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
