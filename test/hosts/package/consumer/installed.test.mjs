import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { verify } from "node:crypto";
import { createRequire } from "node:module";
import { test } from "node:test";
import { SentinelClient, SentinelDevice, SentinelError } from "sentinel-bridge";
import { attach } from "sentinel-bridge/embed";
import { startSandbox } from "sentinel-bridge/sandbox";
import { SentinelServerClient } from "sentinel-bridge/server";
import { loadIdentity, SimulatedDongle } from "sentinel-bridge/simulator";

const require = createRequire(import.meta.url);
const command = (...args) => execFileSync("node_modules/.bin/sentinel-bridge", args, { encoding: "utf8" });

function assertGenuine({ payload_b64, sig_b64 }) {
  const [payload, signature] = [payload_b64, sig_b64].map((text) => Buffer.from(text, "base64"));
  assert.ok(verify("sha256", payload, loadIdentity().publicKeyPem, signature));
}

test("import gets a check", async () => {
  assertGenuine(await new SentinelClient({ simulate: new SimulatedDongle() }).requestCheck("p", "g"));
});

test("require gives the same classes", () => {
  assert.equal(require("sentinel-bridge").SentinelError, SentinelError);
  assert.equal(require("sentinel-bridge/simulator").SimulatedDongle, SimulatedDongle);
});

test("node-hid's prebuilt part loads", () => {
  assert.deepEqual(SentinelDevice.enumerate({ usbIds: ["ffff:fffe"] }), []);
});

test("the command gets a check", () => {
  assertGenuine(JSON.parse(command("check", "--simulate", "--publisher-id", "p", "--game-id", "g")));
});

test("the demo finds the sidecar", () => {
  assert.match(command("demo", "--simulate"), /Verified.*Revoke.*Admitted/s);
});

test("the addon is not shipped, and embed says how to get it", () => {
  assert.throws(() => attach(), { code: "SIDECAR_UNAVAILABLE", message: /npm run build:addon/ });
});

test("the sandbox serves its API and its dashboard", async (t) => {
  const sandbox = await startSandbox({ port: 0 });
  t.after(sandbox.close);
  assert.ok((await new SentinelServerClient({ ...sandbox, baseUrl: sandbox.url }).getPolicy()).enforceGame);
  assert.match(await (await fetch(sandbox.dashboardUrl)).text(), /Sentinel sandbox/);
});
