// Zip files and tarballs, through CMake: it is needed anyway, is the same on every system, and keeps the run bit.
import { chmodSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./project.mjs";

/**
 * An empty folder that is removed when the script ends.
 * @returns {string}
 */
export function stagingFolder() {
  mkdirSync(join(root, "build"), { recursive: true });
  const folder = mkdtempSync(join(root, "build/stage-"));
  // What is copied from it takes its mode.
  chmodSync(folder, 0o755);
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  process.setMaxListeners(0);
  return folder;
}

/**
 * @param {string} folder what is in it goes into the archive
 * @param {string} archive ends in .zip or .tgz
 * @returns {void}
 */
export function pack(folder, archive) {
  const format = archive.endsWith(".zip") ? ["cf", archive, "--format=zip"] : ["czf", archive];
  run("cmake", ["-E", "tar", ...format, ...readdirSync(folder)], { cwd: folder });
}

/**
 * @param {string} archive
 * @returns {string} a staging folder with what was in it
 */
export function unpack(archive) {
  const folder = stagingFolder();
  run("cmake", ["-E", "tar", "xf", archive], { cwd: folder });
  return folder;
}
