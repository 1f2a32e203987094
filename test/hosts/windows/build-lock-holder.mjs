// Wine has no HID device for the sidecar to lock. So this builds its runtime around a script that only takes the lock.
//   build-lock-holder.mjs OUTPUT.exe
import { copyFileSync } from "node:fs";
import { build } from "esbuild";
import { root } from "../../../scripts/lib/project.mjs";
import { buildSmallSidecar, SMALL_BUNDLE } from "../../../scripts/lib/small-sidecar.mjs";

const [output] = process.argv.slice(2);
const contents = `
  import "./platform/small/globals";
  import { SystemLock } from "./device/lock";
  import { native } from "./platform/small/native";
  const lock = new SystemLock("HID#VID_239A", "async");
  const claim = lock.tryClaim();
  lock.record({ answers: 2, until: performance.now() + 60000 });
  native.complain(claim ? "held" : "refused");
  setTimeout(() => {}, claim ? 1e6 : 0);`;
await build({ ...SMALL_BUNDLE, stdin: { contents, resolveDir: `${root}/plugin/ts` }, outfile: `${output}.js` });
copyFileSync(buildSmallSidecar("win-x64", `${output}.js`).executable, output);
