// Two gate commands on one Redis and on a cluster, and the docs' recipes against them.
const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { readFileSync } = require("node:fs");
const { after, before, test } = require("node:test");
const { createClient, createCluster } = require("@redis/client");
const { startSandbox } = require("sentinel-bridge/sandbox");
const { RedisChallengeStore, RedisGateStore, SentinelServerClient, SessionGate } = require("sentinel-bridge/server");
const { opensslDevice } = require("../../support/openssl-device.cjs");
const { children, eventually, freePort, redisSays, run, startRedis } = require("./servers.cjs");

const SERVER_KEY = "k".repeat(32);
let sandbox;
let client;

before(async () => {
  sandbox = await startSandbox({ port: 0 });
  client = new SentinelServerClient({ baseUrl: sandbox.url, apiKey: sandbox.apiKey, gameId: sandbox.gameId });
});

after(() => sandbox.close());

async function startGate(redisPort) {
  const env = {
    SENTINEL_BASE_URL: sandbox.url,
    SENTINEL_API_KEY: sandbox.apiKey,
    SENTINEL_PUBLISHER_ID: sandbox.publisherId,
    SENTINEL_GAME_ID: sandbox.gameId,
    SENTINEL_TOKEN_SECRET: "s".repeat(32),
    SENTINEL_SERVER_KEY: SERVER_KEY,
    SENTINEL_WHEN_UNAVAILABLE: "open",
    SENTINEL_REDIS_URL: `redis://127.0.0.1:${redisPort}`,
  };
  const args = ["dist/lib/cli/main.js", "gate", "--json", "--port", "0"];
  const child = spawn(process.execPath, args, { env, stdio: ["ignore", "pipe", "ignore"] });
  children.push(child);
  return JSON.parse(await once(child.stdout, "data")).url;
}

async function ask(gate, path, body = {}) {
  const headers = { authorization: `Bearer ${SERVER_KEY}` };
  return (await fetch(gate + path, { method: "POST", headers, body: JSON.stringify(body) })).json();
}

async function newDevice() {
  const device = opensslDevice();
  await client.registerSimulatedDevice({ ...device, publisherId: sandbox.publisherId });
  return device;
}

const signIn = async (gate, device, challenge = undefined) =>
  ask(gate, "/sign-in", { ...(challenge ?? (await ask(gate, "/challenge"))), check: device.check() });
const ticketFor = async (gate, token) => (await ask(gate, "/ticket", { token, audience: "eu-1" })).ticket;
const reasons = async (verdicts) => (await Promise.all(verdicts)).map(({ reason }) => reason).sort();

async function assertTheyShare(gates) {
  for (const [one, other] of [gates, gates.toReversed()]) {
    const device = await newDevice();
    const challenge = await ask(one, "/challenge");
    const { token } = await signIn(other, device, challenge);
    assert.equal((await signIn(one, device, challenge)).reason, "bad_challenge");
    const verify = (ticket) => (gate) => ask(gate, "/verify", { ticket, audience: "eu-1" });
    assert.equal((await verify(await ticketFor(one, token))(other)).deviceId, device.deviceId);
    assert.deepEqual(await reasons(gates.map(verify(await ticketFor(one, token)))), ["bad_ticket", "ok"]);
    const { banId } = await ask(one, "/bans", { deviceId: device.deviceId, reason: "aimbot" });
    assert.equal((await ask(other, "/resume", { token })).reason, "banned");
    await ask(one, `/bans/${banId}/revoke`);
    assert.equal((await ask(other, "/resume", { token })).reason, "ok");
  }
}

const libraryGate = (store) => new SessionGate({ client, store, tokenSecret: "s".repeat(32), whenUnavailable: "open" });
const admits = async (gate, device) =>
  (await gate.admit({ ...(await gate.issueChallenge()), check: device.check() })).allowed;

test("two gates share challenges, tickets and bans, also after Redis was away", async (context) => {
  const port = await freePort();
  const redis = await startRedis(port);
  const gates = [await startGate(port), await startGate(port)];
  // With no error listener of its own.
  const connection = await createClient({ url: `redis://127.0.0.1:${port}` }).connect();
  context.after(() => connection.destroy());
  const library = libraryGate(new RedisGateStore(connection));
  await assertTheyShare(gates);

  const [player, cheat] = [await newDevice(), await newDevice()];
  const [session, cheating] = [await signIn(gates[1], player), await signIn(gates[1], cheat)];
  redis.kill("SIGKILL");
  await once(redis, "exit");
  assert.equal((await fetch(`${gates[0]}/health`)).status, 503);
  assert.equal((await signIn(gates[0], player)).reason, "server_error");
  assert.equal((await ask(gates[0], "/resume", session)).reason, "ok");
  await ask(gates[0], "/bans", { deviceId: cheat.deviceId, reason: "aimbot" });
  assert.equal((await ask(gates[0], "/resume", cheating)).reason, "banned");

  await startRedis(port);
  for (const gate of gates) await eventually(async () => (await fetch(`${gate}/health`)).ok);
  await eventually(async () => (await ask(gates[1], "/resume", cheating)).reason === "banned");
  await assertTheyShare(gates);
  await eventually(() => admits(library, player));
});

test("so do two on a cluster, which the redis package's createCluster() can use too", async (context) => {
  const ports = [];
  while (ports.length < 3) {
    const port = await freePort();
    await startRedis(
      port,
      "--cluster-enabled",
      "yes",
      "--cluster-port",
      await freePort(),
      "--cluster-config-file",
      `${port}.conf`,
    );
    ports.push(port);
  }
  await run("redis-cli", ["--cluster", "create", ...ports.map((port) => `127.0.0.1:${port}`), "--cluster-yes"]);
  for (const port of ports)
    await eventually(async () => (await redisSays(port, "CLUSTER", "INFO")).includes("state:ok"));
  await assertTheyShare([await startGate(ports[0]), await startGate(ports[1])]);

  const cluster = createCluster({ rootNodes: [{ url: `redis://127.0.0.1:${ports[2]}` }] });
  await cluster.connect();
  context.after(() => cluster.destroy());
  for (const Store of [RedisGateStore, RedisChallengeStore]) {
    assert.equal(await admits(libraryGate(new Store(cluster)), await newDevice()), true);
  }
});

test("the docs' offline check and curl recipe work", async () => {
  const sample = (fence) => readFileSync("docs/game-server.md", "utf8").split(`\`\`\`${fence}\n`)[1].split("```")[0];
  const port = await freePort();
  await startRedis(port);
  const [gate, device] = [await startGate(port), await newDevice()];
  const { token } = await signIn(gate, device);
  const env = {
    PATH: process.env.PATH,
    GATE_URL: gate,
    SENTINEL_SERVER_KEY: SERVER_KEY,
    TICKET: await ticketFor(gate, token),
  };
  const script = `${sample("js offline").replace("https://gate.example.com", gate)} console.log(await deviceOf(process.env.TICKET))`;
  const offline = (TICKET) => run(process.execPath, ["--input-type=module", "-e", script], { env: { ...env, TICKET } });
  assert.equal((await offline(env.TICKET)).stdout, `${device.deviceId}\n`);
  await assert.rejects(offline(token), /ERR_JOSE_ALG_NOT_ALLOWED/);
  const { stdout } = await run("bash", ["-ec", sample("bash")], { env });
  assert.match(stdout, new RegExp(`^{"banId":\\d+}{"banned":\\["${device.deviceId}"\\]}$`));
});
