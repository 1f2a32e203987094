import { cleanText } from "./arguments";
import { SentinelError } from "./errors";
import type { DeviceInfo, UsbId } from "./types";
import { cleanUsbIds, formatUsbId, type UsbIdList } from "./usb-ids";

export interface SelectionOptions {
  /** Use the dongle at this path, from `devices()`. After a replug it is found again by its serial number. */
  devicePath?: string | undefined;
  /** Use the dongle with this serial number. Unlike a path, that stays the same from run to run. */
  serialNumber?: string | undefined;
  /** The USB ids that count as a dongle. Default: `239a:cafe`. */
  usbIds?: UsbIdList | undefined;
}

/** Which of the plugged-in dongles to use. */
export class Selection {
  readonly usbIds: readonly UsbId[];
  readonly path: string | undefined;
  #serialNumber: string | undefined;
  #followSerial: boolean;

  constructor(options: SelectionOptions) {
    this.usbIds = cleanUsbIds(options.usbIds);
    this.path = cleanText("devicePath", options.devicePath);
    this.#serialNumber = cleanText("serialNumber", options.serialNumber);
    this.#followSerial = this.#serialNumber !== undefined;
  }

  /** Picks from `devices`, or throws `NO_DEVICE`. */
  choose(devices: readonly DeviceInfo[]): DeviceInfo {
    const serial = this.#serialNumber;
    const candidates = serial ? devices.filter((device) => sameText(device.serialNumber, serial)) : devices;
    const path = this.path;
    const atPath = path ? candidates.find((device) => sameText(device.path, path)) : candidates[0];
    const chosen = atPath ?? (this.#followSerial && candidates.length === 1 ? candidates[0] : undefined);
    if (!chosen) throw this.#notFound(devices.length);
    if (path && !serial && chosen.serialNumber.trim()) {
      // The system reuses paths, so a dongle chosen by path is pinned to its serial number from now on.
      this.#serialNumber = chosen.serialNumber.trim();
      this.#followSerial = true;
    }
    // Some firmware gives every unit one serial number. Once a twin is seen, only the path tells them apart.
    if (devices.some((device) => device !== chosen && device.serialNumber === chosen.serialNumber)) {
      this.#followSerial = false;
    }
    return chosen;
  }

  #notFound(others: number): SentinelError {
    const which = [
      this.path ? ` at ${JSON.stringify(this.path)}` : "",
      this.#serialNumber ? ` with serial number ${JSON.stringify(this.#serialNumber)}` : "",
    ].join("");
    const remedy = others > 0 ? `Plug it in, or choose one of the ${others} that are present.` : "Plug it in.";
    const ids = this.usbIds.map(formatUsbId).join(", ");
    return new SentinelError("NO_DEVICE", `No SentinelID dongle (USB id ${ids}) was found${which}. ${remedy}`);
  }
}

/** For a dongle with several vendor interfaces: that fact, and the way out. */
export function ambiguityOf({
  path,
  otherInterfaces,
}: Pick<DeviceInfo, "path" | "otherInterfaces">): string | undefined {
  if (!otherInterfaces) return undefined;
  return `It has several vendor interfaces, and nothing tells which one signs. This is ${path}; if it stays silent, set the device path (devicePath, --device) to ${otherInterfaces.join(" or ")}.`;
}

function sameText(a: string, b: string): boolean {
  return a.trim().toLowerCase() === b.toLowerCase();
}
