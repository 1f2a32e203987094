// The streams, and each ending in docs/sidecar-protocol.md.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { closeSync, constants, openSync, readFileSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { Builder } from "flatbuffers";
import { encodeFrame } from "../../../plugin/ts/sidecar/codec";
import * as protocol from "../../../plugin/ts/sidecar/generated/protocol";
import { start, until } from "../../support/processes";
import { ARGS, environment, framesOf, PROGRAM, startRaw, useSidecars } from "../../support/sidecar-under-test";

const { CancelT, CheckT, ControlSimulatorT, DiagnoseT, ErrorCode, HelloT, ListDevicesT, Message, PingT, ShutdownT } =
  protocol;
const launch = useSidecars();
/** On Windows, Node's writes to a pipe block, and a job object does the work of watching the parent. */
const posixTest = process.platform === "win32" ? test.skip : test;
const hello = encodeFrame(1, new HelloT(1));

test("frames may come a byte at a time", async () => {
  const { child, done } = startRaw();
  for (const byte of Buffer.concat([hello, encodeFrame(2, new ListDevicesT()), encodeFrame(3, new ShutdownT())])) {
    await new Promise((resolve) => child.stdin.write(Buffer.of(byte), () => setTimeout(resolve, 1)));
  }
  const result = await done;
  expect(framesOf(result).map(({ type }) => Message[type])).toEqual(["Welcome", "DeviceList", "Done"]);
  expect(result).toMatchObject({ status: 0, stderr: "" });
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
  const { child, done } = startRaw();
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
  const { child, done } = startRaw();
  child.stdin.write(Buffer.concat([hello, bytes]));
  const result = await done;
  expect(framesOf(result)).toMatchObject([{ id: 1 }, { id: 0, message: { message: expect.stringContaining(cause) } }]);
  expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(/^[^\n]*PROTOCOL_ERROR[^\n]*\n$/) });
});

test("input that ends in mid-frame is reported", async () => {
  const { child, done } = startRaw();
  child.stdin.end(hello.subarray(0, 10));
  expect(await done).toMatchObject({ status: 1, stderr: expect.stringContaining("middle") });
});

test.each([
  ["in mid-check", { silent: true }, "request received"],
  ["with a write stuck in the dongle", { stuck: true }, "stuck"],
])("EOF ends the sidecar %s", async (_, dongle, sign) => {
  const { child, output, done } = startRaw([dongle]);
  child.stdin.write(Buffer.concat([hello, encodeFrame(2, new CheckT("p", "g", 600_000))]));
  await until(() => output.stderr.includes(sign));
  child.stdin.end();
  const result = await done;
  // Node can leave a stuck call behind only by killing itself.
  if (!dongle.stuck) expect(result.status).toBe(0);
  expect(framesOf(result)[1]).toMatchObject({ id: 2, message: { code: ErrorCode.CANCELLED } });
});

test("Shutdown ends the sidecar with a write stuck in the dongle", async () => {
  const { child, output, done } = startRaw([{ stuck: true }]);
  child.stdin.write(Buffer.concat([hello, encodeFrame(2, new CheckT("p", "g", 600_000))]));
  await until(() => output.stderr.includes("stuck"));
  child.stdin.write(encodeFrame(3, new ShutdownT()));
  expect(framesOf(await done).at(-1)).toMatchObject({ id: 3, type: Message.Done });
});

test("a USB call that stays stuck ends the sidecar, so that its host starts another", async () => {
  const sidecar = launch([{ stuck: true }]);
  await sidecar.hello({ timeoutMs: 1000 });
  let outcome = "TIMEOUT";
  while (outcome === "TIMEOUT") outcome = await sidecar.outcome(new CheckT("p", "g"));
  expect(outcome).toBe("HID_UNAVAILABLE");
  await sidecar.exited;
  expect(sidecar.stderr).toContain("has not returned");
});

posixTest("EOF ends the sidecar when nobody reads its replies", async () => {
  const fifo = join(process.env.SENTINEL_BRIDGE_HOME, "unread");
  execFileSync("mkfifo", [fifo]);
  const ours = openSync(fifo, constants.O_RDWR | constants.O_NONBLOCK);
  // The pipe is full from the start, so the first reply is already stuck.
  expect(() => {
    for (;;) writeSync(ours, Buffer.alloc(4096));
  }).toThrow("EAGAIN");
  const its = openSync(fifo, "w");
  const child = spawn(PROGRAM, ARGS, { env: environment(), stdio: ["pipe", its, "inherit"] });
  child.stdin.end(Buffer.concat([hello, encodeFrame(2, new PingT())]));
  await until(() => child.exitCode !== null).finally(() => [ours, its].forEach(closeSync));
  expect(child.exitCode).toBe(0);
});

