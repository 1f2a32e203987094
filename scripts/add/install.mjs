// Changes to a user's project, each of which happens whole or not at all.
import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";

/**
 * @param {string} folder
 * @returns {void}
 */
export function checkReplaceable(folder) {
  const found = lstatSync(folder, { throwIfNoEntry: false });
  if (found && (!found.isDirectory() || existsSync(join(folder, ".git")))) {
    throw new Error(`${folder} is a link, a file or a git checkout of its own, and is left alone. Remove it first.`);
  }
}

/**
 * Replaces `folder` with a copy of `staged`.
 * @param {string} staged
 * @param {string} folder
 * @returns {void}
 */
export function install(staged, folder) {
  // Both editors skip names that start with a dot.
  const next = join(dirname(folder), `.${basename(folder)}-new`);
  const old = join(dirname(folder), `.${basename(folder)}-old`);
  const isUpdate = existsSync(folder);
  for (const leftover of [next, old]) rmSync(leftover, { recursive: true, force: true });
  try {
    mkdirSync(next, { recursive: true });
    cpSync(staged, next, { recursive: true });
    if (isUpdate) {
      keepGodotIds(folder, next);
      renameSync(folder, old);
    }
    renameSync(next, folder);
  } catch (error) {
    if (existsSync(old)) renameSync(old, folder);
    rmSync(next, { recursive: true, force: true });
    throw new Error(
      `${folder} could not be written: ${/** @type {Error} */ (error).message}. If the editor is open, close it.`,
    );
  }
  try {
    rmSync(old, { recursive: true, force: true });
  } catch {
    // Windows keeps a library that an open editor has loaded.
    console.error(`Close the editor, and delete ${old}.`);
  }
}

/**
 * A project's scenes refer to scripts by the ids in its own .uid files, which Godot made up if the addon came with none.
 * @param {string} from
 * @param {string} to
 * @returns {void}
 */
function keepGodotIds(from, to) {
  for (const path of readdirSync(from, { recursive: true, encoding: "utf8" })) {
    const described = path.replace(/\.(uid|import)$/, "");
    if (described !== path && existsSync(join(to, described))) cpSync(join(from, path), join(to, path));
  }
}

/**
 * @param {string} path
 * @param {Buffer} bytes
 * @returns {void}
 */
export function writeWhole(path, bytes) {
  if (!existsSync(path)) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, bytes);
  } else if (!readFileSync(path).equals(bytes)) {
    const file = realpathSync(path);
    writeFileSync(`${file}.new`, bytes, { mode: statSync(file).mode });
    renameSync(`${file}.new`, file);
  }
}

/**
 * @param {string} folder
 * @returns {boolean}
 */
export function isIgnoredByGit(folder) {
  return spawnSync("git", ["check-ignore", "--quiet", "README.md"], { cwd: folder }).status === 0;
}
