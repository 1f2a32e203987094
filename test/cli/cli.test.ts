import { readFileSync } from "node:fs";
import { join } from "node:path";
import { CLI, cli, ROOT, startNode, until, withUsb } from "../support/processes";
import { verifies } from "../support/signature.cjs";

const ids = ["--publisher-id", "pub", "--game-id", "game"];
const json = async (args, usb = {}) => JSON.parse((await cli(args, usb)).stdout);
const onLinux = process.platform === "linux" ? test : test.skip;
const noLibusb = { loadError: "libusb-1.0.so.0: cannot open shared object file: No such file or directory" };

test.each([[["check", "--simulate"]], [["sim", "payload"]]])(
  "%j prints a check that verifies, without USB",
  async (args) => {
    const { status, stdout, stderr } = await cli([...args, ...ids], noLibusb);
    const check = JSON.parse(stdout);
    const identity = await json(["sim", "identity"]);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    expect(Object.keys(check)).toEqual(["device_id", "payload_b64", "sig_b64", "alg", "publisher_id", "game_id"]);
    expect(identity).toEqual({ device_id: check.device_id, public_key_pem: expect.any(String) });
    expect(verifies(check, identity.public_key_pem)).toBe(true);
  },
);

test("sim reset makes a new device", async () => {
  const before = await json(["sim", "identity"]);
  const after = await json(["sim", "reset"]);
  expect(after.device_id).not.toBe(before.device_id);
  expect(await json(["sim", "identity"])).toEqual(after);
});

test("check --device chooses the dongle", async () => {
  const path = `/fake/z-${process.pid}-chosen-among-two`;
  const dongles = [{}, { path, serialNumber: "chosen" }];
  expect((await json(["check", ...ids, "--device", path], { dongles })).device_id).toBe("chosen");
});

test("a failure is one line on stderr and exit code 1", async () => {
  expect(await cli(["check", ...ids])).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/^NO_DEVICE: .*\n$/),
  });
});

test.each([
  [[], "Usage:"],
  [["chek"], "Did you mean check?"],
  [["sim"], "identity"],
  [["check", "--publisher-id", "p", "--game-id", "--simulate"], "id itself is missing"],
  [["check", "--game-id", "g"], "--publisher-id"],
  [["check", ...ids, "--timeout", "5s"], "whole number"],
  [["check", ...ids, "--timeout", "0"], "above 0"],
  [["check", ...ids, "--usb-id", "cafe"], "vendor:product"],
  [["check", "--publisher-id", " ", "--game-id", "g"], "empty"],
  [["check", "--publisher-id", "sni_secret", "--game-id", "g"], "API key"],
  [["check", ...ids, "--api-key=sni_secret"], "unknown option"],
])("%j is wrong usage", async (args, cause) => {
  const result = await cli(args);
  expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(cause) });
  expect(result.stderr).not.toContain("secret");
});

test.each([
  [[]],
  [["check"]],
  [["devices"]],
  [["doctor"]],
  [["sim", "payload"]],
  [["sandbox"]],
  [["gate"]],
  [["demo"]],
])("%j has help", async (args) => {
  const usage = ["Usage: sentinel-bridge", ...args].join(" ");
  expect(await cli([...args, "--help"])).toMatchObject({ status: 0, stdout: expect.stringContaining(usage) });
});

describe("devices", () => {
  const info = { path: "/fake/a", vendorId: 0x239a, productId: 0xcafe, serialNumber: "S", product: "Evil\x1b[2J\nx" };

  test("lists dongles, and keeps their text from the terminal", async () => {
    expect((await cli(["devices"], { dongles: [info] })).stdout).toBe(
      "/fake/a  239a:cafe  S  Evil\\u001b[2J\\u000ax\n",
    );
    expect(await json(["devices", "--json"], { dongles: [info] })).toEqual([info]);
  });

  test("with none is no failure", async () => {
    expect(await cli(["devices", "--json"])).toMatchObject({ status: 0, stdout: "[]\n" });
  });

  test("--watch prints events until it is stopped", async () => {
    const { child, output, done } = startNode([CLI, "devices", "--watch", "--json"], withUsb({ dongles: [info] }));
    await until(() => output.stdout);
    child.kill("SIGINT");
    expect(JSON.parse((await done).stdout)).toEqual({ event: "attached", device: info });
  });
});

describe("doctor", () => {
  test.each([
    ["ready", { dongles: [{}] }, "is ready"],
    ["no_dongle", {}, "239a:cafe"],
    ["no_permission", { dongles: [{ openError: "Permission denied" }] }, "may not open"],
    ["in_use", { dongles: [{ openError: "(0xE00002C5)" }] }, "Another program"],
    ["missing_library", noLibusb, "libusb-1.0.so.0, which is missing. Install it (libusb-1.0-0"],
    ["other_usb_id", { dongles: [{ vendorId: 0x2e8a, productId: 0x000a }] }, "--usb-id 2e8a:000a"],
  ])("tells %s", async (kind, usb, text) => {
    const ok = kind === "ready";
    expect(await cli(["doctor"], usb)).toMatchObject({ status: ok ? 0 : 1, stdout: expect.stringContaining(text) });
    const diagnosis = await json(["doctor", "--json"], usb);
    expect([diagnosis.ok, diagnosis.findings[0].kind]).toEqual([ok, kind]);
  });

  onLinux("prints the udev rule that ships", async () => {
    const rule = readFileSync(join(ROOT, "plugin/udev/70-sentinel-bridge.rules"), "utf8").trim().split("\n").at(-1);
    const { stdout } = await cli(["doctor"], { dongles: [{ openError: "Permission denied" }] });
    expect(stdout).toContain(`/etc/udev/rules.d/70-sentinel-bridge.rules:\n  ${rule}\n`);
  });

  onLinux("notices a Flatpak", async () => {
    const { stdout } = await startNode([CLI, "doctor"], { ...withUsb(), FLATPAK_ID: "org.example.Game" }).done;
    expect(stdout).toContain("flatpak override --user --device=all org.example.Game");
  });
});

test.each([
  [
    "no dongle",
    {},
    /None is plugged in.*Using the simulator.*Verified.*Admitted.*Admitted.*Refused \(bad_ticket.*Refused \(banned.*Revoke.*Admitted/s,
  ],
  ["no USB library", noLibusb, /libusb.*Using the simulator.*Verified/s],
  [
    "a dongle",
    { dongles: [{ serialNumber: "hardware" }] },
    /Using the real dongle.*"hardware".*Only the Sentinel Network/s,
  ],
])("demo says what it uses with %s", async (_, usb, story) => {
  expect(await cli(["demo"], usb)).toMatchObject({ status: 0, stdout: expect.stringMatching(story) });
});
