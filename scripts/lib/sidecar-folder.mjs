import { chmodSync, copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./project.mjs";
import { fetchRuntime } from "./runtime.mjs";

/**
 * Assembles the folder that a game ships, and returns its path. The Node executable is only renamed: changing a byte
 * of it would void its Windows or macOS signature.
 * @param {string} platform
 * @param {string} [folder]
 * @returns {string}
 */
export function assembleSidecar(platform, folder = join(root, "dist/sidecars", platform, "sentinel-sidecar")) {
  const node = fetchRuntime(platform);
  const [system, architecture] = platform.split("-");
  const prebuild = { linux: "HID_hidraw-linux", win: "HID-win32", darwin: "HID-darwin" }[system ?? ""];
  const executable = system === "win" ? "sentinel-sidecar.exe" : "sentinel-sidecar";
  const hid = join(root, "node_modules/node-hid");

  mkdirSync(folder, { recursive: true });
  copyFileSync(node.executable, join(folder, executable));
  chmodSync(join(folder, executable), 0o755);
  copyFileSync(join(root, "dist/sidecar/sidecar.cjs"), join(folder, "sidecar.cjs"));
  copyFileSync(join(hid, `prebuilds/${prebuild}-${architecture}/node-napi-v4.node`), join(folder, "node-hid.node"));
  if (system === "linux") {
    copyFileSync(join(root, "plugin/udev/70-sentinel-bridge.rules"), join(folder, "70-sentinel-bridge.rules"));
  }

  const licences = {
    "sentinel-bridge": join(root, "LICENSE"),
    // The Windows package comes without it.
    "Node.js": join(fetchRuntime("linux-x64").folder, "LICENSE"),
    hidapi: join(hid, "hidapi/LICENSE-bsd.txt"),
    "node-addon-api": join(root, "node_modules/node-addon-api/LICENSE.md"),
  };
  const texts = Object.entries(licences).map(([name, path]) => `=== ${name} ===\n\n${readFileSync(path, "utf8")}`);
  const bundled = readFileSync(join(root, "dist/sidecar/THIRD-PARTY-LICENSES.txt"), "utf8");
  writeFileSync(join(folder, "LICENSES.txt"), [...texts, bundled].join("\n"));
  return folder;
}
