// Builds the N-API addon with cmake-js, into dist/addon.
import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./lib/project.mjs";

const NAME = "sentinel_bridge_addon.node";

run(process.execPath, ["node_modules/cmake-js/bin/cmake-js", "build", "--out", "build/addon", "--log-level", "warn"]);
mkdirSync(join(root, "dist/addon"), { recursive: true });
copyFileSync(join(root, "build/addon/Release", NAME), join(root, "dist/addon", NAME));
