import { type DeviceCheckRequest, SentinelClient, SentinelError } from "sentinel-bridge";
import { attach } from "sentinel-bridge/embed";
import { openGate } from "sentinel-bridge/gate";
import { startSandbox } from "sentinel-bridge/sandbox";
import { SentinelServerClient, SessionGate } from "sentinel-bridge/server";
import { SimulatedDongle } from "sentinel-bridge/simulator";

const client = new SentinelClient({ simulate: new SimulatedDongle(), usbIds: ["239a:cafe"] });
client.on("attached", (device) => device.serialNumber.length);
export const check: DeviceCheckRequest = await client.requestCheck("p", "g", { signal: AbortSignal.timeout(1) });
export const retry = (error: unknown) => error instanceof SentinelError && error.code === "BUSY" && error.retryable;
// @ts-expect-error: there is no such event
client.on("plugged", () => {});

export const handle: bigint = attach().handle;
const network = new SentinelServerClient({ apiKey: (await startSandbox()).apiKey });
export const banned: boolean = (await network.deviceCheck(check)).banned;
export const allowed: boolean = (await (await openGate({ dev: true })).gate.verifyTicket("", "eu-1")).allowed;
// @ts-expect-error: failing open or closed has to be chosen
new SessionGate({ client: network, tokenSecret: "" });
