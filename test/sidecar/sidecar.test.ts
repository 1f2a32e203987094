// The built bundle, as a child process.
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { Builder } from "flatbuffers";
import { SidecarChild } from "../../plugin/ts/sidecar/child";
import { decodeFrame, encodeFrame } from "../../plugin/ts/sidecar/codec";
import { FrameSplitter } from "../../plugin/ts/sidecar/frame-splitter";
import * as protocol from "../../plugin/ts/sidecar/generated/protocol";
import { loadIdentity } from "../../plugin/ts/simulator";
import { SIDECAR, startNode, until, withUsb } from "../support/processes";
import { verifies } from "../support/signature.cjs";

const { CancelT, CheckT, ControlSimulatorT, DiagnoseT, HelloT, ListDevicesT, PingT, ShutdownT } = protocol;
const { ErrorCode, Message, SimulatorAction } = protocol;

const children = [];
afterEach(() => Promise.all(children.splice(0).map((child) => child.close())));

function launch(command = {}) {
  const sidecar = new SidecarChild({ args: [SIDECAR], env: withUsb(), ...command });
  children.push(sidecar);
  const events = [];
  sidecar.on("event", (event) => events.push(event));
  const outcome = (message) =>
    sidecar.request(message).then(
      (reply) => reply.constructor.name,
      (error) => error.code,
    );
  const control = (action, value = 0, times = 0) =>
    outcome(new ControlSimulatorT(SimulatorAction[action], value, times));
  return Object.assign(sidecar, { events, outcome, control });
}

async function simulated(settings = {}) {
  const sidecar = launch();
  await sidecar.hello({ simulate: true, ...settings });
  return sidecar;
}

/** Every frame in a process's stdout, which must hold nothing else. */
function framesOf({ bytes }) {
  const splitter = new FrameSplitter();
  const frames = [...splitter.push(bytes)].map(decodeFrame);
  expect(splitter.midFrame).toBe(false);
  return frames;
}

test("a check gives the six fields, and the same as JSON, with a signature that verifies", async () => {
  const { json, ...fields } = await (await simulated()).request(new CheckT(" 出版社 ", 'a"b'));
  const check = JSON.parse(json);
  expect(verifies(check, loadIdentity().publicKeyPem)).toBe(true);
  expect(fields).toEqual({
    deviceId: loadIdentity().deviceId,
    payloadB64: check.payload_b64,
    sigB64: check.sig_b64,
    alg: "ES256",
    publisherId: "出版社",
    gameId: 'a"b',
  });
});

describe("the handshake", () => {
  test("must come first, and once", async () => {
    const sidecar = launch();
    expect(await sidecar.outcome(new CheckT("p", "g"))).toBe("PROTOCOL_ERROR");
    expect(await sidecar.hello()).toEqual({
      protocolVersion: 1,
      packageVersion: require("../../package.json").version,
      simulated: false,
    });
    expect(await sidecar.outcome(new HelloT(1))).toBe("PROTOCOL_ERROR");
  });

  test("ends the sidecar when the versions differ", async () => {
    const sidecar = launch();
    expect(await sidecar.outcome(new HelloT(2))).toBe("VERSION_MISMATCH");
    expect(await sidecar.exited).toBe(1);
  });

  test("carries the USB ids and the chosen dongle", async () => {
    const other = { vendorId: 1, productId: 2 };
    const sidecar = launch({ env: withUsb({ dongles: [{}, other, { ...other, serialNumber: "chosen" }] }) });
    await sidecar.hello({ usbIds: " 3:4, 0x1:0x2,", serialNumber: "chosen" });
    expect((await sidecar.request(new ListDevicesT())).devices).toMatchObject([other, other]);
    expect((await sidecar.request(new CheckT("p", "g"))).deviceId).toBe("chosen");
    expect(await sidecar.request(new DiagnoseT())).toMatchObject({ ok: true, findings: [{ kind: "ready" }] });
    expect(await sidecar.control("UNPLUG")).toBe("INVALID_ARGUMENT");
  });
});

