// Unity ignores a package file that has no .meta, and cannot make one in a package that is read-only.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { extname, join } from "node:path";

/** @type {Record<string, string>} */
const IMPORTERS = {
  ".cs": "MonoImporter",
  ".asmdef": "AssemblyDefinitionImporter",
  ".json": "PackageManifestImporter",
  ".md": "TextScriptImporter",
};

/** @type {Record<string, { os: string, target: string }>} */
const SYSTEMS = {
  linux: { os: "Linux", target: "Linux64" },
  win: { os: "Windows", target: "Win64" },
  darwin: { os: "OSX", target: "OSXUniversal" },
};

/**
 * Import settings that enable a library in its own platform's editor and player, and nowhere else.
 * @param {string} platform
 * @returns {string[]}
 */
function pluginImporter(platform) {
  const [system = "", architecture] = platform.split("-");
  const { os, target } = SYSTEMS[system] ?? {};
  const cpu = architecture === "universal" ? "AnyCPU" : "x86_64";
  /** @type {(key: string, enabled: number, settings: string[]) => string[]} */
  const entry = (key, enabled, settings) => [
    "  - first:",
    `      ${key}`,
    "    second:",
    `      enabled: ${enabled}`,
    `      settings:${settings.length > 0 ? "" : " {}"}`,
    ...settings.map((line) => `        ${line}`),
  ];
  return [
    "PluginImporter:",
    "  serializedVersion: 2",
    "  isPreloaded: 0",
    "  platformData:",
    ...entry("Any: ", 0, []),
    ...entry("Editor: Editor", 1, [`CPU: ${cpu}`, "DefaultValueInitialized: true", `OS: ${os}`]),
    ...entry(`Standalone: ${target}`, 1, [`CPU: ${cpu}`]),
  ];
}

/**
 * Writes a .meta for each file and folder of a package that lacks one. The GUID comes from the path, so a generated one
 * is the same in every build; a committed one stays with its file through a rename.
 * @param {string} root
 * @param {string} [folder]
 * @returns {void}
 */
export function addMissingMetas(root, folder = "") {
  for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
    if (/^\.|~$|\.meta$/.test(entry.name)) continue;
    const path = folder ? `${folder}/${entry.name}` : entry.name;
    if (entry.isDirectory()) addMissingMetas(root, path);
    if (existsSync(join(root, `${path}.meta`))) continue;
    const platform = /^Plugins\/([^/]+)\//.exec(path)?.[1];
    const plain = [`${IMPORTERS[extname(path)] ?? "DefaultImporter"}:`, "  externalObjects: {}"];
    const lines = [
      "fileFormatVersion: 2",
      `guid: ${createHash("sha256").update(`sentinel-bridge/${path}`).digest("hex").slice(0, 32)}`,
      ...(entry.isDirectory() ? ["folderAsset: yes"] : []),
      ...(platform ? pluginImporter(platform) : plain),
    ];
    writeFileSync(join(root, `${path}.meta`), `${lines.join("\n")}\n`);
  }
}
