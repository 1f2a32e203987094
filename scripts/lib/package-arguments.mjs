// The command line of the package scripts: [PLATFORM... | PATH...] [--runtime small|node] [--out FOLDER]
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { buildablePlatforms } from "./native-build.mjs";
import { runtime as pins } from "./runtime.mjs";

/** @typedef {{ platforms: string[], runtime: import("./sidecar-folder.mjs").Runtime, out?: string | undefined }} Arguments */

/**
 * @param {string} message
 * @returns {never}
 */
export function refuse(message) {
  console.error(message);
  process.exit(2);
}

/**
 * Runs a script's work. A failure shows as its message, without a stack trace.
 * @param {() => void} work
 * @returns {void}
 */
export function reportingFailure(work) {
  try {
    work();
  } catch (error) {
    console.error(/** @type {Error} */ (error).message);
    process.exitCode = 1;
  }
}

/**
 * For a script whose arguments are paths. npm runs it in the checkout, so they are resolved from where it was typed.
 * @returns {{ paths: string[], runtime: import("./sidecar-folder.mjs").Runtime }}
 */
export function pathArguments() {
  const { values, positionals } = parse();
  if (values.out) refuse("--out is for package:sidecar.");
  const from = process.env.INIT_CWD ?? ".";
  const paths = positionals.map((typed) => {
    // On Windows a backslash before the closing quote makes that a part of the argument.
    const tidied = typed
      .trim()
      .replace(/^"|"$/g, "")
      .replace(/^~(?=[/\\]|$)/, homedir);
    if (tidied === "") refuse("An argument is empty, where a path should be.");
    return resolve(from, existsSync(resolve(from, typed)) ? typed : tidied);
  });
  return { paths, runtime: runtimeNamed(values.runtime) };
}

/**
 * `platforms` is empty if none is named.
 * @returns {Arguments}
 */
export function packageArguments() {
  const { values, positionals } = parse();
  const platforms = [...new Set(positionals.map((name) => name.trim().toLowerCase()))];
  const unknown = platforms.find((name) => !Object.hasOwn(pins.platforms, name));
  if (unknown !== undefined)
    refuse(`Unknown platform "${unknown}". There are: ${Object.keys(pins.platforms).join(", ")}.`);
  return { platforms, runtime: runtimeNamed(values.runtime), out: values.out };
}

/**
 * @param {string | undefined} name
 * @returns {import("./sidecar-folder.mjs").Runtime}
 */
function runtimeNamed(name) {
  const runtime = name?.trim().toLowerCase();
  if (runtime === undefined || runtime === "small" || runtime === "node") return runtime;
  refuse(`Unknown runtime "${runtime}". There are: small, node.`);
}

/** @returns {{ values: { runtime?: string | undefined, out?: string | undefined }, positionals: string[] }} */
function parse() {
  try {
    return parseArgs({ allowPositionals: true, options: { runtime: { type: "string" }, out: { type: "string" } } });
  } catch (error) {
    refuse(/** @type {Error} */ (error).message);
  }
}

/**
 * For an engine's package: the platforms named, or else all that this computer can build. Says which.
 * @param {string[]} [unsupported] by the engine
 * @returns {Arguments}
 */
export function engineArguments(unsupported = []) {
  const { platforms: named, runtime, out } = packageArguments();
  if (out) refuse("--out is for package:sidecar. Archives go to dist.");
  const possible = buildablePlatforms().filter((platform) => !unsupported.includes(platform));
  const impossible = named.find((platform) => !possible.includes(platform));
  if (impossible) refuse(`This computer can build this package for ${possible.join(", ")}, not for ${impossible}.`);
  const platforms = named.length > 0 ? named : possible;
  console.error(`Building for ${platforms.join(", ")}.`);
  return { platforms, runtime };
}
