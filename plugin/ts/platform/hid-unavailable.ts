import { messageOf, SentinelError } from "../core/errors";

const LIBRARY_PACKAGES: Record<string, string> = {
  libusb: "libusb-1.0-0 on Debian and Ubuntu, libusb1 on Fedora, libusb on Arch",
  libudev: "libudev1 on Debian and Ubuntu, systemd-libs on Fedora and Arch",
};

/** The native `part` that reaches USB failed to load, or to scan. */
export function hidUnavailable(part: "node-hid" | "hidapi", cause: unknown): SentinelError {
  const text = messageOf(cause);
  // The first wording is glibc's, the second musl's.
  const missing = /([\w.+-]+\.so[\d.]*): cannot open shared object|loading shared library ([\w.+-]+)/.exec(text);
  const library = missing?.[1] ?? missing?.[2];
  const packages = LIBRARY_PACKAGES[/^[a-z]+/.exec(library ?? "")?.[0] ?? ""];
  const message = library
    ? `USB access needs the system library ${library}, which is missing. Install it${packages ? ` (${packages})` : ""}.`
    : `USB access is unavailable because ${part} failed: ${text.split("\n")[0]}. Reinstall the program.`;
  return new SentinelError("HID_UNAVAILABLE", `${message} The simulator works without it.`, { cause });
}
