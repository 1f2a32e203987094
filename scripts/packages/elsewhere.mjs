// Finds and unpacks what other computers built.
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { unpack } from "../lib/archives.mjs";
import { refuse } from "../lib/package-arguments.mjs";
import { manifest } from "../lib/project.mjs";
import { mismatch } from "./stamp.mjs";

/** @typedef {import("./assemble.mjs").Kind} Kind */

/** Enough for a folder of downloaded CI artifacts. */
const DEPTH = 3;

/**
 * @param {string} path
 * @param {number} [depth]
 * @returns {string[]} our archives there, in order
 */
function archivesIn(path, depth = DEPTH) {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    return /^sentinel-bridge-.*\.(zip|tgz)$/i.test(basename(path)) ? [path] : [];
  }
  const names = depth === 0 ? [] : readdirSync(path).filter((name) => !/^\.|^node_modules$/.test(name));
  return names.sort().flatMap((name) => archivesIn(join(path, name), depth - 1));
}

/**
 * @param {Kind} kind
 * @param {string} archive
 * @returns {import("./assemble.mjs").Built}
 */
function open(kind, archive) {
  const named = /-(\d+\.\d+\.\d+)/.exec(basename(archive))?.[1];
  /** @type {(cause: string) => never} */
  const mixed = (cause) =>
    refuse(`${archive} ${cause}. Versions cannot be mixed: build from one commit on every computer.`);
  if (named && named !== manifest.version.replace(/[-+].*/, "")) {
    mixed(`is of version ${named}, and this checkout is ${manifest.version}`);
  }
  let stage;
  try {
    stage = unpack(archive);
  } catch (error) {
    refuse(`${archive} could not be unpacked. Is it whole? ${/** @type {Error} */ (error).message}`);
  }
  // A release's Godot zip has one more folder around it.
  const tops = ["", ...readdirSync(stage)].map((top) => join(stage, top, kind.inArchive));
  const folder = tops.find((top) => existsSync(top)) ?? stage;
  const cause = mismatch(join(folder, kind.sidecars));
  return cause ? mixed(cause) : { folder, origin: archive };
}

/**
 * Each kind's packages in `places`, which are folders or archives. It ends the script if one has none, or is not of this checkout.
 * @param {Kind[]} kinds
 * @param {string[]} places
 * @returns {Map<Kind, import("./assemble.mjs").Built[]>}
 */
export function builtElsewhere(kinds, places) {
  /** @type {(kind: Kind, archive: string) => boolean} */
  const isOf = (kind, archive) => basename(archive).toLowerCase().startsWith(`sentinel-bridge-${kind.name}-`);
  const archives = places.flatMap((place) => {
    if (!existsSync(place)) refuse(`${place} does not exist.`);
    const found = archivesIn(place).filter((archive) => kinds.some((kind) => isOf(kind, archive)));
    if (found.length > 0) return found;
    const wanted = kinds.map((kind) => `sentinel-bridge-${kind.name}-*.${kind.extension}`).join(" or ");
    return refuse(`${place} has no ${wanted}. Name a copy of another computer's dist/release.`);
  });
  return new Map(
    kinds.map((kind) => [
      kind,
      archives.filter((archive) => isOf(kind, archive)).map((archive) => open(kind, archive)),
    ]),
  );
}
