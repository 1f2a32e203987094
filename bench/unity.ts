// What the Unity package's C# adds, under Mono. docs/benchmarks.md gives the method.
import { execFileSync } from "node:child_process";
import { replayingSidecar } from "./recording";
import { figure, heading, median } from "./report";

const folder = replayingSidecar();
const output = execFileSync("mono", ["build/bench/plugin/native/Bench.exe", folder], { encoding: "utf8" });
const { bare, managed, pumpMs, bytes }: { bare: number[]; managed: number[]; pumpMs: number; bytes: number } =
  JSON.parse(output);

heading("Unity package, under Mono");
figure("idle pump", pumpMs * 1000, "µs", 1);
figure("allocated by five million idle pumps", bytes, "bytes", 0);
figure("check through the C API, median", median(bare), "ms");
figure("check as a Task, median", median(managed), "ms");
figure("added by C#", median(managed) - median(bare), "ms", 0.1);
