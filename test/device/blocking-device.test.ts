import { SentinelDevice, TimeoutError } from "../../plugin/ts";
import { until } from "../support/processes";
import { useFakeUsb } from "../support/use-fake-usb";
import { errorReport, payloadOf } from "../support/wire.cjs";

const world = useFakeUsb();
const coded = (code) => expect.objectContaining({ code });

test("the vendor's documented calls work unchanged", () => {
  const dongle = world.usb.plug();
  for (const device of [SentinelDevice.openFirst(), SentinelDevice.open(SentinelDevice.enumerate()[0])]) {
    expect(payloadOf(device.requestCheck("pub", "game")).number).toBe(dongle.requests.length);
    device.close();
  }
  expect(dongle.requests).toEqual(Array(2).fill({ publisher_id: "pub", game_id: "game" }));
  expect(dongle.handles.size).toBe(0);
});

test("with no dongle, opening says so", () => {
  expect(() => SentinelDevice.openFirst()).toThrow(coded("NO_DEVICE"));
  expect(() => SentinelDevice.open({ path: "/fake/gone" })).toThrow(coded("NO_DEVICE"));
  expect(() => SentinelDevice.open(SentinelDevice.enumerate()[0])).toThrow(coded("INVALID_ARGUMENT"));
});

test("it retries, times out and notices an unplug as the async client does", () => {
  const dongle = world.usb.plug();
  dongle.onRequest = (request, number) => {
    if (number < 3) dongle.send([errorReport(0x01)]);
    if (number === 3) dongle.answer(request, number);
  };
  const device = SentinelDevice.openFirst();
  expect(payloadOf(device.requestCheck("p", "g")).number).toBe(3);
  expect(() => device.requestCheck("p", "g", { timeoutMs: 50 })).toThrow(TimeoutError);
  world.usb.unplug(dongle);
  expect(() => device.requestCheck("p", "g")).toThrow(coded("DISCONNECTED"));
  device.close();
});

test("a closed device refuses checks and may be closed again", () => {
  world.usb.plug();
  const device = SentinelDevice.openFirst();
  device.close();
  device.close();
  expect(() => device.requestCheck("p", "g")).toThrow("closed");
});

test("it fails at once, and harms nothing, while this program has an async check under way", async () => {
  const dongle = Object.assign(world.usb.plug(), { onRequest() {} });
  const running = world.client().requestCheck("p", "async");
  await until(() => dongle.requests.length > 0);
  const device = SentinelDevice.openFirst();
  expect(() => device.requestCheck("p", "g")).toThrow("An async check of this program");
  device.close();
  dongle.answer(dongle.requests[0], 1);
  expect(payloadOf(await running).game).toBe("async");
});

test("a scan that fails has a code in both APIs", async () => {
  world.usb.list = () => {
    throw new Error("hidapi not initialized");
  };
  expect(() => SentinelDevice.enumerate()).toThrow(coded("HID_UNAVAILABLE"));
  await expect(world.client().devices()).rejects.toEqual(coded("HID_UNAVAILABLE"));
});
