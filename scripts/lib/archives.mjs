import { cpSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { manifest, root, run } from "./project.mjs";

/**
 * Writes dist/sentinel-bridge-ENGINE-VERSION-PLATFORM.EXTENSION for each platform, and one that ends in "-all" with
 * every platform. Prints their paths.
 * @param {object} archive
 * @param {string} archive.engine
 * @param {"zip" | "tgz"} archive.extension
 * @param {string[]} archive.platforms
 * @param {(folder: string, platform: string) => void} archive.addPlatform puts a platform's files in an empty folder
 * @param {(folder: string) => void} archive.finish adds the files that every archive has
 * @returns {void}
 */
export function writeArchives({ engine, extension, platforms, addPlatform, finish }) {
  const prefix = `sentinel-bridge-${engine}-`;
  const stage = join(root, "build", `stage-${engine}`);
  rmSync(stage, { recursive: true, force: true });
  // An archive from an earlier run would be taken for a current one.
  for (const name of readdirSync(join(root, "dist"))) if (name.startsWith(prefix)) rmSync(join(root, "dist", name));

  for (const platform of platforms) {
    mkdirSync(join(stage, platform), { recursive: true });
    addPlatform(join(stage, platform), platform);
    if (platforms.length > 1) cpSync(join(stage, platform), join(stage, "all"), { recursive: true });
  }
  for (const name of readdirSync(stage)) {
    const folder = join(stage, name);
    finish(folder);
    const path = join(root, "dist", `${prefix}${manifest.version}-${name}.${extension}`);
    // CMake is needed anyway, is the same on every system, and keeps the run bit.
    const format = extension === "zip" ? ["cf", path, "--format=zip"] : ["czf", path];
    run("cmake", ["-E", "tar", ...format, ...readdirSync(folder)], { cwd: folder });
    console.log(path);
  }
  rmSync(stage, { recursive: true });
}
