import { getEventListeners } from "node:events";
import { SentinelError, TimeoutError } from "../../plugin/ts";
import { until } from "../support/processes";
import { useFakeUsb } from "../support/use-fake-usb";
import { answer, payloadOf, replyReports } from "../support/wire.cjs";

const world = useFakeUsb();
const codeOf = (promise) =>
  promise.then(
    () => "ok",
    (error) => (error instanceof SentinelError ? error.code : error),
  );

function silentDongle() {
  return Object.assign(world.usb.plug(), { onRequest() {} });
}

test("a check hands hidapi the documented bytes, with trimmed ids, on a shared handle", async () => {
  const dongle = world.usb.plug();
  expect(await world.client().requestCheck(" p ", "g\n")).toMatchObject({
    publisher_id: "p",
    game_id: "g",
    alg: "ES256",
  });
  expect(dongle.written.map((buffer) => buffer.toString("latin1"))).toEqual([
    '\x00\x03\x03\x00{"publisher_id":"p","game_id":"g"}'.padEnd(64, "\0"),
  ]);
  expect(world.usb.openOptions).toEqual({ nonExclusive: true });
});

test("a bad argument rejects before the dongle is touched", async () => {
  const client = world.client();
  expect(await codeOf(client.requestCheck("sni_key", "g"))).toBe("INVALID_ARGUMENT");
  expect(await codeOf(client.requestCheck("p", "g", { signal: new AbortController() }))).toBe("INVALID_ARGUMENT");
  expect(world.usb.calls).toEqual([]);
});

describe("the queue", () => {
  test("runs checks in order, holds 256 behind the running one, and refuses more", async () => {
    const dongle = world.usb.plug();
    const client = world.client();
    const games = Array.from({ length: 257 }, (_, index) => `g${index}`);
    const checks = games.map((game) => client.requestCheck("p", game));
    await expect(client.requestCheck("p", "extra")).rejects.toMatchObject({
      code: "QUEUE_FULL",
      message: expect.stringContaining("256"),
    });
    expect((await Promise.all(checks)).map((check) => payloadOf(check).game)).toEqual(games);
    expect(dongle.requests.map((request) => request.game_id)).toEqual(games);
    expect(world.usb.calls.filter((call) => call !== "write")).toEqual(["scan", "open"]);
  });

  test("starts a check's clock when it leaves", async () => {
    const dongle = world.usb.plug();
    dongle.onRequest = (request, number) => setTimeout(() => dongle.answer(request, number), number === 1 ? 1200 : 0);
    const client = world.client();
    const checks = [client.requestCheck("p", "slow"), client.requestCheck("p", "next", { timeoutMs: 1000 })];
    expect(await Promise.all(checks.map(codeOf))).toEqual(["ok", "ok"]);
  });

  test("answers on time while a write is stuck in the system", async () => {
    const dongle = world.usb.plug();
    let unblock: () => void;
    dongle.writeBlocker = new Promise((resolve) => {
      unblock = resolve;
    });
    const client = world.client({ timeoutMs: 100 });
    await expect(client.requestCheck("p", "a")).rejects.toBeInstanceOf(TimeoutError);
    await expect(client.requestCheck("p", "b")).rejects.toBeInstanceOf(TimeoutError);
    unblock();
    expect(payloadOf(await client.requestCheck("p", "c", { timeoutMs: 5000 })).game).toBe("c");
  });
});

describe("cancelling", () => {
  test("a waiting check keeps it from the dongle", async () => {
    const dongle = world.usb.plug();
    const client = world.client();
    const controller = new AbortController();
    const checks = [client.requestCheck("p", "a"), client.requestCheck("p", "b", { signal: controller.signal })];
    controller.abort();
    checks.push(client.requestCheck("p", "c", { signal: controller.signal }));
    expect(await Promise.all(checks.map(codeOf))).toEqual(["ok", "CANCELLED", "CANCELLED"]);
    expect(dongle.requests).toHaveLength(1);
  });

  test("a running check keeps its reply from the next caller", async () => {
    const dongle = world.usb.plug();
    const controller = new AbortController();
    dongle.onRequest = (request, number) => {
      controller.abort();
      setTimeout(() => dongle.answer(request, number), 100);
    };
    const client = world.client();
    const first = codeOf(client.requestCheck("p", "first", { signal: controller.signal }));
    expect(payloadOf(await client.requestCheck("p", "second")).game).toBe("second");
    expect(await first).toBe("CANCELLED");
  });

  test("costs a shared signal one listener, and none afterwards", async () => {
    world.usb.plug();
    const client = world.client();
    const { signal } = new AbortController();
    const checks = Array.from({ length: 20 }, () => client.requestCheck("p", "g", { signal }));
    expect(getEventListeners(signal, "abort")).toHaveLength(1);
    await Promise.all(checks);
    expect(getEventListeners(signal, "abort")).toHaveLength(0);
  });
});

