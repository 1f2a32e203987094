// Starts real servers on loopback, and ends them with the test file.
const assert = require("node:assert/strict");
const { execFile, spawn } = require("node:child_process");
const { once } = require("node:events");
const { mkdirSync } = require("node:fs");
const { createServer } = require("node:net");
const { after } = require("node:test");
const { setTimeout: sleep } = require("node:timers/promises");
const { promisify } = require("node:util");

const run = promisify(execFile);
const children = [];

mkdirSync(process.env.SENTINEL_BRIDGE_HOME, { recursive: true });
after(() => {
  for (const child of children) child.kill("SIGKILL");
});

async function eventually(action) {
  for (let tries = 0; !(await action().catch(() => false)); tries++) {
    assert.ok(tries < 400, `never came true: ${action}`);
    await sleep(50);
  }
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return String(port);
}

const redisSays = async (port, ...command) => (await run("redis-cli", ["-p", port, ...command])).stdout;

async function startRedis(port, ...more) {
  const options = { stdio: "ignore", cwd: process.env.SENTINEL_BRIDGE_HOME };
  const redis = spawn("redis-server", ["--bind", "127.0.0.1", "--port", port, "--save", "", ...more], options);
  children.push(redis);
  await eventually(async () => (await redisSays(port, "PING")).includes("PONG"));
  return redis;
}

module.exports = { children, eventually, freePort, redisSays, run, startRedis };
