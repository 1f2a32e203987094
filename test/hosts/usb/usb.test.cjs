// Runs inside the guest that run.sh boots. The guest is slow, so time-outs are generous and nothing is timed.
const assert = require("node:assert/strict");
const { execFile, fork } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const { join } = require("node:path");
const { after, afterEach, before, beforeEach, test } = require("node:test");
const { setTimeout: sleep } = require("node:timers/promises");
const { SentinelClient, SentinelDevice } = require("../../../dist/lib");
const { SidecarChild } = require("../../../dist/lib/sidecar/child");
const { CheckT } = require("../../../dist/lib/sidecar/generated/protocol");
const { verifies } = require("../../support/signature.cjs");
const { payloadOf } = require("../../support/wire.cjs");

const ROOT = join(__dirname, "../../..");
const timeoutMs = 60_000;
const gadgetProcess = fork(join(__dirname, "gadget.cjs"), { execArgv: [] });
let publicKeyPem;
let client;

async function gadget(...command) {
  if (command.length > 0) gadgetProcess.send(command);
  return (await once(gadgetProcess, "message"))[0].result;
}

async function until(condition) {
  for (const deadline = Date.now() + timeoutMs; !(await condition()); await sleep(20)) {
    assert.ok(Date.now() < deadline, `never came true: ${condition}`);
  }
}

const hidraw = () => fs.readdirSync("/dev").find((name) => name.startsWith("hidraw"));

async function unplug() {
  await gadget("unplug");
  await until(() => !hidraw());
}

async function plug(...usbId) {
  await gadget("plug", ...usbId);
  await until(hidraw);
}

function run(program, args, options = {}) {
  return new Promise((resolve) =>
    execFile(program, args, options, (error, stdout, stderr) => resolve({ status: error?.code ?? 0, stdout, stderr })),
  );
}

const cli = (args, options) => run("node", [join(ROOT, "dist/lib/cli/main.js"), ...args], options);
const assertGenuine = (check) => assert.ok(verifies(check, publicKeyPem), "the signature verifies");

/** The sidecar folder that engines ship, whose Node is not the one that runs these tests. */
async function sidecar() {
  const child = new SidecarChild({ runtime: "/run/sidecar/sentinel-sidecar", args: ["/run/sidecar/sidecar.cjs"] });
  await child.hello({ timeoutMs });
  return Object.assign(child, { check: async () => JSON.parse((await child.request(new CheckT("p", "g"))).json) });
}

/** Resolves, to the check's promise in an array, once its request has reached the dongle. */
async function reaching(startCheck) {
  const { requests } = await gadget("seen");
  const check = startCheck();
  check.catch(() => {});
  await until(async () => (await gadget("seen")).requests > requests);
  return [check];
}

before(async () => {
  publicKeyPem = await gadget();
});
beforeEach(async () => {
  if (!hidraw()) await plug();
  await gadget("control", "reset");
  client = new SentinelClient({ timeoutMs });
});
afterEach(() => client.close());
after(() => gadgetProcess.disconnect());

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
