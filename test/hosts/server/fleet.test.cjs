const assert = require("node:assert/strict");
const { execFileSync, fork, spawn } = require("node:child_process");
const { once } = require("node:events");
const { existsSync } = require("node:fs");
const { join } = require("node:path");
const { after, before, test } = require("node:test");
const { setTimeout: sleep } = require("node:timers/promises");
const { startSandbox } = require("sentinel-bridge/sandbox");
const { SentinelServerClient } = require("sentinel-bridge/server");
const { opensslDevice } = require("../../support/openssl-device.cjs");

const socket = join(process.env.SENTINEL_BRIDGE_HOME, "redis.sock");
const device = opensslDevice();
let sandbox;
let redis;
let gates;

async function ask(gate, ...calls) {
  gate.send(calls);
  return (await once(gate, "message"))[0];
}

const issue = async (gate) => (await ask(gate, ["issueChallenge"]))[0].challenge;

before(async () => {
  sandbox = await startSandbox({ port: 0 });
  const network = { baseUrl: sandbox.url, apiKey: sandbox.apiKey, gameId: sandbox.gameId };
  await new SentinelServerClient(network).registerSimulatedDevice({ ...device, publisherId: sandbox.publisherId });
  redis = spawn("redis-server", ["--port", "0", "--unixsocket", socket, "--save", ""], { stdio: "ignore" });
  while (!existsSync(socket)) await sleep(10);
  gates = ["ioredis", "redis"].map((library) =>
    fork(join(__dirname, "gate-process.cjs"), [JSON.stringify({ library, socket, network })], { execArgv: [] }),
  );
  await Promise.all(gates.map((gate) => once(gate, "message")));
});

after(() => {
  for (const child of [...gates, redis]) child.kill("SIGKILL");
  return sandbox.close();
});

test("of 100 simultaneous uses of one challenge, in two processes, one is admitted", async () => {
  for (const issuer of [...gates, ...gates]) {
    const challenge = await issue(issuer);
    // Each use has a sound check of its own, so only the challenge can refuse it.
    const batches = gates.map(() => Array.from({ length: 50 }, () => ["admit", { challenge, check: device.check() }]));
    const verdicts = (await Promise.all(gates.map((gate, index) => ask(gate, ...batches[index])))).flat();
    assert.deepEqual(verdicts.map(({ reason }) => reason).sort(), [...Array(99).fill("bad_challenge"), "ok"]);
  }
});

test("a challenge and a token from one process are good in the other, and a challenge expires in Redis", async () => {
  for (const [first, second] of [gates, gates.toReversed()]) {
    const challenge = await issue(first);
    const ttl = Number(execFileSync("redis-cli", ["-s", socket, "TTL", `sentinel-bridge:challenge:${challenge}`]));
    assert.ok(ttl > 0 && ttl <= 300, `its time to live is ${ttl}`);
    const [{ token }] = await ask(second, ["admit", { challenge, check: device.check() }]);
    assert.equal((await ask(first, ["resume", token]))[0].verified, true);
  }
});

test("without Redis nobody is admitted, even when failing open", async () => {
  const challenge = await issue(gates[0]);
  redis.kill("SIGKILL");
  await once(redis, "exit");
  const verdicts = await Promise.all(gates.map((gate) => ask(gate, ["admit", { challenge, check: device.check() }])));
  assert.deepEqual(
    verdicts.flat().map(({ allowed, reason }) => [allowed, reason]),
    Array(2).fill([false, "server_error"]),
  );
});
