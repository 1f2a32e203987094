// Generates the TypeScript for the FlatBuffers schema. With --check, fails if the committed file is out of date.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { root, run } from "./lib/project.mjs";

const target = join(root, "plugin/ts/sidecar/generated/protocol.ts");
const scratch = mkdtempSync(join(tmpdir(), "sentinel-flatc-"));
try {
  run("flatc", ["--ts", "--gen-object-api", "--ts-flat-files", "-o", scratch, "plugin/protocol/sentinel_bridge.fbs"]);
  // flatc leaves unused type parameters and the like, which strict settings refuse. Its exported types still apply.
  const generated = `// @ts-nocheck\n${readFileSync(join(scratch, "sentinel_bridge_generated.ts"), "utf8")}`;
  if (!process.argv.includes("--check")) {
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, generated);
  } else if (generated !== readFileSync(target, "utf8")) {
    console.error(`${target} is out of date. Run "npm run generate" with flatc 2.0.8.`);
    process.exitCode = 1;
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
