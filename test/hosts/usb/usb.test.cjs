// Runs inside the guest that run.sh boots. The guest is slow, so time-outs are generous and nothing is timed.
const assert = require("node:assert/strict");
const { fork } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const { join } = require("node:path");
const { afterEach, beforeEach, test } = require("node:test");
const { SentinelClient, SentinelDevice } = require("../../../dist/lib");
const { SidecarChild } = require("../../../dist/lib/sidecar/child");
const { CheckT, DiagnoseT } = require("../../../dist/lib/sidecar/generated/protocol");
const { payloadOf } = require("../../support/wire.cjs");
const {
  ROOT,
  timeoutMs,
  assertGenuine,
  cli,
  gadget,
  plug,
  reaching,
  run,
  sidecar,
  unplug,
  until,
} = require("./rig.cjs");

let client;
beforeEach(() => {
  client = new SentinelClient({ timeoutMs });
});
afterEach(() => client.close());

require("./mishaps.cjs");

test("both APIs list the dongle", async () => {
  const info = {
    path: "/dev/hidraw0",
    vendorId: 0x239a,
    productId: 0xcafe,
    serialNumber: "GADGET-1",
    product: "SentinelID",
  };
  assert.deepEqual(SentinelDevice.enumerate(), [info]);
  assert.deepEqual(await client.devices(), [info]);
});

test("the blocking API gets a check, and the dongle sees 63-byte reports", async () => {
  const device = SentinelDevice.openFirst();
  assertGenuine(device.requestCheck("pub", "game", { timeoutMs }));
  device.close();
  assert.equal((await gadget("seen")).reportLength, 63);
});

test("the async API gets a check for long ids, through BUSY", async () => {
  await gadget("control", "failWith", "BUSY", 2);
  assertGenuine(await client.requestCheck("出".repeat(85), "g".repeat(256)));
});

test("a dongle's error reaches the caller", async () => {
  await gadget("control", "failWith", "PROVISION_DENIED");
  await assert.rejects(client.requestCheck("p", "g"), { code: "PROVISION_DENIED" });
});

test("the sidecar gets a check, and exits on EOF in the middle of the next", async () => {
  const child = await sidecar();
  assertGenuine(await child.check());
  await gadget("control", "setSilent", true);
  const [check] = await reaching(child.check);
  await child.close();
  await assert.rejects(check, { code: "CANCELLED" });
});

test("the C example gets a check, with no node on its PATH", async () => {
  const example = join(ROOT, "build/linux-x64/examples/native-host/native-host");
  const { stdout, stderr } = await run(example, ["/run/sidecar"], { env: { ...process.env, PATH: "" } });
  assert.match(stderr, /signed/);
  assertGenuine(JSON.parse(stdout));
});

test("the demo uses the dongle", async () => {
  const { status, stdout } = await cli(["demo"]);
  assert.match(stdout, /Found one at \/dev\/hidraw0.*Using the real dongle.*sig_b64/s);
  assert.equal(status, 0);
});

test("the example launcher waits for the dongle, and then shares it with its game", async (t) => {
  const server = fork(join(ROOT, "examples/game-server/server.mjs"), {
    env: { ...process.env, PORT: "0" },
    execArgv: [],
    silent: true,
  });
  t.after(() => server.kill());
  const env = { ...process.env, GAME_SERVER: String(await once(server.stdout, "data")) };
  await unplug();
  const launcher = fork(join(ROOT, "examples/launcher/launcher.mjs"), { env, execArgv: [], silent: true });
  let story = "";
  for (const stream of [launcher.stdout, launcher.stderr])
    stream.on("data", (text) => {
      story += text;
    });
  await until(() => story);
  await plug();
  await once(launcher, "close");
  assert.match(story, /plug in your dongle.*"SentinelID" is plugged in.*signed in.*Game: checked/s);
});

test("an unplug and a replug are reported, and checks resume", async () => {
  await once(client, "attached");
  const removed = once(client, "removed");
  assertGenuine(await client.requestCheck("p", "g"));
  await unplug();
  await removed;
  const attached = once(client, "attached");
  await assert.rejects(client.requestCheck("p", "g"), { code: "NO_DEVICE" });
  await plug();
  await attached;
  assertGenuine(await client.requestCheck("p", "g"));
});

test("the sidecar hears of an unplug and a replug in a container, where udev's events do not reach", async () => {
  const container = ["unshare", "--net", "--pid", "--mount", "--fork", "--kill-child"];
  const child = await sidecar({ watchDevices: true }, container);
  for (const [index, step] of [() => {}, unplug, plug].entries()) {
    await step();
    await until(() => child.events.length > index);
  }
  assertGenuine(await child.check());
  await child.close();
  assert.deepEqual(child.events, ["AttachedT", "RemovedT", "AttachedT"]);
});

