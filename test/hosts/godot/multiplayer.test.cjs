// A headless Godot server and its clients over ENet, with `gate --dev`. run.sh sets the variables.
const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { writeFileSync } = require("node:fs");
const { createServer } = require("node:http");
const { join } = require("node:path");
const { after, before, test } = require("node:test");
const { setTimeout: sleep } = require("node:timers/promises");
const { openGate } = require("../../../dist/lib/gate");
const { SentinelServerClient } = require("../../../dist/lib/server");
const { loadIdentity } = require("../../../dist/lib/simulator");

const { SCRATCH, GODOT_PROJECT, GATE_JSON } = process.env;
const gate = JSON.parse(GATE_JSON);
const STOP_FILE = join(SCRATCH, "stop");
const network = new SentinelServerClient({
  baseUrl: gate.sandbox.url,
  apiKey: gate.sandbox.api_key,
  gameId: gate.game_id,
});
const programs = [];
let server;
let port;

function godot(variables, ...args) {
  const script =
    'source "$PROJECT/scripts/lib/system.sh" && source "$PROJECT/scripts/lib/roots.sh" && cd "$SCRATCH" && in_godot "$@"';
  const command = [
    "godot",
    "--headless",
    "--no-header",
    "--max-fps",
    "60",
    "--path",
    GODOT_PROJECT,
    "-s",
    "peer.gd",
    "--",
    ...args,
  ];
  const child = spawn("bash", ["-c", script, "-", ...command], {
    env: { ...process.env, GATE_URL: gate.url, STOP_FILE, ...variables },
  });
  const program = { output: "", closed: once(child, "close") };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (program.output += text));
  program.prints = async (pattern) => {
    for (const deadline = Date.now() + 90_000; !pattern.test(program.output); await sleep(50)) {
      assert.ok(Date.now() < deadline, `${pattern} never came in:\n${program.output}\nThe server:\n${server.output}`);
    }
  };
  programs.push(program);
  return program;
}

/** A player with a simulated dongle of their own. */
async function player(name) {
  const home = join(SCRATCH, name);
  const identity = loadIdentity(join(home, "simulator-identity.json"));
  await network.registerSimulatedDevice({ ...identity, publisherId: gate.publisher_id });
  const body = JSON.stringify({ deviceId: identity.deviceId, reason: "test" });
  return {
    deviceId: identity.deviceId,
    join: () => godot({ SENTINEL_BRIDGE_HOME: home }, port),
    ban: () =>
      fetch(`${gate.url}/bans`, { method: "POST", headers: { authorization: `Bearer ${gate.server_key}` }, body }),
  };
}

before(async () => {
  server = godot({ SENTINEL_SERVER_KEY: gate.server_key }, "server");
  await server.prints(/port \d+\n/);
  port = /port (\d+)/.exec(server.output)[1];
});

after(() => writeFileSync(STOP_FILE, ""));

test("a clean client is admitted, and is removed once its device is banned", async () => {
  const clean = await player("clean");
  const client = clean.join();
  await client.prints(/peer_connected/);
  await server.prints(new RegExp(`admitted ${clean.deviceId}\npeer_connected`));
  await clean.ban();
  await client.prints(/refused banned: This device is banned\..*server_disconnected/s);
  await server.prints(/refused banned\npeer_disconnected/);
});

test("a banned client is told so, and one with a forged ticket or with none is kept out", async () => {
  const banned = await player("banned");
  await banned.ban();
  server.output = "";
  await banned.join().prints(/refused banned: This device is banned/);
  await godot({}, port, "forged").prints(/told bad_ticket.*server_disconnected/s);
  godot({}, port, "no-ticket");
  await server.prints(/(peer_authentication_failed.*){3}/s);
  assert.doesNotMatch(server.output, /admitted|peer_connected/);
});

test("a player with no dongle is told so, unless the gate is in shadow mode", async (context) => {
  await godot({ NO_DONGLE: "1" }, port).prints(/refused no_dongle: Please plug in.*server_disconnected/s);
  const env = { SENTINEL_MODE: "shadow" };
  const shadow = await openGate({ dev: true, env, dataDir: join(SCRATCH, "shadow"), log() {} });
  const http = createServer(shadow.handler).listen(0, "127.0.0.1");
  context.after(() => http.close() && shadow.close());
  await once(http, "listening");
  const GATE_URL = `http://127.0.0.1:${http.address().port}`;
  const watching = godot({ GATE_URL, SENTINEL_SERVER_KEY: shadow.dev.serverKey }, "server");
  await watching.prints(/port \d+\n/);
  const client = godot({ GATE_URL, NO_DONGLE: "1" }, /port (\d+)/.exec(watching.output)[1]);
  await client.prints(/peer_connected/);
  assert.doesNotMatch(client.output, /refused/);
});

test("every program ends cleanly", async () => {
  writeFileSync(STOP_FILE, "");
  for (const program of programs) {
    assert.deepEqual(await program.closed, [0, null]);
    assert.doesNotMatch(program.output, /SCRIPT ERROR|leaked|still in use/);
  }
});
