// Installs and builds whatever is missing or out of date, so that each npm script works on a fresh clone.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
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

/**
 * @param {string} name a lock file
 * @returns {Record<string, { version?: string, optional?: boolean }>}
 */
function packagesIn(name) {
  return existsSync(join(root, name)) ? JSON.parse(readFileSync(join(root, name), "utf8")).packages : {};
}

// By content, not by date: npm also runs this script at the end of an install, as "prepare".
const installed = packagesIn("node_modules/.package-lock.json");
const wanted = Object.entries(packagesIn("package-lock.json")).filter(([path, { optional }]) => path && !optional);
if (wanted.some(([path, { version }]) => installed[path]?.version !== version)) {
  console.error("Installing dependencies...");
  // Every binary that is needed comes inside a package, so no install script has to run.
  npm(["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--no-dry-run"]);
}

const inputs = ["plugin/ts", "scripts/build.mjs", "scripts/lib", "package.json", "node_modules/.package-lock.json"];
if (changed("dist/.built") < Math.max(...inputs.map(changed))) {
  console.error("Building...");
  run(process.execPath, ["scripts/build.mjs"]);
}
