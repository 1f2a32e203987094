// A healthy dongle answers after each mishap, through both runtimes and beside a released program.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { join } = require("node:path");
const { test } = require("node:test");
const { setTimeout: sleep } = require("node:timers/promises");
const { SentinelClient } = require("../../../dist/lib");
const { timeoutMs, assertGenuine, gadget, plug, reaching, sidecar, unplug, until } = require("./rig.cjs");

const SIGNING_MS = 150;
const DEBTS = join(process.env.SENTINEL_BRIDGE_HOME, "backlog");
const SLACK_MS = Number(process.env.SLACK_MS);

const CLIENTS = {
  "the Node module": async () => new SentinelClient({ timeoutMs }),
  "the small sidecar": sidecar,
};
const releasedClient = async () => new (require("/run/released/dist/lib").SentinelClient)({ timeoutMs });

/** Cancels a check whose request the dongle has taken, and lets that signature finish. */
async function cancelOne(client) {
  const controller = new AbortController();
  await gadget("control", "setLatency", timeoutMs);
  const [check] = await reaching(() => client.requestCheck("p", "g", { signal: controller.signal }));
  controller.abort();
  await assert.rejects(check, { code: "CANCELLED" });
  await gadget("control", "setLatency", SIGNING_MS);
}

/** Gets a check in the time, holds it to be the dongle's latest reply, and returns how many requests it took. */
async function checkWithin(client, ms) {
  const before = await gadget("seen");
  const check = await client.requestCheck("p", "g", { timeoutMs: ms + SLACK_MS });
  assertGenuine(check);
  const after = await gadget("seen");
  assert.equal(check.payload_b64, after.signed.at(-1));
  return after.requests - before.requests;
}

for (const [name, start] of Object.entries(CLIENTS)) {
  const mishap = (title, body) =>
    test(`${name}: ${title}`, async () => {
      const client = await start();
      try {
        await client.requestCheck("p", "g");
        await gadget("control", "setLatency", SIGNING_MS);
        await body(client);
      } finally {
        await client.close();
      }
    });

  mishap("an unplug in mid-check, a replug, a cancellation and a long pause leave nothing owed", async (client) => {
    await gadget("control", "setLatency", timeoutMs);
    const [check] = await reaching(() => client.requestCheck("p", "g"));
    await unplug();
    await assert.rejects(check, { code: "DISCONNECTED" });
    await plug();
    await cancelOne(client);
    await sleep(8000);
    assert.equal(await checkWithin(client, 5000), 1);
  });

  mishap("after four RATE_LIMITs, each check takes one request", async (client) => {
    await gadget("control", "failWith", "RATE_LIMIT", 4);
    assert.equal(await checkWithin(client, timeoutMs), 5);
    // The slack in the time-outs would hide a wait for answers that are not coming.
    for (const name of fs.readdirSync(DEBTS)) assert.equal(fs.readFileSync(join(DEBTS, name)).readDoubleLE(16), 0);
    for (let count = 0; count < 6; count++) assert.equal(await checkWithin(client, 1000), 1);
  });

  mishap("a cancellation and then a dropped request do not fail the next check", async (client) => {
    await cancelOne(client);
    await sleep(1000);
    await gadget("dropNext");
    await assert.rejects(client.requestCheck("p", "g", { timeoutMs: 1500 + SLACK_MS }), { code: "TIMEOUT" });
    assert.equal(await checkWithin(client, 1500), 2);
    assert.equal(await checkWithin(client, 1500), 1);
  });

  mishap("a 4 KiB reply outlasts a stall of this event loop, and a 16 KiB one full speed", async (client) => {
    await gadget("replyBytes", 4096);
    await gadget("control", "setLatency", 500);
    const [check] = await reaching(() => client.requestCheck("p", "g"));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500);
    assertGenuine(await check);
    await gadget("replyBytes", 16_384);
    assert.equal(await checkWithin(client, timeoutMs), 1);
  });

  mishap("it takes turns with a released program, and neither takes the other's late reply", async (client) => {
    const released = await releasedClient();
    const checks = await Promise.all(
      [1, 2, 3].flatMap(() => [client, released].map((one) => one.requestCheck("p", "g"))),
    );
    assert.equal(new Set(checks.map((check) => check.payload_b64)).size, 6);
    for (const [first, second] of [
      [released, client],
      [client, released],
    ]) {
      const { signed } = await gadget("seen");
      const controller = new AbortController();
      await gadget("control", "setLatency", timeoutMs);
      const [abandoned] = await reaching(() => first.requestCheck("p", "g", { signal: controller.signal }));
      await assert.rejects(second.requestCheck("p", "g", { timeoutMs: 300 }), { code: "DEVICE_IN_USE" });
      controller.abort();
      await assert.rejects(abandoned, { code: "CANCELLED" });
      const [check] = await reaching(() => second.requestCheck("p", "g"));
      await gadget("control", "setLatency", SIGNING_MS);
      const { payload_b64 } = await check;
      await until(async () => (await gadget("seen")).signed.indexOf(payload_b64) > signed.length);
      await sleep(1000);
    }
    await released.close();
  });
}
