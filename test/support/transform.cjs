const { transformSync } = require("esbuild");
const { version } = require("../../package.json");

module.exports = {
  process(source, sourcefile) {
    const define = { SENTINEL_BRIDGE_VERSION: JSON.stringify(version) };
    return transformSync(source, {
      sourcefile,
      define,
      loader: "ts",
      format: "cjs",
      target: "node20",
      sourcemap: "inline",
    });
  },
};
