import { invalidArgument } from "./errors";
import type { UsbId } from "./types";

/** The pair in the vendor's documentation. */
export const DEFAULT_USB_ID: Readonly<UsbId> = Object.freeze({ vendorId: 0x239a, productId: 0xcafe });

/** The pair that the vendor's C++ client looks for. It is also a generic board id, so it is not a default. */
export const OTHER_USB_ID: Readonly<UsbId> = Object.freeze({ vendorId: 0x2e8a, productId: 0x000a });

/** Pairs of numbers, or text as `lsusb` prints it: `"239a:cafe"`. One text may hold several, with commas between. */
export type UsbIdList = string | readonly (UsbId | string)[];

const USB_ID_TEXT = /^(?:0x)?([0-9a-f]{1,4})\s*:\s*(?:0x)?([0-9a-f]{1,4})$/i;

/** No list, or an empty one, means the default pair. */
export function cleanUsbIds(list: UsbIdList | undefined): UsbId[] {
  if (list === undefined || list === null) return [DEFAULT_USB_ID];
  if (typeof list === "string") return cleanUsbIds(list.split(/[,;\n]/).filter((id) => id.trim() !== ""));
  if (!Array.isArray(list)) throw invalidArgument('usbIds must be an array, such as ["239a:cafe"].');
  return list.length === 0 ? [DEFAULT_USB_ID] : list.map(cleanUsbId);
}

function cleanUsbId(id: UsbId | string): UsbId {
  if (typeof id === "string") {
    const [, vendor, product] = USB_ID_TEXT.exec(id.trim()) ?? [];
    if (vendor && product) return { vendorId: Number.parseInt(vendor, 16), productId: Number.parseInt(product, 16) };
  } else if (isUint16(id?.vendorId) && isUint16(id.productId)) {
    return { vendorId: id.vendorId, productId: id.productId };
  }
  throw invalidArgument(
    "A USB id must be vendor:product in hexadecimal, such as 239a:cafe, or { vendorId, productId } from 0 to 65535.",
  );
}

function isUint16(value: number): boolean {
  return Number.isInteger(value) && value >= 0 && value <= 0xffff;
}

export function sameUsbId(a: UsbId, b: UsbId): boolean {
  return a.vendorId === b.vendorId && a.productId === b.productId;
}

export function formatUsbId({ vendorId, productId }: UsbId): string {
  return [vendorId, productId].map((part) => part.toString(16).padStart(4, "0")).join(":");
}