test("requests overlap: others are answered while a check hangs, and it can be cancelled", async () => {
  const sidecar = await simulated({ timeoutMs: 60_000 });
  await sidecar.control("SET_SILENT", 1);
  const check = sidecar.outcome(new CheckT("p", "g"));
  const checkId = sidecar.lastId;
  expect(await sidecar.outcome(new PingT())).toBe("PongT");
  expect(await sidecar.outcome(new ListDevicesT())).toBe("DeviceListT");
  expect(await sidecar.outcome(new CheckT("", "g"))).toBe("INVALID_ARGUMENT");
  expect(await sidecar.outcome(new CancelT(checkId))).toBe("DoneT");
  expect(await check).toBe("CANCELLED");
  expect(await sidecar.outcome(new CancelT(checkId))).toBe("DoneT");
});

test("a flood of checks gets one reply each", async () => {
  const sidecar = await simulated();
  await sidecar.control("SET_SILENT", 1);
  const outcomes = Array.from({ length: 300 }, () => sidecar.outcome(new CheckT("p", "g")));
  expect(await sidecar.outcome(new ShutdownT())).toBe("DoneT");
  expect(await Promise.all(outcomes)).toEqual([...Array(257).fill("CANCELLED"), ...Array(43).fill("QUEUE_FULL")]);
  expect(await sidecar.exited).toBe(0);
});

test("the simulator's controls work over the protocol", async () => {
  const sidecar = await simulated({ watchDevices: true });
  const check = (timeoutMs = 0) => sidecar.outcome(new CheckT("p", "g", timeoutMs));
  await until(() => sidecar.events.length === 2);
  await sidecar.control("FAIL_WITH", ErrorCode.PROVISION_DENIED, 1);
  expect([await check(), await check()]).toEqual(["PROVISION_DENIED", "CheckResultT"]);
  await sidecar.control("SET_LATENCY", 60_000);
  expect(await check(50)).toBe("TIMEOUT");
  await sidecar.control("UNPLUG");
  expect(await check()).toBe("NO_DEVICE");
  await sidecar.control("REPLUG");
  await sidecar.control("RESET");
  expect(await check()).toBe("CheckResultT");
  expect(await sidecar.outcome(new ControlSimulatorT(99))).toBe("INVALID_ARGUMENT");
  expect(sidecar.events.map((event) => event.constructor.name)).toEqual(["LogT", "AttachedT", "RemovedT", "AttachedT"]);
});

test("the bundle alone runs the simulator, and names the missing file for USB", async () => {
  const alone = join(process.env.SENTINEL_BRIDGE_HOME, "sidecar.cjs");
  copyFileSync(SIDECAR, alone);
  const [simulator, usb] = [1, 2].map(() => launch({ args: [alone], env: process.env }));
  await Promise.all([simulator.hello({ simulate: true }), usb.hello({ watchDevices: true })]);
  expect(await simulator.outcome(new CheckT("p", "g"))).toBe("CheckResultT");
  expect(await usb.outcome(new CheckT("p", "g"))).toBe("HID_UNAVAILABLE");
  await until(() => usb.events.length > 0);
  expect(usb.events).toEqual([{ level: protocol.LogLevel.WARNING, message: expect.stringContaining("node-hid.node") }]);
});

