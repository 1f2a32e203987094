// What only the Node sidecar has to get right.
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { CheckT, ListDevicesT, LogLevel } from "../../plugin/ts/sidecar/generated/protocol";
import { SIDECAR, until, withUsb } from "../support/processes";
import { useSidecars } from "../support/sidecar-under-test";

const launch = useSidecars();

test("the bundle alone runs the simulator, and names the missing file for USB", async () => {
  const alone = join(process.env.SENTINEL_BRIDGE_HOME, "sidecar.cjs");
  copyFileSync(SIDECAR, alone);
  const [simulator, usb] = [1, 2].map(() => launch([], { args: [alone], env: process.env }));
  await Promise.all([simulator.hello({ simulate: true }), usb.hello({ watchDevices: true })]);
  expect(await simulator.outcome(new CheckT("p", "g"))).toBe("CheckResultT");
  expect(await usb.outcome(new CheckT("p", "g"))).toBe("HID_UNAVAILABLE");
  await until(() => usb.events.length > 0);
  expect(usb.events).toEqual([{ level: LogLevel.WARNING, message: expect.stringContaining("node-hid.node") }]);
});

test("a library's chatter stays off stdout", async () => {
  const sidecar = launch([], { env: withUsb({ chatter: "chatter" }) });
  await sidecar.hello();
  expect(await sidecar.outcome(new ListDevicesT())).toBe("DeviceListT");
  expect([await sidecar.close(), sidecar.stderr]).toEqual([0, "chatter\n"]);
});