test("an unplug in mid-reply is DISCONNECTED in both APIs", async () => {
  await client.requestCheck("p", "g");
  await gadget("unplugAfter", 2);
  await assert.rejects(client.requestCheck("p", "g"), { code: "DISCONNECTED" });
  await unplug();
  await plug();
  assertGenuine(await client.requestCheck("p", "g"));
  const device = SentinelDevice.openFirst();
  device.requestCheck("p", "g", { timeoutMs });
  await gadget("unplugAfter", 2);
  assert.throws(() => device.requestCheck("p", "g", { timeoutMs }), { code: "DISCONNECTED" });
  device.close();
  await unplug();
});

test("a user without permission is told so, and given the rule", async () => {
  const nobody = { uid: 65534, gid: 65534 };
  const check = await cli(["check", "--publisher-id", "p", "--game-id", "g", "--timeout", `${timeoutMs}`], nobody);
  assert.match(check.stderr, /^PERMISSION_DENIED: /);
  const { findings } = JSON.parse((await cli(["doctor", "--json"], nobody)).stdout);
  assert.equal(findings[0].kind, "no_permission");
  assert.match(findings[0].fix, /ATTRS\{idVendor\}=="239a"/);
  const child = await sidecar({}, ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"]);
  assert.deepEqual({ ...(await child.request(new DiagnoseT())).findings[0] }, findings[0]);
  await child.close();
});

test("udev applies the shipped rule to the dongle", async () => {
  const tags = async () => (await run("udevadm", ["test", "/sys/class/hidraw/hidraw0"])).stdout;
  assert.doesNotMatch(await tags(), /uaccess/);
  fs.cpSync(join(ROOT, "plugin/udev"), "/run/udev/rules.d", { recursive: true });
  assert.match(await tags(), /TAGS=.*:uaccess:/);
  fs.rmSync("/run/udev", { recursive: true });
});

test("two programs at once never share a payload", async () => {
  const child = await sidecar();
  const { requests } = await gadget("seen");
  const both = Array.from({ length: 10 }, () => [child.check(), client.requestCheck("p", "g")]);
  const checks = await Promise.all(both.flat());
  await child.close();
  checks.forEach(assertGenuine);
  assert.equal(new Set(checks.map((check) => payloadOf(check).jti)).size, 20);
  assert.ok((await gadget("seen")).requests >= requests + 20);
});

test("a program in mid-check holds the dongle, and its crash hands over neither lock nor reply", async () => {
  const child = await sidecar();
  await child.check();
  await client.requestCheck("p", "g");
  await gadget("control", "setLatency", timeoutMs);
  await reaching(child.check);
  assert.equal((await client.diagnose()).findings[0].kind, "in_use");
  assert.throws(() => SentinelDevice.openFirst().requestCheck("p", "g", { timeoutMs: 200 }), { code: "DEVICE_IN_USE" });

  child.process.kill("SIGKILL");
  await child.exited;
  const [check] = await reaching(() => client.requestCheck("p", "g"));
  const { requests } = await gadget("seen");
  await gadget("control", "setLatency", 0);
  assertGenuine(await check);
  assert.ok((await gadget("seen")).requests > requests, "the reply to the dead program's request was not taken");
});

test("a device with the other USB id is pointed out, and works once it is configured", async () => {
  await unplug();
  await plug(0x2e8a, 0x000a);
  assert.equal((await client.diagnose()).findings[0].kind, "other_usb_id");
  const configured = new SentinelClient({ usbIds: ["2e8a:000a"], timeoutMs });
  assertGenuine(await configured.requestCheck("p", "g"));
  await configured.close();
  await unplug();
});

test("a missing system library is named, and the simulator works without it", async () => {
  // The system has libusb, so a copy of node-hid is made to ask for a version that it lacks.
  const copy = "/tmp/no-libusb";
  fs.cpSync(join(ROOT, "dist/sidecar"), copy, { recursive: true });
  const binding = fs.readFileSync(join(ROOT, "node_modules/node-hid/prebuilds/HID_hidraw-linux-x64/node-napi-v4.node"));
  binding.write("9", binding.indexOf("libusb-1.0.so.0") + 14);
  fs.writeFileSync(join(copy, "node-hid.node"), binding);
  for (const simulate of [false, true]) {
    const child = new SidecarChild({ args: [join(copy, "sidecar.cjs")] });
    await child.hello({ simulate, timeoutMs });
    const check = child.request(new CheckT("p", "g"));
    if (simulate) assertGenuine(JSON.parse((await check).json));
    else await assert.rejects(check, { code: "HID_UNAVAILABLE", message: /libusb-1\.0\.so\.9, which is missing/ });
    await child.close();
  }
});
