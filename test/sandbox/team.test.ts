import { get } from "node:http";
import { join } from "node:path";
import { startSandbox } from "../../plugin/ts/sandbox";
import { dashboardOf } from "../support/dashboard";
import { cli } from "../support/processes";
import { useSandbox } from "../support/use-sandbox";

const world = useSandbox();
const BAN = { device_id: "d", ban_type: "cheat", scope: "game", reason_code: "r" };
let owner = null;
beforeEach(() => {
  owner = dashboardOf(world.sandbox);
});

test("an invitation works once, for a week, and is no token", async () => {
  const { invite, link } = await owner.act("invite", { name: "QA", role: "Member" });
  expect((await fetch(link)).status).toBe(200);
  expect((await dashboardOf(world.sandbox, invite).state()).status).toBe(401);
  const joins = await Promise.all([owner.join(invite), owner.join(invite)]);
  expect(joins.map(({ status }) => status).sort()).toEqual([200, 403]);
  const { token } = joins.find(({ status }) => status === 200);
  expect((await owner.join(token)).error).toBe("invalid_invite");
  expect((await owner.act("invite", { name: " qa ", role: "admin" })).error).toBe("already_exists");
  const late = await owner.act("invite", { name: "late", role: "member" });
  world.now += 7 * 86_400_000;
  expect((await owner.join(late.invite)).error).toBe("invalid_invite");
  expect((await dashboardOf(world.sandbox, token).state()).viewer).toEqual({ name: "QA", role: "member" });
});

test("each role may do what it should, and no more", async () => {
  const actions = {
    ban: BAN,
    revoke: { ban_id: "1" },
    policy: { enforce_global: false },
    game: { game_id: "new" },
    "remove-game": { game_id: "new" },
    key: { scopes: [] },
    "revoke-key": { api_key: world.sandbox.apiKey },
    invite: { name: "another", role: "admin" },
    "remove-member": { member_id: "1" },
    publisher: { publisher_id: "new" },
    switches: { outage: true },
    "remove-publisher": { publisher_id: "pub_demo" },
  };
  world.sandbox.addPublisher("rival");
  const allowed = { member: [], admin: [] };
  for (const role of Object.keys(allowed)) {
    const person = await owner.add(role, role);
    expect(JSON.stringify(await person.state()).includes(world.sandbox.apiKey)).toBe(role === "admin");
    for (const [action, body] of Object.entries(actions)) {
      const { status, error } = await person.act(action, body);
      if (status === 200) allowed[role].push(action);
      else expect(error).toBe("missing_role");
    }
  }
  const ownersAlone = ["publisher", "switches"];
  expect(allowed).toEqual({
    member: ["ban", "revoke"],
    admin: Object.keys(actions).filter((name) => !ownersAlone.includes(name)),
  });
});

test("one publisher's admin sees and changes nothing of another's", async () => {
  const rival = world.rival();
  await owner.add("secret member", "member");
  await world.ban({ deviceId: "secret device", reasonCode: "secret reason" });
  await world.client().deviceCheck(world.check());
  await fetch(`${world.sandbox.url}/v1/secret`);
  await rival.getPolicy();
  const admin = await owner.add("theirs", "admin", "rival");
  const state = await admin.state({ device: "secret device" });
  expect([state.requests.total, state.lookup.history.total]).toEqual([1, 0]);
  expect(JSON.stringify({ ...state, lookup: null })).not.toMatch(
    new RegExp(`secret|pub_demo|${world.device.deviceId}`),
  );
  const errors = [
    await admin.state({ publisher: "pub_demo" }),
    await admin.act("ban", BAN, { publisher: "pub_demo" }),
    await admin.act("remove-publisher", { publisher_id: "pub_demo" }),
    await admin.act("revoke", { ban_id: "1" }),
    await admin.act("revoke-key", { api_key: world.sandbox.apiKey }),
    await admin.act("remove-member", { member_id: "1" }),
  ].map(({ error }) => error);
  expect(errors).toEqual([...Array(3).fill("publisher_mismatch"), "ban_not_found", "unknown_key", "member_not_found"]);
});

test("a removed admin is out at once, with their open invitations, and the audit log has it all", async () => {
  const admin = await owner.add("lead", "admin");
  const { invite } = await admin.act("invite", { name: "spare", role: "admin" });
  await admin.act("ban", BAN);
  await world.client().revokeBan(1);
  await world.client().updatePolicy({ enforceGame: false, enforceGlobal: true });
  await owner.act("remove-member", { member_id: "1" });
  expect([(await admin.state()).status, (await owner.join(invite)).status]).toEqual([401, 403]);
  const key = `the key …${world.sandbox.apiKey.slice(-6)}`;
  expect((await owner.state()).audit.items.map(({ actor, action }) => `${actor}: ${action}`).reverse()).toEqual([
    "owner: invited lead as admin",
    "lead (admin): joined the team",
    "lead (admin): invited spare as admin",
    "lead (admin): made ban 1, of d: cheat, game, r",
    `${key}: revoked ban 1, of d`,
    `${key}: switched enforce_game off`,
    "owner: removed lead from the team",
  ]);
});

