// The sidecar against the floor for each figure, in the same run. docs/benchmarks.md gives the method.
import { type ChildProcessWithoutNullStreams, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SidecarChild } from "../plugin/ts/sidecar/child";
import { CheckT } from "../plugin/ts/sidecar/generated/protocol";
import { ROUND_TRIPS, timeEach, timePipeEcho, WARM_UP } from "./echo";
import { GAME_ID, PUBLISHER_ID, REPLAYING_DONGLE, recordReplies } from "./recording";
import { figure, heading, median, percentile } from "./report";

const BUNDLE = "dist/sidecar/sidecar.cjs";
const STARTS = 30;
/** V8 shrinks its heap once, about eight seconds after a start. That is not a cost of idling. */
const SETTLE_SECONDS = 12;
const IDLE_SECONDS = 20;

const [runtime = process.execPath, ...flags] = process.argv.slice(2);
const scratch = recordReplies();

function startScript(name: string, source: string): ChildProcessWithoutNullStreams {
  writeFileSync(join(scratch, name), source);
  return spawn(runtime, [join(scratch, name)]);
}

async function startSidecar(): Promise<SidecarChild> {
  const sidecar = new SidecarChild({ runtime, args: [...flags, "-r", REPLAYING_DONGLE, BUNDLE] });
  await Promise.all([sidecar.hello({ watchDevices: true }), check(sidecar)]);
  return sidecar;
}

function check(sidecar: SidecarChild): Promise<unknown> {
  return sidecar.request(new CheckT(PUBLISHER_ID, GAME_ID));
}

function residentMiB(pid: number | undefined): number {
  return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
}

/** The time that all of a process's threads have spent on a CPU. */
function cpuMs(pid: number | undefined): number {
  const read = (thread: string): number =>
    Number.parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, "utf8"), 10);
  return readdirSync(`/proc/${pid}/task`).reduce((total, thread) => total + read(thread), 0) / 1e6;
}

async function roundTrips(): Promise<void> {
  const floor = await timePipeEcho(runtime);
  const sidecar = await startSidecar();
  const checks = await timeEach(() => check(sidecar));
  figure("bare pipe echo, median", median(floor), "ms");
  figure("bare pipe echo, 99th percentile", percentile(floor, 99), "ms");
  figure("check, median", median(checks), "ms", 0.25);
  figure("check, 99th percentile", percentile(checks, 99), "ms", 1);
  figure("check ÷ echo, medians", median(checks) / median(floor), "×");
  if (process.platform === "linux") {
    figure(`resident after ${WARM_UP + ROUND_TRIPS} checks`, residentMiB(sidecar.process.pid), "MiB");
  }
  await sidecar.close();
}

async function startUp(): Promise<void> {
  const empty: number[] = [];
  const full: number[] = [];
  for (let count = 0; count < STARTS; count++) {
    let start = performance.now();
    await once(startScript("empty.js", ""), "exit");
    empty.push(performance.now() - start);
    start = performance.now();
    const sidecar = await startSidecar();
    full.push(performance.now() - start);
    await sidecar.close();
  }
  figure("empty script, spawn to exit", median(empty), "ms");
  figure("sidecar, spawn to first check", median(full), "ms");
  figure("sidecar ÷ empty script, start", median(full) / median(empty), "×", 2);
}

async function atRest(): Promise<void> {
  const empty = startScript("wait.js", "setTimeout(() => {}, 1e6);");
  const sidecar = await startSidecar();
  const { pid } = sidecar.process;
  await sleep(1000);
  figure("empty script, resident", residentMiB(empty.pid), "MiB");
  figure("sidecar after a check, resident", residentMiB(pid), "MiB");
  figure("sidecar ÷ empty script, resident", residentMiB(pid) / residentMiB(empty.pid), "×", 1.4);
  empty.kill();

  const searching = new SidecarChild({ runtime, args: [...flags, BUNDLE] });
  await searching.hello({ watchDevices: true });
  await sleep(SETTLE_SECONDS * 1000);
  const [present, absent] = await Promise.all([idlePercent(pid), idlePercent(searching.process.pid)]);
  figure("idle CPU, watching with a dongle", present, "%", 0.2);
  figure("idle CPU, watching with none", absent, "%", 0.2);
  await Promise.all([sidecar.close(), searching.close()]);
}

async function idlePercent(pid: number | undefined): Promise<number> {
  const before = cpuMs(pid);
  await sleep(IDLE_SECONDS * 1000);
  return (cpuMs(pid) - before) / (IDLE_SECONDS * 10);
}

async function main(): Promise<void> {
  const version = execFileSync(runtime, ["--version"], { encoding: "utf8" }).trim();
  heading(`Sidecar on Node ${version}, ${flags.length > 0 ? "as engines start it" : "with no flags"}`);
  await roundTrips();
  await startUp();
  if (process.platform === "linux") await atRest();
  else console.log("  Memory and idle CPU are read from /proc, so they are measured on Linux only.");
}

void main();
