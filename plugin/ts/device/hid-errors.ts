// node-hid reports every failure as a line of text. This file works out the cause.
import { accessSync, constants } from "node:fs";
import { messageOf, SentinelError } from "../core/errors";
import { errnoOf } from "../storage/files";
import { UDEV_RULE_FILE } from "./udev";

const LIBRARY_PACKAGES: Record<string, string> = {
  libusb: "libusb-1.0-0 on Debian and Ubuntu, libusb1 on Fedora, libusb on Arch",
  libudev: "libudev1 on Debian and Ubuntu, systemd-libs on Fedora and Arch",
};

/** node-hid's native part failed to load, or to scan. */
export function loadError(cause: unknown): SentinelError {
  const text = messageOf(cause);
  // The first wording is glibc's, the second musl's.
  const missing = /([\w.+-]+\.so[\d.]*): cannot open shared object|loading shared library ([\w.+-]+)/.exec(text);
  const library = missing?.[1] ?? missing?.[2];
  const packages = LIBRARY_PACKAGES[/^[a-z]+/.exec(library ?? "")?.[0] ?? ""];
  const message = library
    ? `USB access needs the system library ${library}, which is missing. Install it${packages ? ` (${packages})` : ""}.`
    : `USB access is unavailable because node-hid failed: ${text.split("\n")[0]}. Reinstall the program.`;
  return new SentinelError("HID_UNAVAILABLE", `${message} The simulator works without it.`, { cause });
}

// hidapi's text follows the system's language, so numbers are matched where it gives them: Win32 errors and
// IOKit's kIOReturn values. On Linux it gives none, and the file system is asked instead.
const NOT_PERMITTED = /permission denied|not permitted|0xE00002E2|0xE00002C1/i;
const HELD_BY_ANOTHER = /resource busy|exclusive access|0xE00002C5|0x00000020|0x00000005/i;
const GONE = /no such (file|device)|not found|0x00000002|0x00000003|0x0000048F/i;

export function openError(path: string, cause: unknown): SentinelError {
  const text = messageOf(cause);
  if (HELD_BY_ANOTHER.test(text)) return inUse(cause);
  const errno = process.platform === "linux" ? accessErrno(path) : undefined;
  if (NOT_PERMITTED.test(text) || errno === "EACCES" || errno === "EPERM") {
    const remedy =
      process.platform === "linux"
        ? `Copy the udev rule ${UDEV_RULE_FILE}, which comes with this program, to /etc/udev/rules.d/ and replug the dongle.`
        : "Allow this program to use USB devices in the system's privacy settings.";
    return new SentinelError("PERMISSION_DENIED", `This user may not open the dongle at ${path}. ${remedy}`, { cause });
  }
  if (GONE.test(text) || errno === "ENOENT") {
    return new SentinelError("NO_DEVICE", `The dongle at ${path} is not there to open. Plug it in.`, { cause });
  }
  return new SentinelError("DEVICE_ERROR", `The dongle at ${path} did not open: ${text}. Replug it.`, { cause });
}

/** A read or write failed. An unplug shows in no other way. */
export function ioError(cause: unknown): SentinelError {
  const text = messageOf(cause);
  // When Windows refuses a shared open, hidapi opens without access rights, and the first read is denied.
  if (HELD_BY_ANOTHER.test(text)) return inUse(cause);
  return new SentinelError("DISCONNECTED", `The dongle was unplugged or stopped responding (${text}). Replug it.`, {
    cause,
  });
}

/** hidapi does not restart a `poll` that a signal interrupts, and reports it as a read error. */
export function wasInterrupted(cause: unknown): boolean {
  return /interrupted system call/i.test(messageOf(cause));
}

export function inUse(cause?: unknown): SentinelError {
  return new SentinelError("DEVICE_IN_USE", "Another program is using the dongle. Close it, or try again.", { cause });
}

function accessErrno(path: string): string | undefined {
  try {
    accessSync(path, constants.R_OK | constants.W_OK);
    return undefined;
  } catch (error) {
    return errnoOf(error);
  }
}
