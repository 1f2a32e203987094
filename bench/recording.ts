import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { REMEMBERED_PAYLOADS } from "../plugin/ts/core/reply";
import { requestReports } from "../plugin/ts/core/reports";
import { SimulatedDongle, temporaryIdentity } from "../plugin/ts/simulator";

export const PUBLISHER_ID = "pub_benchmark";
export const GAME_ID = "game_benchmark";

/** The script to load before the sidecar bundle. */
export const REPLAYING_DONGLE = join(__dirname, "replaying-dongle.js");

/**
 * Records the simulator's replies in a scratch folder, and points this process's environment at them.
 * A client refuses a payload that it has just seen, so the recording is a loop longer than its memory.
 */
export function recordReplies(): string {
  const dongle = new SimulatedDongle({ identity: temporaryIdentity() });
  const reports: Uint8Array[] = [];
  for (let count = 0; count < 2 * REMEMBERED_PAYLOADS; count++) {
    for (const report of requestReports(PUBLISHER_ID, GAME_ID)) dongle.receive(report.subarray(1));
    for (let report = dongle.nextReport(); report; report = dongle.nextReport()) reports.push(report);
  }
  const scratch = mkdtempSync(join(tmpdir(), "sentinel-bench-"));
  process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
  // As the native client does. NODE_EXTRA_CA_CERTS alone can triple an empty script's time and flatter each ratio.
  for (const name of Object.keys(process.env)) if (name.startsWith("NODE_")) delete process.env[name];
  process.env.SENTINEL_BRIDGE_HOME = scratch;
  process.env.SENTINEL_BENCH_RECORDING = join(scratch, "replies.bin");
  writeFileSync(process.env.SENTINEL_BENCH_RECORDING, Buffer.concat(reports));
  return scratch;
}

/**
 * Makes a sidecar folder whose script is `script`, or else the shipped bundle with the replaying dongle.
 * It writes its process id to the file "pid" there.
 */
export function scriptedSidecar(folder: string, script?: string): string {
  const shipped = resolve("dist/sidecars/linux-x64/sentinel-sidecar");
  const replaying = [REPLAYING_DONGLE, join(shipped, "sidecar.cjs")].map((path) => `require(${JSON.stringify(path)});`);
  mkdirSync(folder);
  symlinkSync(join(shipped, "sentinel-sidecar"), join(folder, "sentinel-sidecar"));
  const notePid = 'require("fs").writeFileSync(__dirname + "/pid", String(process.pid));';
  writeFileSync(join(folder, "sidecar.cjs"), notePid + (script ?? replaying.join("")));
  return folder;
}
