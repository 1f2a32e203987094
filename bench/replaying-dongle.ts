// Loaded before the shipped sidecar bundle, this takes the place of node-hid's native part with a dongle that answers
// at once from a recording. Everything above that part runs as it does for a player, the device lock included.
import { readFileSync } from "node:fs";

const REPORT_BYTES = 64;
const END = 0x02;
const recording = readFileSync(process.env.SENTINEL_BENCH_RECORDING ?? "");
const nothing = Buffer.alloc(0);
let position = 0;
let owed = 0;

class HIDAsync {
  write = (report: Buffer): number => {
    if ((report[2] ?? 0) & END) owed++;
    return report.length;
  };

  read = (): Buffer => {
    if (owed === 0) return nothing;
    const report = recording.subarray(position, position + REPORT_BYTES);
    position = (position + REPORT_BYTES) % recording.length;
    if ((report[1] ?? 0) & END) owed--;
    return report;
  };

  close = (): void => {};
}

const dlopen = process.dlopen;
process.dlopen = (module, filename, ...rest): void => {
  // The real library is loaded and asked to scan, so that start-up, memory and idle figures include it.
  dlopen(module, filename, ...rest);
  const real = (module as NodeJS.Module).exports;
  if (!real.openAsyncHIDDevice) return;
  const device = { path: `replay-${process.pid}`, vendorId: 0x239a, productId: 0xcafe, usagePage: 0xff00 };
  (module as NodeJS.Module).exports = {
    HIDAsync,
    devicesAsync: (...ids: number[]) => real.devicesAsync(...ids).then(() => [device]),
    openAsyncHIDDevice: async () => new HIDAsync(),
  };
};
