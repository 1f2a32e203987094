// Builds the small sidecar's executable, from plugin/runtime and the bundle in dist/small.
import { existsSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { buildName, cmakeBuild, settingsFor } from "./native-build.mjs";
import { root, run } from "./project.mjs";
import { fetchSource } from "./sources.mjs";

/** @returns {string[]} */
function sourceSettings() {
  const paths = { QUICKJS: fetchSource("quickjs").folder, LIBUV: fetchSource("libuv").folder };
  return ["-S", "plugin/runtime", ...Object.entries(paths).map(([name, path]) => `-D${name}:PATH=${path}`)];
}

/**
 * The bundle as QuickJS bytecode in a C file, which is the same for every platform.
 * @returns {string}
 */
function bytecode() {
  // The tool runs for a moment, so optimising it would only take longer.
  const tools = cmakeBuild("compile-script", "compile-script", [...sourceSettings(), "-DCMAKE_C_FLAGS_RELEASE="]);
  const [draft, file] = [join(tools, "draft.c"), join(tools, "bytecode.c")];
  run(join(tools, "compile-script"), ["dist/small/sidecar.js", draft]);
  if (!existsSync(file) || !readFileSync(file).equals(readFileSync(draft))) renameSync(draft, file);
  return file;
}

/**
 * @param {string} name of the build folder
 * @param {string[]} settings for CMake
 * @returns {string} the folder with the executable
 */
export function buildRuntime(name, settings) {
  const strict = process.env.CI ? ["-DSENTINEL_BRIDGE_WERROR=ON"] : [];
  return cmakeBuild(name, "sentinel-sidecar", [
    ...sourceSettings(),
    `-DBYTECODE:FILEPATH=${bytecode()}`,
    ...strict,
    ...settings,
  ]);
}

/**
 * Both Mac platforms get the same universal file.
 * @param {string} platform
 * @returns {{ executable: string, licences: Record<string, string[]> }}
 */
export function buildSmallSidecar(platform) {
  const target = platform.replace(/^darwin-.*/, "darwin-universal");
  const settings = settingsFor(target);
  // Size counts for more here than what CMake's -O3 adds.
  const level = process.platform === "win32" ? [] : ["-DCMAKE_C_FLAGS_RELEASE=-O2 -DNDEBUG"];
  const folder = buildRuntime(buildName("sidecar", target, settings), [...settings, ...level]);
  const sources = [fetchSource("quickjs"), fetchSource("libuv")];
  return {
    executable: join(folder, platform.startsWith("win-") ? "sentinel-sidecar.exe" : "sentinel-sidecar"),
    licences: {
      ...Object.fromEntries(sources.map(({ name, licences }) => [name, licences])),
      "The bundle's libraries": [join(root, "dist/small/THIRD-PARTY-LICENSES.txt")],
    },
  };
}
