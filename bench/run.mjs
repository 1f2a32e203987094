// Bundles the benchmarks and runs them. Arguments choose some by name: npm run bench -- sidecar
import { existsSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { manifest, root, run } from "../scripts/lib/project.mjs";
import { fetchRuntime, hostPlatform, runtime } from "../scripts/lib/runtime.mjs";

/**
 * For each benchmark: builds what it needs, and returns the arguments of each of its runs.
 * @type {Record<string, () => string[][]>}
 */
const RUNS = {
  sidecar: () => {
    // It runs on any system that has node-hid's libraries. On Debian they can be installed.
    if (existsSync("/etc/debian_version")) run("bash", ["bench/prepare.sh", "sidecar"]);
    return [[fetchRuntime(hostPlatform).executable, ...runtime.flags], [process.execPath]];
  },
  native: () => prepare("native"),
  godot: () => prepare("godot"),
  unity: () => prepare("unity"),
  server: () => [[]],
};

/**
 * @param {string} name
 * @returns {string[][]}
 */
function prepare(name) {
  if (hostPlatform !== "linux-x64") {
    console.log(`\nThe ${name} benchmark runs on Debian for x86-64 only.`);
    return [];
  }
  run("bash", ["bench/prepare.sh", name]);
  return [[]];
}

const BENCHMARKS = Object.keys(RUNS);

const chosen = process.argv.length > 2 ? process.argv.slice(2) : BENCHMARKS;
const unknown = chosen.filter((name) => !BENCHMARKS.includes(name));
if (unknown.length > 0) {
  console.error(`No such benchmark: ${unknown.join(", ")}. There are: ${BENCHMARKS.join(", ")}.`);
  process.exit(2);
}

await build({
  absWorkingDir: root,
  entryPoints: [...chosen, "replaying-dongle"].map((name) => `bench/${name}.ts`),
  outdir: "dist/bench",
  bundle: true,
  platform: "node",
  external: ["node-sqlite3-wasm"],
  define: { SENTINEL_BRIDGE_VERSION: JSON.stringify(manifest.version) },
});
for (const name of chosen) {
  for (const args of RUNS[name]?.() ?? []) {
    run(process.execPath, [join("dist/bench", `${name}.js`), ...args], { stdio: "inherit" });
  }
}
