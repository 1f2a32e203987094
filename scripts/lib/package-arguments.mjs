// The command line of the package scripts: [PLATFORM...] [--runtime small|node] [--out FOLDER]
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
 * `platforms` is empty if none is named.
 * @returns {Arguments}
 */
export function packageArguments() {
  const { values, positionals } = parse();
  const platforms = [...new Set(positionals.map((name) => name.trim().toLowerCase()))];
  const unknown = platforms.find((name) => !Object.hasOwn(pins.platforms, name));
  if (unknown !== undefined)
    refuse(`Unknown platform "${unknown}". There are: ${Object.keys(pins.platforms).join(", ")}.`);
  const runtime = values.runtime?.trim().toLowerCase();
  if (runtime === undefined || runtime === "small" || runtime === "node")
    return { platforms, runtime, out: values.out };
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
