// A million checks through the small sidecar, which is killed a thousand times.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { BUILD, replayingSidecar } from "./recording";
import { figure, heading } from "./report";

type Soak = Record<
  "succeeded" | "failed" | "repeated" | "lost" | "kills" | "earlyKiB" | "lateKiB" | "allocations",
  number
>;

heading("Soak");
const soak: Soak = JSON.parse(execFileSync(join(BUILD, "bench/native/native_soak"), [replayingSidecar()]).toString());
console.log(`  ${soak.succeeded} checks succeeded and ${soak.failed} failed, through ${soak.kills} kills`);
figure("completions lost or repeated", soak.lost + soak.repeated, "", 0);
figure("allocations in empty polls", soak.allocations, "", 0);
figure("the host, resident after 100,000", soak.earlyKiB, "KiB");
figure("  after 1,000,000 ÷ that", soak.lateKiB / soak.earlyKiB, "×", 1.1);
