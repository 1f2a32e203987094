// The replaying dongle: test/support/fake-hidraw.c, preloaded into the sidecars as they ship.
import { copyFileSync, cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { REMEMBERED_PAYLOADS } from "../plugin/ts/core/reply";
import { requestReports } from "../plugin/ts/core/reports";
import { SimulatedDongle, temporaryIdentity } from "../plugin/ts/simulator";
import { FakeHidraw } from "../test/support/fake-hidraw.cjs";

export type Runtime = "small" | "node";

/** Where prepare.sh has put things. */
export const BUILD = resolve("build/bench");

export const scratch = mkdtempSync(join(tmpdir(), "sentinel-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
process.env.SENTINEL_BRIDGE_HOME = scratch;

/** The variables that put a process on a bus with one dongle, which answers at once with the simulator's replies. */
export const REPLAYING = replayingBus();

export function shippedFolder(runtime: Runtime): string {
  return join(BUILD, "shipped", runtime);
}

/** A client refuses a payload that it has just seen, so the recording is a loop longer than its memory. */
function replayingBus(): Record<"LD_PRELOAD" | "FAKE_HIDRAW", string> {
  const dongle = new SimulatedDongle({ identity: temporaryIdentity() });
  const reports: Uint8Array[] = [];
  for (let count = 0; count < 2 * REMEMBERED_PAYLOADS; count++) {
    for (const report of requestReports("pub", "game")) dongle.receive(report.subarray(1));
    for (let report = dongle.nextReport(); report; report = dongle.nextReport()) reports.push(report);
  }
  const bus = new FakeHidraw(scratch);
  bus.plug({ replies: Buffer.concat(reports) });
  copyFileSync(join(BUILD, "libudev.so.1"), join(scratch, "libudev.so.1"));
  return { LD_PRELOAD: join(scratch, "libudev.so.1"), FAKE_HIDRAW: bus.folder };
}

/** A sidecar folder whose executable is a shell script. It writes its process id to the file "pid" there. */
export function scriptedSidecar(name: string, command: string): string {
  const folder = join(scratch, name);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "sentinel-sidecar"), `#!/bin/sh\necho $$ >'${folder}/pid'\n${command}\n`, { mode: 0o755 });
  return folder;
}

/** The shipped sidecar with the replaying dongle. The library would not pass on LD_PRELOAD, so a script sets it. */
export function replayingSidecar(runtime: Runtime = "small"): string {
  const variables = Object.entries(REPLAYING).map(([name, value]) => `${name}='${value}'`);
  const executable = join(shippedFolder(runtime), "sentinel-sidecar");
  const name = `replaying-${runtime}`;
  cpSync(shippedFolder(runtime), join(scratch, name), { recursive: true, filter: (path) => path !== executable });
  return scriptedSidecar(name, `${variables.join(" ")} exec '${executable}' "$@"`);
}
