// Assembles dist/sidecars/PLATFORM/sentinel-sidecar for the platforms given as arguments, or for all of them.
// With one platform, --out names another folder.
import { packageArguments, refuse } from "./lib/package-arguments.mjs";
import { runtime as pins } from "./lib/runtime.mjs";
import { assembleSidecar } from "./lib/sidecar-folder.mjs";

const { platforms, runtime, out } = packageArguments();
if (out && platforms.length !== 1) refuse("--out takes one platform.");
for (const platform of platforms.length > 0 ? platforms : Object.keys(pins.platforms)) {
  console.log(assembleSidecar(platform, runtime, out));
}
