// What the Godot node costs in a frame. docs/benchmarks.md gives the method.
import { execFileSync } from "node:child_process";
import { replayingSidecar, scratch } from "./recording";
import { figure, heading, median, percentile } from "./report";

replayingSidecar();

for (const [title, ...latency] of [
  ["a dongle that signs in a second", "1000"],
  ["a dongle that signs in 50 ms", "50"],
  ["a dongle that answers at once"],
]) {
  const output = execFileSync("bash", ["bench/godot/run.sh", scratch, ...latency], { encoding: "utf8" });
  const { checks, samples }: { checks: number; samples: number[] } = JSON.parse(output);
  heading(`Godot node, ${checks} checks back to back from ${title}`);
  figure("a frame, median", median(samples), "µs");
  figure("a frame, 99th percentile", percentile(samples, 99), "µs");
}
