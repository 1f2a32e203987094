// Builds the Unity package's tarballs, for the platforms given as arguments or else all that this computer can build.
import { copyFileSync, cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeArchives } from "./lib/archives.mjs";
import { buildLibrary, librarySuffix } from "./lib/native-build.mjs";
import { engineArguments } from "./lib/package-arguments.mjs";
import { manifest, root } from "./lib/project.mjs";
import { assembleSidecar } from "./lib/sidecar-folder.mjs";
import { addMissingMetas } from "./lib/unity-metas.mjs";

// Unity has no desktop player for Linux on Arm.
const { platforms, runtime } = engineArguments(["linux-arm64"]);
const source = join(root, "bindings/unity");
// A new source file gets its .meta here, to be committed with it.
addMissingMetas(source);

writeArchives({
  engine: "unity",
  extension: "tgz",
  platforms,
  addPlatform(folder, platform) {
    const output = `${platform.startsWith("win-") ? "" : "lib"}sentinel_bridge${librarySuffix(platform)}`;
    buildLibrary(
      { platform, target: "sentinel_bridge_shared", output },
      join(folder, "package/Plugins", platform, output),
    );
    assembleSidecar(platform, runtime, join(folder, "package/Sidecar~", platform));
  },
  finish(folder) {
    const target = join(folder, "package");
    cpSync(source, target, { recursive: true });
    const manual = join(target, "Documentation~");
    cpSync(join(root, "docs"), manual, { recursive: true });
    // The package has no checkout around it, so links to source files become plain text.
    for (const page of readdirSync(manual).filter((name) => name.endsWith(".md"))) {
      writeFileSync(
        join(manual, page),
        readFileSync(join(manual, page), "utf8").replace(/\[([^\]]*)\]\(\.\.\/[^)]*\)/g, "$1"),
      );
    }
    copyFileSync(join(root, "LICENSE"), join(target, "LICENSE.md"));
    const description = JSON.parse(readFileSync(join(source, "package.json"), "utf8"));
    writeFileSync(join(target, "package.json"), JSON.stringify({ ...description, version: manifest.version }, null, 2));
    addMissingMetas(target);
  },
});
