// Assembles dist/sidecars/PLATFORM/sentinel-sidecar for the platforms given as arguments, or for all of them.
// With one platform, --out names another folder.
import { parseArgs } from "node:util";
import { choosePlatforms } from "./lib/runtime.mjs";
import { assembleSidecar } from "./lib/sidecar-folder.mjs";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { out: { type: "string" } } });
const platforms = choosePlatforms(positionals);
if (values.out && platforms.length !== 1) throw new Error("--out takes one platform.");
for (const platform of platforms) console.log(assembleSidecar(platform, values.out));