test("a removed publisher leaves nothing to its namesake, and its devices go on working", async () => {
  expect((await owner.act("remove-publisher", { publisher_id: "pub_demo" })).error).toBe("last_publisher");
  const rival = world.rival();
  const member = await owner.add("old", "member");
  await world.ban({ scope: "global" });
  await owner.act("remove-publisher", { publisher_id: "pub_demo" });
  expect((await member.state()).status).toBe(401);
  expect((await owner.act("ban", BAN, { publisher: "pub_demo" })).error).toBe("unknown_publisher");
  expect((await rival.deviceCheck(world.check({ publisher_id: "rival" }))).banned).toBe(false);
  const theirs = await owner.add("theirs", "admin", "rival");
  expect((await theirs.state()).devices).toEqual([]);
  await rival.registerSimulatedDevice({ ...world.device, publisherId: "rival" });
  expect((await theirs.state()).devices).toMatchObject([{ deviceId: world.device.deviceId }]);
  world.sandbox.addPublisher("pub_demo");
  const { audit, requests, bans } = await (await owner.add("new", "member")).state();
  expect([audit.total, requests.total, bans.total]).toEqual([2, 0, 0]);
  expect(JSON.stringify((await owner.state()).audit)).toContain("removed the publisher pub_demo");
});

test("removing a game revokes its own bans, and a start makes up for a missing game and key", async () => {
  await world.ban();
  await world.ban({ scope: "publisher" });
  await owner.act("remove-game", { game_id: "game_demo" });
  await owner.act("revoke-key", { api_key: world.sandbox.apiKey });
  await expect(world.client().getPolicy()).rejects.toMatchObject({ errorCode: "invalid_api_key" });
  await world.sandbox.close();
  world.sandbox = await startSandbox({ port: 0, now: () => world.now });
  expect((await world.client().listCheatBans(world.device.deviceId)).items).toMatchObject([{ scope: "publisher" }]);
});

test("a team sees its revoked key being refused, and the owner sees the chosen publisher's requests", async () => {
  const admin = await owner.add("lead", "admin");
  await world.rival().getPolicy();
  await admin.act("revoke-key", { api_key: world.sandbox.apiKey });
  await expect(world.client().getPolicy()).rejects.toThrow();
  expect((await admin.state()).requests.items[0]).toMatchObject({ outcome: "invalid_api_key" });
  expect((await owner.state({ publisher: "rival" })).requests.items).toMatchObject([{ publisherId: "rival" }]);
});

test("a publisher with no game, a headset's id and an old bookmark each get a plain answer", async () => {
  await owner.act("publisher", { publisher_id: "new" });
  expect((await owner.act("ban", BAN, { publisher: "new" })).message).toContain("has no game");
  expect((await owner.state({ device: "quest:ab" })).lookup.isDongle).toBe(false);
  const reply = await fetch(`${world.sandbox.url}/dashboard?token=old`, { headers: { accept: "text/html" } });
  expect([reply.status, await reply.text()]).toEqual([401, expect.stringMatching(/^Open the whole URL/)]);
});

test.each([
  [{}, /^http:\/\/127\.0\.0\.1:\d+\//, true],
  [{ allowedHosts: ["team.example"] }, /^http:\/\/team\.example:\d+\//, true],
  [{ host: "127.0.0.2", allowedHosts: ["https://team.example"] }, /^https:\/\/team\.example\//, false],
])(
  "with %j an invitation has the team's address, and says if only this computer opens it",
  async (where, url, is_local) => {
    const shared = await startSandbox({ port: 0, dataDir: join(process.env.SENTINEL_BRIDGE_HOME, "links"), ...where });
    const reply = await dashboardOf(shared).act("invite", { name: "QA", role: "member" }).finally(shared.close);
    expect(reply).toMatchObject({ link: expect.stringMatching(url), is_local });
  },
);

test("the log has no key, wherever it was put, and a phone's id is not banned in vain", async () => {
  const { url, apiKey } = world.sandbox;
  const headers = { authorization: `Bearer ${apiKey}`, "x-game-id": apiKey };
  await fetch(`${url}/v1/device/${apiKey}/bans/cheat?key=${apiKey}`, { headers });
  expect((await owner.act("ban", { ...BAN, device_id: "android:ab" })).message).toContain("POST /bans");
  const { requests } = await owner.state({ requests_refused: "on" });
  expect(requests.items).toMatchObject([
    { status: 400 },
    { path: "/v1/device/[API key]/bans/cheat", outcome: "unknown_game" },
  ]);
  expect(JSON.stringify(requests)).not.toContain(apiKey);
});

test("the dashboard opens under the names that are allowed, and through a forwarded port", async () => {
  const dataDir = join(process.env.SENTINEL_BRIDGE_HOME, "shared");
  const shared = await startSandbox({
    port: 0,
    dataDir,
    host: "127.0.0.2",
    allowedHosts: [" HTTPS://Team.example/ ,b.example"],
  });
  const status = ({ dashboardUrl }, host, origin) =>
    new Promise((resolve) =>
      get(dashboardUrl, { headers: { host, ...(origin && { origin }) } }, (reply) =>
        resolve(reply.resume().statusCode),
      ),
    );
  try {
    expect(shared.url).toMatch(/^http:\/\/127\.0\.0\.2:/);
    for (const [sandbox, host, origin, expected] of [
      [world.sandbox, "localhost:9000", "http://localhost:9000", 200],
      [world.sandbox, "localhost:9000", "http://localhost:9001", 403],
      [world.sandbox, "192.0.2.1:8787", undefined, 403],
      [shared, "192.0.2.1:8787", undefined, 200],
      [shared, "B.example:1", undefined, 200],
      [shared, "127.0.0.1:1", "https://team.example", 200],
      [shared, "team.example.other.example", undefined, 403],
      [shared, "team.example", "https://other.example", 403],
    ]) {
      expect([host, origin, await status(sandbox, host, origin)]).toEqual([host, origin, expected]);
    }
  } finally {
    await shared.close();
  }
  expect((await cli(["sandbox", "--port", "0", "--allowed-host", "*"])).stderr).toContain("no wildcards");
});
