import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./project.mjs";

/**
 * The licence texts of the packages whose code is in an esbuild output.
 * @param {import("esbuild").Metafile} metafile
 * @returns {string}
 */
export function bundledLicences(metafile) {
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  return [...new Set(folders)]
    .sort()
    .map((folder) => {
      const { name, version } = JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));
      const files = readdirSync(join(root, folder)).filter((file) => /^licen[cs]e/i.test(file));
      if (files.length === 0) throw new Error(`${name} is bundled but has no licence file`);
      const texts = files.map((file) => readFileSync(join(root, folder, file), "utf8").trim());
      return `=== ${name} ${version} ===\n\n${texts.join("\n\n")}\n`;
    })
    .join("\n");
}
