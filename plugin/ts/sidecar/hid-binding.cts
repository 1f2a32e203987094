// In the sidecar bundle this stands in for node-hid's loader, which would search folders that a game does not have.
const { existsSync } = require("node:fs") as typeof import("node:fs");
const { dirname, join } = require("node:path") as typeof import("node:path");

type Loader = (folder: string, options: object) => unknown;

/** A sidecar folder has node-hid's native part beside the bundle. The npm package uses the installed node-hid's. */
const loadBinding: Loader = (_folder, options) => {
  const { createRequire } = require("node:module") as typeof import("node:module");
  const requireHere = createRequire(__filename);
  const beside = join(__dirname, "node-hid.node");
  if (existsSync(beside)) return requireHere(beside);
  // Outside the npm package, a search would load whatever a folder above the game happens to hold.
  if (!existsSync(join(__dirname, "../lib/index.js"))) throw new Error(`${beside} is missing`);
  const installed = requireHere.resolve("node-hid");
  return (createRequire(installed)("pkg-prebuilds/bindings") as Loader)(dirname(installed), options);
};

module.exports = loadBinding;