test("close cancels every check, and closes the dongle only after reads have stopped", async () => {
  const dongle = silentDongle();
  const client = world.client();
  const checks = [1, 2, 3].map(() => codeOf(client.requestCheck("p", "g")));
  await until(() => dongle.requests.length > 0);
  await Promise.all([client.close(), client.close()]);
  expect(world.usb.calls).toEqual(["scan", "open", "write", "close"]);
  checks.push(codeOf(client.requestCheck("p", "g")), codeOf(client.devices()));
  expect(await Promise.all(checks)).toEqual(Array(5).fill("CANCELLED"));
});

describe("unplugging", () => {
  test("in mid-reply fails the check, and a replug mends the next", async () => {
    const dongle = world.usb.plug();
    dongle.onRequest = (request) => {
      dongle.send(replyReports(answer(request, 1)).slice(0, 2));
      setTimeout(() => world.usb.unplug(dongle), 20);
    };
    const client = world.client();
    expect(await codeOf(client.requestCheck("p", "g"))).toBe("DISCONNECTED");
    expect(await codeOf(client.requestCheck("p", "g"))).toBe("NO_DEVICE");
    world.usb.plug({ serialNumber: "back" });
    expect((await client.requestCheck("p", "g")).device_id).toBe("back");
  });

  test("and replugging between checks goes unnoticed", async () => {
    const dongle = world.usb.plug();
    const client = world.client();
    await client.requestCheck("p", "a");
    world.usb.unplug(dongle);
    world.usb.plug(dongle);
    expect(payloadOf(await client.requestCheck("p", "b")).game).toBe("b");
  });

  test("is not what a read that a signal interrupted means", async () => {
    const dongle = world.usb.plug();
    dongle.onRequest = (request) => {
      dongle.send([new Error("could not read data from device: Interrupted system call")]);
      dongle.answer(request, 1);
    };
    expect(await codeOf(world.client().requestCheck("p", "g"))).toBe("ok");
  });
});

test.each([
  ["Permission denied", "PERMISSION_DENIED"],
  ["(0xE00002E2) (iokit/common) not permitted", "PERMISSION_DENIED"],
  ["(0xE00002C5) (iokit/common) exclusive access and device already open", "DEVICE_IN_USE"],
  ["open_device: (0x00000020) Der Prozess kann nicht auf die Datei zugreifen", "DEVICE_IN_USE"],
  ["No such file or directory", "NO_DEVICE"],
])("an open that fails with %j is %s", async (openError, code) => {
  Object.assign(world.usb.plug(), { openError });
  expect(await codeOf(world.client().requestCheck("p", "g"))).toBe(code);
});

test("no scan runs during a check", async () => {
  const dongle = silentDongle();
  const client = world.client();
  const check = client.requestCheck("p", "g");
  await until(() => dongle.requests.length > 0);
  const devices = client.devices();
  await new Promise((resolve) => setTimeout(resolve, 50));
  expect(world.usb.calls).toEqual(["scan", "open", "write"]);
  dongle.answer(dongle.requests[0], 1);
  await check;
  expect(await devices).toHaveLength(1);
});

test("enumerate, open and close never overlap, even between clients", async () => {
  const clients = [1, 2, 3].map(() => world.client({ devicePath: world.usb.plug().info.path }));
  await Promise.all(clients.flatMap((client) => [client.devices(), client.requestCheck("p", "g")]));
  await Promise.all(clients.map((client) => client.close()));
  expect(world.usb.calls.filter((call) => call === "close")).toHaveLength(3);
  expect(world.usb.overlaps).toBe(0);
});
