import type { DeviceInfo } from "../core/types";
import { sameUsbId } from "../core/usb-ids";
import type { HidEntry } from "../platform/types";

const FIRST_VENDOR_USAGE_PAGE = 0xff00;

/** hidapi lists a device once for each usage. This keeps one entry a dongle, in a stable order. */
export function dongles(entries: readonly HidEntry[]): DeviceInfo[] {
  const vendorEntries = entries.filter((entry) => (entry.usagePage ?? 0) >= FIRST_VENDOR_USAGE_PAGE);
  const byPath = new Map<string, DeviceInfo>();
  for (const entry of entries) {
    const { path, vendorId, productId, serialNumber = "", product = "" } = entry;
    const kin = vendorEntries.filter((other) => sameUsbId(other, entry) && other.serialNumber === entry.serialNumber);
    if (!path || (kin.length > 0 && !kin.includes(entry))) continue;
    const others = kin.filter((other) => other.path !== path && !hasLike(kin, path, other));
    const otherInterfaces = [...new Set(others.flatMap((other) => other.path ?? []))];
    byPath.set(path, {
      path,
      vendorId,
      productId,
      serialNumber,
      product,
      ...(otherInterfaces.length > 0 && { otherInterfaces }),
    });
  }
  // Hobby boards share the dongle's USB id, so a device with the vendor usage page goes before one without.
  const vendorPaths = new Set(vendorEntries.map((entry) => entry.path));
  const rank = (device: DeviceInfo): number => (vendorPaths.has(device.path) ? 0 : 1);
  return [...byPath.values()].sort(
    (a, b) => rank(a) - rank(b) || a.path.length - b.path.length || (a.path < b.path ? -1 : 1),
  );
}

/** Whether `path` has an entry like `other`. Then they are two units that share a serial number, not two interfaces. */
function hasLike(entries: readonly HidEntry[], path: string, other: HidEntry): boolean {
  return entries.some(
    (entry) =>
      entry.path === path &&
      entry.interface !== undefined &&
      entry.interface === other.interface &&
      entry.usagePage === other.usagePage &&
      entry.usage === other.usage,
  );
}
