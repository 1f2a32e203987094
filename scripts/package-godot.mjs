// Builds the Godot addon's archives, for the platforms given as arguments or else all that this computer can build.
import { copyFileSync, cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeArchives } from "./lib/archives.mjs";
import { buildLibrary, isInstalled, librarySuffix, onDebian } from "./lib/native-build.mjs";
import { engineArguments } from "./lib/package-arguments.mjs";
import { manifest, root, run } from "./lib/project.mjs";
import { assembleSidecar } from "./lib/sidecar-folder.mjs";

const ADDON = "addons/sentinel_bridge";

/**
 * Has Godot write its C header, and returns the folder.
 * @returns {string}
 */
function dumpHeader() {
  const folder = join(root, "build/godot-header");
  if (existsSync(join(folder, "gdextension_interface.h"))) return folder;
  mkdirSync(folder, { recursive: true });
  // Debian 12's own `godot` is Godot 3.
  const godot = process.env.GODOT ?? (onDebian ? undefined : ["godot4", "godot"].find(isInstalled));
  if (godot) run(godot, ["--headless", "--quiet", "--dump-gdextension-interface"], { cwd: folder });
  else if (onDebian) run("bash", ["scripts/prepare-debian.sh", "godot-header", folder]);
  else throw new Error("Godot 4.2 or later is needed, for its C header. Set GODOT to its executable.");
  return folder;
}

const { platforms, runtime } = engineArguments();
const options = [`-DSENTINEL_BRIDGE_GODOT=${dumpHeader()}`];
writeArchives({
  engine: "godot",
  extension: "zip",
  platforms,
  addPlatform(folder, platform) {
    const target = "sentinel_bridge_godot";
    const bin = join(folder, ADDON, "bin");
    const output = target + (platform.startsWith("win-") ? ".dll" : ".so");
    buildLibrary({ platform, target, output, options }, join(bin, `${target}.${platform}${librarySuffix(platform)}`));
    assembleSidecar(platform, runtime, join(bin, `sentinel-sidecar-${platform}`));
  },
  finish(folder) {
    cpSync(join(root, "bindings/godot", ADDON), join(folder, ADDON), { recursive: true });
    copyFileSync(join(root, "LICENSE"), join(folder, ADDON, "LICENSE"));
    const config = join(folder, ADDON, "plugin.cfg");
    writeFileSync(config, readFileSync(config, "utf8").replace('version="0.0.0"', `version="${manifest.version}"`));
  },
});
