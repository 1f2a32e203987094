// Release builds of the native libraries, for the engine packages.
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { root, run } from "./project.mjs";
import { choosePlatforms, hostPlatform } from "./runtime.mjs";

/** On Debian and its relatives the tools are installed as they are needed. */
export const onDebian = existsSync("/etc/debian_version");

/**
 * @param {string} program
 * @returns {boolean}
 */
export function isInstalled(program) {
  return spawnSync(program, ["--version"]).status === 0;
}

/**
 * The platforms named on the command line, or else all that this computer can build. Says which.
 * @returns {string[]}
 */
export function platformsToBuild() {
  if (onDebian) run("bash", ["scripts/prepare-debian.sh"]);
  const cross = process.platform === "linux" && isInstalled("x86_64-w64-mingw32-g++-posix") ? ["win-x64"] : [];
  const possible = process.platform === "darwin" ? ["darwin-arm64", "darwin-x64"] : [hostPlatform, ...cross];
  const platforms = choosePlatforms(process.argv.slice(2), possible);
  const impossible = platforms.find((platform) => !possible.includes(platform));
  if (impossible) {
    console.error(`This computer can build ${possible.join(" and ")}, not ${impossible}.`);
    process.exit(2);
  }
  console.error(`Building for ${platforms.join(" and ")}.`);
  return platforms;
}

/**
 * @param {string} platform
 * @returns {string}
 */
export function librarySuffix(platform) {
  return platform.startsWith("win-") ? ".dll" : platform.startsWith("darwin-") ? ".dylib" : ".so";
}

/**
 * Builds one library and copies it to `destination`.
 * @param {{ platform: string, target: string, output: string, options?: string[] }} build `output` is the file's name
 * @param {string} destination
 * @returns {void}
 */
export function buildLibrary({ platform, target, output, options = [] }, destination) {
  const folder = join(root, "build", `${target}-${platform}`);
  const settings = ["-DCMAKE_BUILD_TYPE=Release", ...options];
  for (const kind of ["LIBRARY", "RUNTIME"])
    settings.push(`-DCMAKE_${kind}_OUTPUT_DIRECTORY_RELEASE=${join(folder, "out")}`);
  if (platform.startsWith("darwin-")) {
    // The oldest macOS that Node 24 runs on.
    const architecture = platform === "darwin-x64" ? "x86_64" : "arm64";
    settings.push("-DCMAKE_OSX_DEPLOYMENT_TARGET=13.5", `-DCMAKE_OSX_ARCHITECTURES=${architecture}`);
  } else if (process.platform === "win32") {
    // Players may not have Microsoft's runtime installed.
    settings.push("-DCMAKE_MSVC_RUNTIME_LIBRARY=MultiThreaded");
  } else {
    settings.push("-DCMAKE_SHARED_LINKER_FLAGS=-s", "-DCMAKE_MODULE_LINKER_FLAGS=-s");
    if (platform === "win-x64") settings.push("--toolchain", join(root, "plugin/native/cmake/mingw.cmake"));
  }
  /** @type {import("node:child_process").SpawnSyncOptions} */
  const errorsOnly = { stdio: ["ignore", process.platform === "linux" ? "ignore" : 2, 2] };
  run("cmake", ["-B", folder, ...settings], errorsOnly);
  run("cmake", ["--build", folder, "--config", "Release", "--target", target, "--parallel", "4"], errorsOnly);
  mkdirSync(dirname(destination), { recursive: true });
  copyFileSync(join(folder, "out", output), destination);
}