test("a closed stdout ends the sidecar", async () => {
  const { child, done } = startRaw();
  child.stdout.destroy();
  child.stdin.write(hello);
  expect(await done).toMatchObject({ status: 0, stderr: "" });
});

test("a ping is answered while a write is stuck in the dongle", async () => {
  const sidecar = launch([{ stuck: true }]);
  await sidecar.hello({ timeoutMs: 600_000 });
  sidecar.outcome(new CheckT("p", "g"));
  await until(() => sidecar.stderr.includes("stuck"));
  expect(await sidecar.outcome(new PingT())).toBe("PongT");
});

posixTest("over 8 MiB of unread replies end the sidecar", async () => {
  const { child, output } = startRaw();
  child.stdout.pause();
  // Each diagnosis quotes the path.
  const longPath = encodeFrame(1, new HelloT(1, false, false, 0, "x".repeat(60_000)));
  child.stdin.write(Buffer.concat([longPath, ...Array(160).fill(encodeFrame(2, new DiagnoseT()))]));
  await until(() => child.exitCode !== null && child.stderr.readableEnded);
  child.stdout.resume();
  expect([child.exitCode, output.stderr]).toEqual([1, expect.stringContaining("QUEUE_FULL")]);
});

posixTest("the end of its parent ends the sidecar, though its stdin stays open", async () => {
  const parent = `
    const [program, ...args] = process.argv.slice(1);
    require("node:child_process").spawn(program, args, { stdio: [3, "inherit", "inherit"] });
    setInterval(() => {}, 1000);`;
  const options = { env: environment(), stdio: ["pipe", "pipe", "pipe", "pipe"] };
  const { child, output } = start(process.execPath, ["-e", parent, "--", PROGRAM, ...ARGS], options);
  child.stdio[3].write(hello);
  await until(() => output.bytes.length > 0);
  child.kill("SIGKILL");
  await until(() => child.stdout.readableEnded);
});

test("files serve as well as pipes", () => {
  const [input, output] = ["in", "out"].map((name) => join(process.env.SENTINEL_BRIDGE_HOME, name));
  writeFileSync(input, Buffer.concat([hello, ...Array(1000).fill(encodeFrame(2, new PingT()))]));
  const stdio = [openSync(input, "r"), openSync(output, "w"), "inherit"];
  expect(spawnSync(PROGRAM, ARGS, { env: environment(), stdio }).status).toBe(0);
  expect(framesOf({ bytes: readFileSync(output) })).toHaveLength(1001);
});

test("whatever is done to its input, the sidecar prints only frames and ends in good order", async () => {
  const requests = [
    new CheckT("p", "g"),
    new CheckT("出版社", "g".repeat(200), 5),
    new CancelT(1),
    new ListDevicesT(),
    new DiagnoseT(),
    new PingT(),
    new HelloT(1),
    ...[0, 1, 2, 3, 4, 5].map((action) => new ControlSimulatorT(action, 1, 1)),
  ];
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 2, size: "max" });
  const frames = fc.array(
    fc.tuple(fc.constantFrom(...requests), fc.oneof({ arbitrary: fc.constant([]), weight: 4 }, damage)),
    { minLength: 5, maxLength: 40, size: "max" },
  );
  const statuses = new Set();
  await fc.assert(
    fc.asyncProperty(fc.boolean(), damage, frames, async (simulate, helloDamage, rest) => {
      const first = [new HelloT(1, simulate, true, 100, "", "", "239a:cafe"), helloDamage.slice(1)];
      const { child, done } = startRaw([{}]);
      for (const [id, [message, changes]] of [first, ...rest].entries()) {
        const frame = encodeFrame(id, message);
        for (const [at, byte] of changes) frame[at % frame.length] = byte;
        await new Promise((resolve) => child.stdin.write(frame, () => setTimeout(resolve, 1)));
      }
      child.stdin.end();
      const result = await done;
      framesOf(result);
      statuses.add(result.status);
      const refusal = /^sentinel-bridge sidecar: (PROTOCOL_ERROR|VERSION_MISMATCH): .*\n$/;
      expect(result).toMatchObject(
        result.stderr ? { status: 1, stderr: expect.stringMatching(refusal) } : { status: 0 },
      );
    }),
    { numRuns: Number(process.env.SENTINEL_TEST_FUZZ_RUNS ?? 20) },
  );
  expect(statuses).toEqual(new Set([0, 1]));
}, 600_000);
