// Data goes to stdout and messages to stderr.
import type { DeviceInfo } from "../core/types";
import { formatUsbId } from "../core/usb-ids";

/** Devices and arguments supply text. Its control characters are shown, not obeyed by the terminal. */
function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, escaped);
}

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value));
}

export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function deviceLine(device: DeviceInfo): string {
  const columns = [device.path, formatUsbId(device), device.serialNumber || "-", device.product || "-"];
  return columns.join("  ").replace(/\n/g, escaped);
}
