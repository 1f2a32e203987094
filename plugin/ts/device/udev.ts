import type { UsbId } from "../core/types";
import { formatUsbId } from "../core/usb-ids";

/** `uaccess` is applied by systemd's 73-seat-late.rules, so the rule must sort before that. */
export const UDEV_RULE_FILE = "70-sentinel-bridge.rules";

/** Rules that give the dongle to whoever is logged in at the computer, one line for each id. */
export function udevRules(usbIds: readonly UsbId[]): string[] {
  return usbIds.map((id) => {
    const [vendor, product] = formatUsbId(id).split(":");
    return `SUBSYSTEM=="hidraw", ATTRS{idVendor}=="${vendor}", ATTRS{idProduct}=="${product}", TAG+="uaccess"`;
  });
}
