// A launcher bundled as docs/node.md says, with node-hid external, and then run far from this package.
import { cpSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, start, startNode, withUsb } from "../support/processes";

const LAUNCHER = `
  import everything, { SentinelClient, SentinelDevice, SentinelError } from "sentinel-bridge";
  import { SessionGate } from "sentinel-bridge/server";
  import { SimulatedDongle } from "sentinel-bridge/simulator";

  const outcome = (options) => new SentinelClient(options).requestCheck("p", "g").then(
    (check) => check.device_id.slice(0, 4),
    (error) => error instanceof SentinelError && error.code,
  );
  outcome({ simulate: new SimulatedDongle() }).then(async (simulated) => {
    const real = await outcome();
    const blocking = real === "REAL" && SentinelDevice.openFirst().requestCheck("p", "g").device_id;
    console.log(simulated, real, blocking, typeof SessionGate, everything.SentinelClient === SentinelClient);
  });`;

const BUNDLERS = {
  esbuild: `await (await load("esbuild")).build({
    entryPoints: ["main.mjs"], bundle: true, platform: "node", format, external: ["node-hid"], outfile: "out/" + file,
  });`,
  vite: `await (await load("vite")).build({
    logLevel: "error",
    build: {
      outDir: "out",
      lib: { entry: "main.mjs", formats: [format === "esm" ? "es" : "cjs"], fileName: () => file },
      rollupOptions: { external: ["node-hid", /^node:/] },
    },
  });`,
  webpack: `const { default: webpack } = await load("webpack");
    const esm = format === "esm";
    webpack({
      mode: "production", target: "node20", entry: "./main.mjs", optimization: { minimize: false },
      experiments: { outputModule: esm },
      output: { path: process.cwd() + "/out", filename: file, module: esm },
      externals: { "node-hid": "node-commonjs node-hid" },
    }, (error, stats) => {
      if (error || stats.hasErrors() || stats.hasWarnings()) console.error(error ?? stats.toString());
    });`,
};

const cases = Object.keys(BUNDLERS).flatMap((name) => ["esm", "cjs"].map((format) => [name, format]));

test.each(cases)("%s makes a launcher in %s that gets real checks", async (name, format) => {
  const app = join(process.env.SENTINEL_BRIDGE_HOME, "app");
  const installed = join(app, "node_modules/sentinel-bridge");
  for (const part of ["package.json", "dist/lib", "dist/module"]) {
    cpSync(join(ROOT, part), join(installed, part), { recursive: true });
  }
  writeFileSync(join(app, "main.mjs"), LAUNCHER);
  const file = format === "esm" ? "main.mjs" : "main.cjs";
  const script = `
    import { createRequire } from "node:module";
    import { pathToFileURL } from "node:url";
    const [root, format, file] = process.argv.slice(1);
    const load = (name) => import(pathToFileURL(createRequire(root + "/").resolve(name)));
    ${BUNDLERS[name]}`;
  const built = start(process.execPath, ["--input-type=module", "-e", script, ROOT, format, file], { cwd: app });
  expect(await built.done).toMatchObject({ status: 0, stderr: "" });

  const shipped = join(process.env.SENTINEL_BRIDGE_HOME, "shipped");
  cpSync(join(app, "out"), shipped, { recursive: true });
  rmSync(app, { recursive: true });
  const run = () => startNode([join(shipped, file)], withUsb({ dongles: [{ serialNumber: "REAL" }] })).done;
  expect(await run()).toMatchObject({ stderr: "", stdout: "sim- HID_UNAVAILABLE false function true\n" });
  mkdirSync(join(shipped, "node_modules"));
  symlinkSync(join(ROOT, "node_modules/node-hid"), join(shipped, "node_modules/node-hid"), "junction");
  expect(await run()).toMatchObject({ stderr: "", stdout: "sim- REAL REAL function true\n" });
});
