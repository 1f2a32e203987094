// The error codes are the same in every language, and in the docs.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ERROR_CODES } from "../../plugin/ts";
import { DONGLE_ERRORS } from "../../plugin/ts/core/errors";
import { ROOT } from "../support/processes";

// biome-ignore format: two runs of numbers
const RELEASED = {
  BUSY: 0x01, BAD_STATE: 0x10, PAYLOAD_TOO_LARGE: 0x11, RATE_LIMIT: 0x30, ATECC_FAIL: 0x40, PROVISION_DENIED: 0xe0, UNKNOWN_CMD: 0xff,
  NO_DEVICE: 0x100, PERMISSION_DENIED: 0x101, DEVICE_IN_USE: 0x102, DISCONNECTED: 0x103, TIMEOUT: 0x104, CANCELLED: 0x105,
  PROTOCOL_ERROR: 0x106, DEVICE_ERROR: 0x107, INVALID_ARGUMENT: 0x108, QUEUE_FULL: 0x109, HID_UNAVAILABLE: 0x10a,
  SIDECAR_UNAVAILABLE: 0x10b, VERSION_MISMATCH: 0x10c,
};
const OF_THE_DONGLE = Object.fromEntries(Object.entries(RELEASED).filter(([, number]) => number < 0x100));
const GDSCRIPT = "bindings/godot/addons/sentinel_bridge/sentinel_errors.gd";

const matches = (path, pattern) => [...readFileSync(join(ROOT, path), "utf8").matchAll(pattern)];
const capitals = (name) => name.replace(/(?<=[a-z])(?=[A-Z])/g, "_").toUpperCase();
const numbered = (path, pattern) =>
  Object.fromEntries(matches(path, pattern).map(([, name, number]) => [capitals(name), Number(number)]));

test.each([
  ["plugin/protocol/sentinel_bridge.fbs", /(\w+) = (0x\w+)/g],
  ["plugin/native/include/sentinel_bridge.h", /SENTINEL_ERROR_(\w+) = (0x\w+)/g],
  ["bindings/unity/Runtime/Core/SentinelErrorCode.cs", /(\w+) = (0x\w+)/g],
  ["docs/errors.md", /^\| `(\w+)` \| (0x\w+)/gm],
])("%s has the names and numbers", (path, pattern) => {
  expect(numbered(path, pattern)).toEqual(RELEASED);
});

test("TypeScript and GDScript have the names, and the dongle's bytes", () => {
  expect(ERROR_CODES).toEqual(Object.keys(RELEASED));
  expect(matches(GDSCRIPT, /const (\w+): String = "\1"/g).map(([, name]) => name)).toEqual(Object.keys(RELEASED));
  expect(DONGLE_ERRORS).toEqual(OF_THE_DONGLE);
  expect(numbered(GDSCRIPT, /(\w+): (0x\w+)/g)).toEqual(OF_THE_DONGLE);
});