describe("stdio", () => {
  const hello = encodeFrame(1, new HelloT(1));

  test("frames may come a byte at a time, and a library's chatter stays off stdout", async () => {
    const { child, done } = startNode([SIDECAR], withUsb({ chatter: "chatter" }));
    for (const byte of Buffer.concat([hello, encodeFrame(2, new ListDevicesT()), encodeFrame(3, new ShutdownT())])) {
      await new Promise((resolve) => child.stdin.write(Buffer.of(byte), () => setTimeout(resolve, 1)));
    }
    const result = await done;
    expect(framesOf(result).map(({ type }) => Message[type])).toEqual(["Welcome", "DeviceList", "Done"]);
    expect(result).toMatchObject({ status: 0, stderr: "chatter\n" });
  });

  test.each([
    ["an unknown type", 200, true],
    ["no type", Message.NONE, false],
    ["a type but no body", Message.Check, false],
    ["a reply's type", Message.Pong, true],
  ])("a message with %s gets an error reply, and the sidecar goes on", async (_, type, hasBody) => {
    const builder = new Builder();
    const frame = protocol.Frame.createFrame(builder, 9, type, hasBody ? new PingT().pack(builder) : 0);
    protocol.Frame.finishSizePrefixedFrameBuffer(builder, frame);
    const { child, done } = startNode([SIDECAR]);
    child.stdin.end(Buffer.concat([hello, builder.asUint8Array(), encodeFrame(10, new PingT())]));
    expect(framesOf(await done).slice(1)).toMatchObject([
      { id: 9, message: { code: ErrorCode.PROTOCOL_ERROR } },
      { id: 10, type: Message.Pong },
    ]);
  });

  test.each([
    ["a 4 GB size", Buffer.from("ffffffff", "hex"), "limit is 65536"],
    ["text", Buffer.from("hello?\n"), "limit is 65536"],
    ["rubbish of a possible size", Buffer.from("08000000ffffffffffffffff", "hex"), "SNTB"],
  ])("%s gets a last error frame and a clean exit, with stdin still open", async (_, bytes, cause) => {
    const { child, done } = startNode([SIDECAR]);
    child.stdin.write(Buffer.concat([hello, bytes]));
    const result = await done;
    expect(framesOf(result)).toMatchObject([
      { id: 1 },
      { id: 0, message: { message: expect.stringContaining(cause) } },
    ]);
    expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(/^[^\n]*PROTOCOL_ERROR[^\n]*\n$/) });
  });

  test("input that ends in mid-frame is reported", async () => {
    const { child, done } = startNode([SIDECAR]);
    child.stdin.end(hello.subarray(0, 10));
    expect(await done).toMatchObject({ status: 1, stderr: expect.stringContaining("middle") });
  });

  test.each([
    ["in mid-check", { silent: true }, "request received", { status: 0 }],
    ["with a write stuck in the dongle", { stuck: true }, "stuck", { status: process.platform === "win32" ? 1 : null }],
  ])("EOF ends the sidecar %s", async (_, dongle, sign, expected) => {
    const { child, output, done } = startNode([SIDECAR], withUsb({ dongles: [dongle] }));
    child.stdin.write(Buffer.concat([hello, encodeFrame(2, new CheckT("p", "g", 600_000))]));
    await until(() => output.stderr.includes(sign));
    child.stdin.end();
    const result = await done;
    expect(result).toMatchObject(expected);
    expect(framesOf(result)[1]).toMatchObject({ id: 2, message: { code: ErrorCode.CANCELLED } });
  });

  test("Shutdown ends the sidecar with a write stuck in the dongle", async () => {
    const { child, output, done } = startNode([SIDECAR], withUsb({ dongles: [{ stuck: true }] }));
    child.stdin.write(Buffer.concat([hello, encodeFrame(2, new CheckT("p", "g", 600_000))]));
    await until(() => output.stderr.includes("stuck"));
    child.stdin.write(encodeFrame(3, new ShutdownT()));
    expect(framesOf(await done).at(-1)).toMatchObject({ id: 3, type: Message.Done });
  });

  test("a USB call that stays stuck ends the sidecar, so that its host starts another", async () => {
    const sidecar = launch({ env: withUsb({ dongles: [{ stuck: true }] }) });
    await sidecar.hello({ timeoutMs: 1000 });
    let outcome = "TIMEOUT";
    while (outcome === "TIMEOUT") outcome = await sidecar.outcome(new CheckT("p", "g"));
    expect(outcome).toBe("HID_UNAVAILABLE");
    await sidecar.exited;
    expect(sidecar.stderr).toContain("has not returned");
  });

  // On Windows, Node's writes to a pipe block.
  (process.platform === "win32" ? test.skip : test)("EOF ends the sidecar when nobody reads its replies", async () => {
    const { child } = startNode([SIDECAR]);
    child.stdout.pause();
    child.stdin.end(Buffer.concat([hello, ...Array(20_000).fill(encodeFrame(2, new PingT()))]));
    await until(() => child.exitCode !== null);
    child.stdout.resume();
    expect(child.exitCode).toBe(0);
  });

  test("a closed stdout ends the sidecar", async () => {
    const { child, done } = startNode([SIDECAR]);
    child.stdout.destroy();
    child.stdin.write(hello);
    expect(await done).toMatchObject({ status: 0, stderr: "" });
  });
});
