// Installs and builds whatever is missing or out of date, so that each npm script works on a fresh clone.
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { npm, root, run } from "./lib/project.mjs";

/**
 * When a file, or anything in a folder, last changed; 0 if it is missing.
 * @param {string} name
 * @returns {number}
 */
function changed(name) {
  const stat = statSync(join(root, name), { throwIfNoEntry: false });
  const inside = stat?.isDirectory() ? readdirSync(join(root, name)) : [];
  return Math.max(stat?.mtimeMs ?? 0, ...inside.map((entry) => changed(join(name, entry))));
}

const installed = changed("node_modules/.package-lock.json");
if (installed < changed("package-lock.json") || !existsSync(join(root, "node_modules/esbuild"))) {
  console.error("Installing dependencies...");
  // Every binary that is needed comes inside a package, so no install script has to run.
  npm(["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]);
}

const inputs = ["plugin/ts", "scripts/build.mjs", "scripts/lib", "package.json", "node_modules/.package-lock.json"];
if (changed("dist/.built") < Math.max(...inputs.map(changed))) {
  console.error("Building...");
  run(process.execPath, ["scripts/build.mjs"]);
}
