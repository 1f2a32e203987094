import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Database } from "node-sqlite3-wasm";
import { startSandbox } from "../../plugin/ts/sandbox";
import { SentinelServerClient } from "../../plugin/ts/server";
import { dashboardOf } from "../support/dashboard";
import { opensslDevice } from "../support/openssl-device.cjs";
import { CLI, cli, startNode, until } from "../support/processes";

const folder = () => join(process.env.SENTINEL_BRIDGE_HOME, "sandbox");
const file = () => join(folder(), "sandbox.sqlite");
const clientOf = ({ url, apiKey }) =>
  new SentinelServerClient({ baseUrl: url, apiKey, gameId: "game_demo", retries: 0 });

function withDatabase(action) {
  mkdirSync(folder(), { recursive: true });
  const database = new Database(file());
  database.exec("PRAGMA locking_mode = EXCLUSIVE");
  try {
    return action(database);
  } finally {
    database.close();
  }
}

const running = [];
afterEach(() => Promise.all(running.splice(0).map(({ child, done }) => child.kill("SIGKILL") && done)));

async function command() {
  const process = startNode([CLI, "sandbox", "--port", "0", "--json"]);
  running.push(process);
  await until(() => process.output.stdout.includes("\n"));
  const info = JSON.parse(process.output.stdout);
  return { ...process, info, client: clientOf({ url: info.url, apiKey: info.api_key }) };
}

test("acknowledged bans and used payloads survive kill -9 in mid-stream, with no manual step", async () => {
  let sandbox = await command();
  expect(Object.keys(sandbox.info)).toEqual(["url", "api_key", "publisher_id", "game_id", "dashboard_url"]);
  const { url, api_key } = sandbox.info;
  expect(
    await cli(["sim", "register", "--api-key", api_key, "--publisher-id", "pub_demo", "--base-url", url]),
  ).toMatchObject({ status: 0 });
  const acknowledged = [];
  for (let round = 1; round <= 3; round++) {
    const check = (await cli(["sim", "payload", "--publisher-id", "pub_demo", "--game-id", "game_demo"])).stdout;
    const { client, child, done } = sandbox;
    const stream = async () => {
      for (;;)
        acknowledged.push(
          (await client.createBan({ deviceId: "d", banType: "cheat", scope: "game", reasonCode: "r" })).banId,
        );
    };
    const streams = Promise.allSettled([stream(), stream()]);
    await until(() => acknowledged.length > 40 * round);
    await client.deviceCheck(check);
    child.kill("SIGKILL");
    await Promise.all([done, streams]);

    sandbox = await command();
    expect(sandbox.info.api_key).toBe(api_key);
    await expect(sandbox.client.deviceCheck(check)).rejects.toMatchObject({ errorCode: "replay_detected" });
    const stored = [];
    for await (const ban of sandbox.client.iterateBans("d", "cheat")) stored.push(ban.banId);
    expect(stored).toEqual(expect.arrayContaining(acknowledged));
  }
});

test("a second sandbox on the same folder or port is refused, and harms nothing", async () => {
  const first = await command();
  expect(await cli(["sandbox", "--port", "0"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("another sandbox"),
  });
  const samePort = ["sandbox", "--port", new URL(first.info.url).port, "--data-dir", `${folder()}2`];
  expect(await cli(samePort)).toMatchObject({ status: 1, stderr: expect.stringContaining("another program") });
  expect((await first.client.getPolicy()).publisherId).toBe("pub_demo");
});

test("old jtis are pruned at a start", async () => {
  const device = opensslDevice();
  const counts = [];
  for (const minutes of [0, 9, 11]) {
    const at = Date.UTC(2030, 0, 1, 0, minutes);
    const sandbox = await startSandbox({ port: 0, now: () => at });
    await clientOf(sandbox).registerSimulatedDevice({ ...device, publisherId: "pub_demo" });
    await clientOf(sandbox).deviceCheck(device.check({ at }));
    await sandbox.close();
    counts.push(withDatabase((database) => database.get("SELECT count(*) AS n FROM used_jtis").n));
  }
  expect(counts).toEqual([1, 2, 2]);
});

test("old jtis are pruned while it runs", async () => {
  const device = opensslDevice();
  const intervals = jest.spyOn(globalThis, "setInterval");
  let now = Date.now();
  const sandbox = await startSandbox({ port: 0, now: () => now });
  const [tick] = intervals.mock.calls.find(([, ms]) => ms === 60_000);
  intervals.mockRestore();
  await clientOf(sandbox).registerSimulatedDevice({ ...device, publisherId: "pub_demo" });
  await clientOf(sandbox).deviceCheck(device.check());
  now += 11 * 60_000;
  tick();
  await sandbox.close();
  expect(withDatabase((database) => database.all("SELECT * FROM used_jtis"))).toEqual([]);
});

function load(format) {
  const sql = readFileSync(join(__dirname, `../fixtures/sandbox-format-${format}.sql`), "utf8");
  withDatabase((database) => database.exec(sql));
}

test("format 2's members, invitations and audit log open whole", async () => {
  load(2);
  const { token, invite } = require("../fixtures/sandbox-format-2.json");
  const sandbox = await startSandbox({ port: 0, now: () => require("../fixtures/sandbox-format-1.json").now });
  try {
    const member = dashboardOf(sandbox, token);
    expect(await member.state()).toMatchObject({ viewer: { name: "QA", role: "member" }, audit: { total: 3 } });
    expect((await dashboardOf(sandbox, (await member.join(invite)).token).state()).viewer.role).toBe("admin");
  } finally {
    await sandbox.close();
  }
});

test.each([1, 2])("a database of format %i opens whole", async (format) => {
  load(format);
  const { check, now } = require("../fixtures/sandbox-format-1.json");
  const sandbox = await startSandbox({ port: 0, now: () => now });
  try {
    const client = clientOf(sandbox);
    expect(sandbox.apiKey).toBe("sni_sandbox_fixture");
    expect(await client.getPolicy()).toMatchObject({ enforceGlobal: false, enforceGame: true });
    await expect(client.deviceCheck(check)).rejects.toMatchObject({ errorCode: "replay_detected" });
    expect((await client.listCheatBans("dev-fixture", "all")).items).toMatchObject([
      { banId: 2, scope: "global", revokedAt: "2030-01-01T00:00:00.000Z" },
      { banId: 1, reasonCode: "aimbot", detailsJson: '{"match":7}', expiresAt: "2031-01-01T00:00:00.000Z" },
    ]);
    const again = { deviceId: "dev-fixture", banType: "cheat", scope: "game", reasonCode: "x", idempotencyKey: "once" };
    expect((await client.createBan(again)).banId).toBe(1);
    expect((await client.createBan({ ...again, idempotencyKey: "new" })).banId).toBe(3);
  } finally {
    await sandbox.close();
  }
});

test.each([
  ["of a later format", () => withDatabase((database) => database.exec("PRAGMA user_version = 3")), "has format 3"],
  ["that is damaged", () => withDatabase(() => writeFileSync(file(), "x".repeat(5000))), "not a database"],
])("a database %s is refused and left alone", async (_, make, cause) => {
  make();
  const before = readFileSync(file());
  await expect(startSandbox({ port: 0 })).rejects.toThrow(cause);
  expect(readFileSync(file())).toEqual(before);
});
