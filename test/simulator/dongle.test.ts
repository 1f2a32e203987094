import { inspect } from "node:util";
import { SentinelClient, SentinelDevice } from "../../plugin/ts";
import { DONGLE_ERRORS } from "../../plugin/ts/core/errors";
import { SimulatedDongle, temporaryIdentity } from "../../plugin/ts/simulator";
import { verifies } from "../support/signature.cjs";
import { END, payloadOf, report, START } from "../support/wire.cjs";

const identity = temporaryIdentity();
const request = Buffer.from('{"publisher_id":"p","game_id":"g"}');
let dongle: SimulatedDongle;
let client: SentinelClient;

beforeEach(() => {
  dongle = new SimulatedDongle({ identity });
  client = new SentinelClient({ simulate: dongle });
});
afterEach(() => client.close());

const outcome = (options = {}) =>
  client.requestCheck("p", "g", options).then(
    () => "ok",
    (error) => error.code,
  );

function exchange(...reports) {
  for (const one of reports) dongle.receive(one);
  const replies = [];
  for (let reply = dongle.nextReport(); reply; reply = dongle.nextReport()) replies.push(Buffer.from(reply));
  return replies;
}

describe("on the wire", () => {
  test("it answers the 63 bytes that Linux sends with reports laid out as the table says", () => {
    const replies = exchange(report(START | END, 0, request).subarray(0, 63));
    const last = replies.length - 1;
    expect(replies.map((reply) => [reply.length, ...reply.subarray(0, 3)])).toEqual(
      replies.map((_, index) => [64, 0x03, (index === 0 ? 0x01 : 0) + (index === last ? 0x02 : 0), index]),
    );
    const json = Buffer.concat(replies.map((reply) => reply.subarray(3))).toString();
    const signed = JSON.parse(json.replace(/\0+$/, ""));
    expect(signed).toMatchObject({ device_id: identity.deviceId, alg: "ES256" });
    expect(verifies(signed, identity.publicKeyPem)).toBe(true);
  });

  const flood = Array.from({ length: 80 }, (_, index) => report(index ? 0 : START, index, Buffer.alloc(60, 32)));
  test.each([
    ["an unknown command", [Buffer.from([0x09, 3, 0])], [0x09, 0xff]],
    ["a request with no start", [report(END, 1, request)], [0x03, 0x10]],
    ["a gap in a request", [report(START, 0, request), report(0, 2), report(END, 3)], [0x03, 0x10]],
    ["a request that is not JSON", [report(START | END, 0, [65])], [0x03, 0x10]],
    ["too long a request", flood, [0x03, 0x11]],
  ])("it refuses %s, once", (_, reports, expected) => {
    expect(exchange(...reports).map((reply) => [reply[0], reply[3], reply[1] & 0x04])).toEqual([[...expected, 0x04]]);
  });

  test("it is BUSY while it signs", () => {
    dongle.setLatency(60_000);
    expect(exchange(report(START | END, 0, request), report(START | END, 0, request)).map((reply) => reply[3])).toEqual(
      [1],
    );
  });
});

test("each payload is fresh, as documented, and verifies with OpenSSL, through both APIs", async () => {
  const device = SentinelDevice.openSimulator(dongle);
  const before = Date.now();
  const checks = [];
  for (let count = 0; count < 20; count++)
    checks.push(device.requestCheck("p", "g"), await client.requestCheck("p", "g"));
  for (const check of checks) {
    expect(verifies(check, identity.publicKeyPem)).toBe(true);
    expect(verifies(check, temporaryIdentity().publicKeyPem)).toBe(false);
    const { ts_unix_ms, ...rest } = payloadOf(check);
    expect(ts_unix_ms).toBeGreaterThanOrEqual(before);
    expect(rest).toEqual({
      jti: expect.stringMatching(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/),
      device_fw: "simulator-1",
    });
  }
  expect(new Set(checks.map((check) => payloadOf(check).jti)).size).toBe(40);
});

test("the longest ids fit, however they are escaped", async () => {
  const id = "\x01".repeat(256);
  expect((await client.requestCheck(id, id)).game_id).toBe(id);
});

test("logging a client shows no private key", async () => {
  await outcome();
  expect(inspect([client, dongle.identity], { depth: 9, showHidden: true })).not.toMatch(
    /private|Uint8Array|[\da-f]{64}/i,
  );
});

describe("controls", () => {
  test.each(Object.keys(DONGLE_ERRORS))("failWith %s lasts until it is cleared", async (code) => {
    dongle.failWith(code);
    expect(await outcome({ timeoutMs: 600 })).toBe(code);
    dongle.failWith(null);
    expect(await outcome()).toBe("ok");
  });

  test("failWith takes any byte, and a count", async () => {
    dongle.failWith(0x5a, 1);
    await expect(client.requestCheck("p", "g")).rejects.toMatchObject({ code: "DEVICE_ERROR", errorByte: 0x5a });
    dongle.failWith("BUSY", 2);
    expect(await outcome()).toBe("ok");
  });

  test("silence and latency cause time-outs, and reset ends them", async () => {
    dongle.setSilent(true);
    expect(await outcome({ timeoutMs: 50 })).toBe("TIMEOUT");
    dongle.setSilent(false);
    dongle.setLatency(60_000);
    expect(await outcome({ timeoutMs: 100 })).toBe("TIMEOUT");
    dongle.reset();
    expect(await outcome()).toBe("ok");
  });

  test("unplug and replug reach checks, the device list and listeners", async () => {
    const events = [];
    for (const event of ["attached", "removed"]) client.on(event, () => events.push(event));
    dongle.setLatency(60_000);
    const running = outcome();
    await new Promise((resolve) => setTimeout(resolve, 50));
    dongle.unplug();
    expect([await running, await outcome(), await client.devices()]).toEqual(["DISCONNECTED", "NO_DEVICE", []]);
    dongle.reset();
    expect(await outcome()).toBe("ok");
    expect(events).toEqual(["attached", "removed", "attached"]);
  });

  test("bad values are refused", () => {
    expect(() => dongle.setLatency(-1)).toThrow("latency");
    expect(() => dongle.failWith("TIMEOUT")).toThrow("PROVISION_DENIED");
    expect(() => dongle.failWith(256)).toThrow("byte");
    expect(() => dongle.failWith("BUSY", 0)).toThrow("times");
  });
});
