// The C API over both transports. docs/benchmarks.md gives the method.
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { timePipeEcho } from "./echo";
import { REPLAYING_DONGLE, recordReplies, scriptedSidecar } from "./recording";
import { figure, heading, median, percentile } from "./report";

type Samples = Record<"check" | "request" | "wake" | "poll" | "create" | "destroy" | "destroyFrozen", number[]>;
type Soak = Record<
  "succeeded" | "failed" | "repeated" | "lost" | "kills" | "earlyKiB" | "lateKiB" | "allocations",
  number
>;

const BUILD = resolve("build/bench");
const load = createRequire(resolve("package.json"));
const { measure }: { measure(folder: string, frozenFolder: string, handle: bigint): Promise<Samples> } = load(
  join(BUILD, "bench/native/native_bench.node"),
);

function report(samples: Samples, floor: number[]): void {
  figure("empty poll", median(samples.poll) * 1e6, "ns", 100);
  figure("request call, median", median(samples.request) * 1000, "µs");
  figure("request call, 99th percentile", percentile(samples.request, 99) * 1000, "µs", 20);
  figure("waking any sleeping thread, 99th percentile", percentile(samples.wake, 99) * 1000, "µs");
  figure("create, median", median(samples.create), "ms", 1);
  figure("create, slowest", Math.max(...samples.create), "ms");
  figure("destroy, median", median(samples.destroy), "ms");
  figure("bare pipe echo, median", median(floor), "ms");
  figure("request to result, median", median(samples.check), "ms", 0.3);
  figure("request to result, 99th percentile", percentile(samples.check, 99), "ms");
  figure("request to result ÷ echo, medians", median(samples.check) / median(floor), "×");
}

async function main(): Promise<void> {
  const scratch = recordReplies();
  const folder = scriptedSidecar(join(scratch, "replaying"));
  const floor = await timePipeEcho(join(folder, "sentinel-sidecar"));

  heading("Native client, sidecar transport");
  const sidecar = await measure(folder, scriptedSidecar(join(scratch, "frozen"), "for (;;);"), 0n);
  report(sidecar, floor);
  figure("destroy with a frozen sidecar, slowest", Math.max(...sidecar.destroyFrozen), "ms", 250);

  heading(`Native client, N-API transport in Node ${process.version}`);
  load(REPLAYING_DONGLE);
  const { attach }: typeof import("../plugin/ts/sidecar/embedded") = load("sentinel-bridge/embed");
  const attachment = attach({ addonPath: join(BUILD, "plugin/native/addon/sentinel_bridge_addon.node") });
  report(await measure("", "", attachment.handle), floor);
  await attachment.detach();

  heading("Native client, soak");
  const soak: Soak = JSON.parse(execFileSync(join(BUILD, "bench/native/native_soak"), [folder], { encoding: "utf8" }));
  console.log(`  ${soak.succeeded} checks succeeded and ${soak.failed} failed, through ${soak.kills} kills`);
  figure("completions lost or repeated", soak.lost + soak.repeated, "", 0);
  figure("allocations in empty polls", soak.allocations, "", 0);
  figure("resident after 10,000", soak.earlyKiB, "KiB");
  figure("resident after 100,000 ÷ after 10,000", soak.lateKiB / soak.earlyKiB, "×", 1.1);
}

void main();
