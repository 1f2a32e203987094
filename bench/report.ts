import { cpus } from "node:os";

export function percentile(samples: readonly number[], percent: number): number {
  const sorted = [...samples].sort((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor((sorted.length * percent) / 100))] ?? Number.NaN;
}

export function median(samples: readonly number[]): number {
  return percentile(samples, 50);
}

export function heading(title: string): void {
  console.log(`\n${title} (${cpus().length} × ${cpus()[0]?.model.trim()}, ${process.platform})`);
}

/** Prints one figure, and whether it is within `atMost`. A miss is reported, not failed: timing depends on the machine. */
export function figure(name: string, value: number, unit: string, atMost?: number): void {
  const verdict =
    atMost === undefined ? "" : `target ≤ ${Number(atMost.toPrecision(3))}: ${value <= atMost ? "met" : "MISSED"}`;
  const digits = value >= 1000 || Number.isInteger(value) ? value.toFixed(0) : value.toPrecision(3);
  console.log(`  ${name.padEnd(50)}${digits.padStart(9)} ${unit.padEnd(6)}${verdict}`.trimEnd());
}
