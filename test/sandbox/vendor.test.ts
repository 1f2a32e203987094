import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { SentinelServerClient } from "../../plugin/ts/server";
import { useSandbox } from "../support/use-sandbox";
import { useServers } from "../support/use-servers";

const world = useSandbox();
const serve = useServers();
const BAN = { device_id: "d", ban_type: "cheat", scope: "publisher", reason_code: "r" };

async function send(path, body, headers = { "x-game-id": "game_demo" }, method = body ? "POST" : "GET") {
  const { url, apiKey } = world.sandbox;
  const request = { method, body: JSON.stringify(body), headers: { authorization: `Bearer ${apiKey}`, ...headers } };
  const reply = await fetch(url + path, request);
  return { status: reply.status, warning: reply.headers.get("warning"), ...{ body: await reply.json() } };
}

test("a game ban counts in the reputation that the publisher's other games see, and bans from none of them", async () => {
  world.sandbox.addGame("pub_demo", "other");
  await world.ban();
  const check = () => world.client({ gameId: "other" }).deviceCheck(world.check({ game_id: "other" }));
  expect(await check()).toMatchObject({ banned: false, reputation: { cheatScore: 50.3, socialScore: 0 } });
  const theirs = await world.rival().deviceCheck(world.check({ publisher_id: "rival" }));
  expect(theirs.reputation.cheatScore).toBe(0);
  await world.client().updatePolicy({ repIncludeGame: false });
  expect((await check()).reputation.cheatScore).toBe(0);
});

test.each([
  ["alg is missing", () => send("/v1/device/check", { ...world.check(), alg: undefined })],
  ["alg is not exactly", () => send("/v1/device/check", { ...world.check(), alg: "es256" })],
  ["X-Game-Id is missing", () => send("/v1/bans", BAN, {})],
  ["ban_type is not in lower case", () => send("/v1/bans", { ...BAN, ban_type: "CHEAT" })],
  ["details is not an object", () => send("/v1/bans", { ...BAN, details: "text" })],
  ["device_id has spaces", () => send("/v1/bans", { ...BAN, device_id: " d" })],
  ["The field ??? is unknown", () => send("/v1/bans", { ...BAN, "備考\n": 1 })],
  ["status is not in lower case", () => send("/v1/device/d/bans/cheat?status=ALL")],
])("it accepts a request and warns that %s", async (warning, request) => {
  expect(await request()).toMatchObject({ status: 200, warning: expect.stringContaining(warning) });
});

test("a request by the reference gets no warning", async () => {
  expect(await send("/v1/bans", { ...BAN, details: { match: 7 }, expires_at: null })).toMatchObject({ warning: null });
  expect(await send("/v1/device/check", world.check())).toMatchObject({ status: 200, warning: null });
});

test.each([
  ...["expiresAt", "Expires_At", "expire_at", "expires-at", "expires", "expiry", "until"].map((typed) => [
    typed,
    "expires_at",
  ]),
  ["idempotencyKey", "idempotency_key"],
  ["detail", "details"],
])("a ban with %s is refused, naming %s", async (typed, meant) => {
  const { status, body } = await send("/v1/bans", { ...BAN, expires_at: null, [typed]: "2031-01-01T00:00:00Z" });
  expect([status, body.message]).toEqual([400, `${typed} is not a known field. Did you mean ${meant}?`]);
  expect((await world.client().listCheatBans("d", "all")).items).toEqual([]);
});

test("a misspelling in any other request is named too", async () => {
  const replies = [
    await send("/v1/bans", { ...BAN, device_id: undefined, deviceId: "d" }),
    await send("/v1/device/d/bans/cheat?limt=1"),
    await send("/v1/policy", { enforceGame: false }, {}, "PUT"),
  ];
  expect(replies.map(({ body }) => /mean (\w+)/.exec(body.message)?.[1])).toEqual([
    "device_id",
    "limit",
    "enforce_game",
  ]);
});

test("our client sends what the vendor's reference asks for", async () => {
  const seen = [];
  const baseUrl = await serve(
    createServer(async (request, response) => {
      seen.push([request.url, request.headers["x-game-id"], JSON.parse((await text(request)) || "null")]);
      response.end('{"banned": false, "items": []}');
    }),
  );
  const client = new SentinelServerClient({ baseUrl, apiKey: "sni_x", gameId: "g" });
  const ban = { deviceId: "d", banType: "CHEAT", scope: " Publisher", reasonCode: "r" };
  await client.createBan({ ...ban, details: "text" });
  await client.createBan({ ...ban, gameId: "h", details: { aB: 1 } });
  await client.revokeBan(7);
  await client.listCheatBans("d", "ALL");
  await client.deviceCheck({ ...world.check(), alg: undefined });
  expect(seen).toEqual([
    ["/v1/bans", "g", { ...BAN, details: { value: "text" } }],
    ["/v1/bans", "h", { ...BAN, details: { aB: 1 } }],
    ["/v1/bans/7/revoke", "g", {}],
    ["/v1/device/d/bans/cheat?status=all", "g", null],
    ["/v1/device/check", "g", expect.objectContaining({ alg: "ES256" })],
  ]);
});
