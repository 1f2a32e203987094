import { resolve } from "node:path";

/** The folder for all stored state: `SENTINEL_BRIDGE_HOME`, or the system's usual per-user place. */
export function homeFolder(): string {
  // cmd.exe keeps the quotes of `set NAME="value"`, and the space before a following `&&`.
  const chosen = process.env.SENTINEL_BRIDGE_HOME?.trim().replace(/^"(.*)"$/, "$1");
  if (chosen) return resolve(chosen);
  // Loaded late because it looks up the user's home at once, which throws for an account that has none.
  const { default: envPaths } = require("env-paths") as typeof import("env-paths");
  return envPaths("sentinel-bridge", { suffix: "" }).data;
}
