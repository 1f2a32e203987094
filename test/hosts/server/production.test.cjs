// Follows docs/production.md, with a sandbox for the Network.
const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { mkdirSync, readFileSync, symlinkSync, writeFileSync } = require("node:fs");
const { resolve } = require("node:path");
const { test } = require("node:test");
const { startSandbox } = require("sentinel-bridge/sandbox");
const { SentinelServerClient } = require("sentinel-bridge/server");
const { opensslDevice } = require("../../support/openssl-device.cjs");
const { children, eventually, freePort, run, startRedis } = require("./servers.cjs");

const cwd = process.env.SENTINEL_BRIDGE_HOME;
const page = readFileSync("docs/production.md", "utf8");
const samples = (kind) =>
  [...page.matchAll(new RegExp(`^\`\`\`${kind}\\n(.*?)^\`\`\``, "gms"))].map(([, code]) => code);
const [startCommand, countCommand] = samples("sh");

/** Puts ours in the place of the page's, each of which must be there. */
function filledIn(text, values) {
  return Object.entries(values).reduce((sofar, [theirs, ours]) => {
    assert.ok(sofar.includes(theirs), `the page has no ${theirs}`);
    return sofar.replaceAll(theirs, ours);
  }, text);
}

async function startGate(port, settings) {
  writeFileSync(`${cwd}/gate.env`, settings);
  const command = filledIn(startCommand, { "/var/lib/sentinel-gate": `data --port ${port}` });
  const gate = spawn("bash", ["-c", `exec ${command}`], { cwd, env: { PATH: process.env.PATH } });
  children.push(gate);
  await eventually(async () => (await fetch(`http://127.0.0.1:${port}/health`)).ok);
  return gate;
}

/** Returns a function that posts through it, as a player at some loopback address. */
async function startNginx(gatePort) {
  const port = await freePort();
  const certificate = "req -x509 -newkey rsa:2048 -nodes -keyout gate.key -out gate.crt -subj /CN=localhost";
  await run("openssl", certificate.split(" "), { cwd });
  const server = filledIn(samples("nginx")[0], { 443: `127.0.0.1:${port}`, ":8080": `:${gatePort}`, "/etc/ssl": cwd });
  const folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${cwd};`);
  const http = `access_log off; ${folders.join(" ")} ${server}`;
  writeFileSync(`${cwd}/nginx.conf`, `daemon off; master_process off; pid ${cwd}/pid; events {} http { ${http} }`);
  children.push(spawn("/usr/sbin/nginx", ["-e", "stderr", "-c", `${cwd}/nginx.conf`], { stdio: "inherit" }));
  const curl = ["-sS", "-4", "--noproxy", "*", "--cacert", `${cwd}/gate.crt`, "--interface"];
  const post = async (path, body = {}, from = "127.0.0.2") => {
    const { stdout } = await run("curl", [
      ...curl,
      from,
      "-d",
      JSON.stringify(body),
      `https://localhost:${port}${path}`,
    ]);
    return JSON.parse(stdout);
  };
  await eventually(() => post("/challenge", {}, "127.0.0.9"));
  return post;
}

test("keys, a proxy, Redis, shadow mode and then enforcement", async (context) => {
  const sandbox = await startSandbox({ port: 0 });
  context.after(() => sandbox.close());
  const { url: baseUrl, publisherId, gameId } = sandbox;
  const scopes = /with the scopes ([^.]*)/.exec(page)[1].match(/\w+:\w+/g);
  const apiKey = sandbox.addApiKey(publisherId, scopes);
  const network = new SentinelServerClient({ baseUrl, apiKey, gameId });
  const [honest, cheat] = [opensslDevice(), opensslDevice()];
  for (const device of [honest, cheat]) await network.registerSimulatedDevice({ ...device, publisherId });
  await network.createBan({ deviceId: cheat.deviceId, banType: "cheat", scope: "game", reasonCode: "aimbot" });

  const [port, redisPort] = [await freePort(), await freePort()];
  await startRedis(redisPort);
  mkdirSync(`${cwd}/node_modules/.bin`, { recursive: true });
  symlinkSync(resolve("dist/lib/cli/main.js"), `${cwd}/node_modules/.bin/sentinel-bridge`);
  const settings = filledIn(
    `${samples("ini").join("")}SENTINEL_BASE_URL=${baseUrl}\nSENTINEL_REQUESTS_PER_MINUTE=6\n`,
    {
      ":6379": `:${redisPort}`,
      sni_your_key: apiKey,
      your_publisher: publisherId,
      your_game: gameId,
      your_first_secret: `${"a/+".repeat(14)}a=`,
      your_second_secret: `${"b/+".repeat(14)}b=`,
    },
  );
  const shadow = await startGate(port, settings);
  const post = await startNginx(port);
  const signIn = async (device) => post("/sign-in", { ...(await post("/challenge")), check: device.check() });

  const sessions = [await signIn(honest), await signIn(cheat)];
  assert.deepEqual(
    sessions.map(({ allowed }) => allowed),
    [true, true],
  );
  await eventually(async () => (await post("/challenge")).reason === "rate_limited");
  assert.ok((await post("/challenge", {}, "127.0.0.3")).challenge, "another player shares that limit");
  shadow.kill();
  await once(shadow, "exit");
  assert.match((await run("bash", ["-ec", countCommand], { cwd })).stdout, /^ *1 banned\n$/);

  await startGate(port, filledIn(settings, { "=shadow": "=enforce" }));
  const resumed = await Promise.all(sessions.map(({ token }) => post("/resume", { token })));
  assert.deepEqual(
    resumed.map(({ allowed, reason }) => [allowed, reason]),
    [
      [true, "ok"],
      [false, "banned"],
    ],
  );
});
