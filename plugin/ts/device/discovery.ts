import type { Device } from "node-hid";
import type { DeviceInfo, UsbId } from "../core/types";
import { sameUsbId } from "../core/usb-ids";
import { loadError } from "./hid-errors";
import type { NodeHid } from "./node-hid";

const FIRST_VENDOR_USAGE_PAGE = 0xff00;

export function scanBlocking(hid: NodeHid, usbIds: readonly UsbId[]): DeviceInfo[] {
  const id = onlyOne(usbIds);
  try {
    return dongles(id ? hid.devices(id.vendorId, id.productId) : hid.devices(), usbIds);
  } catch (error) {
    return failScan(error);
  }
}

export async function scan(hid: NodeHid, usbIds: readonly UsbId[]): Promise<DeviceInfo[]> {
  const id = onlyOne(usbIds);
  const entries = id ? hid.devicesAsync(id.vendorId, id.productId) : hid.devicesAsync();
  return dongles(await entries.catch(failScan), usbIds);
}

function failScan(error: unknown): never {
  throw loadError(error);
}

/** Given one id to filter by, hidapi skips reading the strings of every other device. */
function onlyOne(usbIds: readonly UsbId[]): UsbId | undefined {
  return usbIds.length === 1 ? usbIds[0] : undefined;
}

/** hidapi lists a device once for each usage. This keeps one entry a dongle, in a stable order. */
function dongles(entries: readonly Device[], usbIds: readonly UsbId[]): DeviceInfo[] {
  const matching = entries.filter((entry) => usbIds.some((id) => sameUsbId(id, entry)));
  const hasVendorTwin = (entry: Device): boolean =>
    matching.some(
      (other) => isVendorPage(other) && sameUsbId(other, entry) && other.serialNumber === entry.serialNumber,
    );

  const byPath = new Map<string, DeviceInfo>();
  for (const entry of matching) {
    const { path, vendorId, productId, serialNumber = "", product = "" } = entry;
    if (path && (isVendorPage(entry) || !hasVendorTwin(entry))) {
      byPath.set(path, { path, vendorId, productId, serialNumber, product });
    }
  }
  // Hobby boards share the dongle's USB id, so a device with the vendor usage page goes before one without.
  const vendorPaths = new Set(matching.filter(isVendorPage).map((entry) => entry.path));
  const rank = (device: DeviceInfo): number => (vendorPaths.has(device.path) ? 0 : 1);
  return [...byPath.values()].sort(
    (a, b) => rank(a) - rank(b) || a.path.length - b.path.length || (a.path < b.path ? -1 : 1),
  );
}

function isVendorPage(entry: Device): boolean {
  return (entry.usagePage ?? 0) >= FIRST_VENDOR_USAGE_PAGE;
}
