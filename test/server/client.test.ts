// Against a scripted server, with the wire written out from the vendor's table.
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { inspect } from "node:util";
import { SentinelApiError, SentinelServerClient } from "../../plugin/ts/server";

const KEY = "sni_very_secret";
const check = { device_id: "d", payload_b64: "e30=", sig_b64: "c2ln", alg: "ES256", publisher_id: "p", game_id: "g" };
const ban = { deviceId: "d", banType: "cheat", scope: "game", reasonCode: "aim" };
let seen = [];
let replies = [];
let baseUrl = "";
const server = createServer(async (request, response) => {
  seen.push({
    line: `${request.method} ${request.url}`,
    headers: request.headers,
    body: await text(request),
    at: Date.now(),
  });
  const reply = replies.length > 1 ? replies.shift() : replies[0];
  if (typeof reply === "function") return reply(response);
  const [status, body, headers] = reply;
  response.writeHead(status, headers).end(typeof body === "string" ? body : JSON.stringify(body));
});

beforeAll(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  baseUrl = `http://127.0.0.1:${server.address().port}`;
});
afterAll(() => server.close().closeAllConnections());

function client(script, options = {}) {
  seen = [];
  replies = script;
  return new SentinelServerClient({ apiKey: `\uFEFF${KEY}\r\n`, gameId: "g", baseUrl: `${baseUrl}/`, ...options });
}

const failure = (promise) =>
  promise.then(
    () => "no failure",
    (error) => error,
  );

test.each([
  ["an object", { ...check, extra: "dropped" }],
  ["JSON", JSON.stringify(check)],
  ["bytes with a byte-order mark", Buffer.from(`\uFEFF${JSON.stringify(check)}`)],
  ["camelCase", { deviceId: "d", payloadB64: "e30=", sigB64: "c2ln", publisherId: "p", gameId: "g" }],
])("a check given as %s is sent as the six fields, and unknown reply fields are kept", async (_, posted) => {
  const reply = { banned: false, reputation: { cheat_score: 1 }, new_field: [{ inner_name: 2 }] };
  expect(await client([[200, reply]]).deviceCheck(posted)).toEqual({
    banned: false,
    reputation: { cheatScore: 1 },
    newField: [{ innerName: 2 }],
  });
  expect(seen).toMatchObject([
    { line: "POST /v1/device/check", headers: { authorization: `Bearer ${KEY}`, "x-game-id": "g" } },
  ]);
  expect(JSON.parse(seen[0].body)).toEqual(check);
});

test("each method has its documented route and body, with path parts escaped", async () => {
  const api = client([[200, { items: [] }]]);
  await api.createBan({ ...ban, expiresAt: new Date(0), details: { keepMe: 1 }, idempotencyKey: "k" });
  await api.revokeBan(7);
  await api.revokeBan("../policy?");
  await api.listCheatBans("a/b c", "all", 5);
  await api.listSocialBans("d");
  await api.getPolicy();
  await api.updatePolicy({ enforceCheatGlobal: false });
  await api.health();
  expect(seen.map(({ line, body }) => `${line} ${body}`.trim())).toEqual([
    'POST /v1/bans {"device_id":"d","ban_type":"cheat","scope":"game","reason_code":"aim","expires_at":"1970-01-01T00:00:00.000Z","details":{"keepMe":1},"idempotency_key":"k"}',
    "POST /v1/bans/7/revoke {}",
    "POST /v1/bans/..%2Fpolicy%3F/revoke {}",
    "GET /v1/device/a%2Fb%20c/bans/cheat?status=all&limit=5",
    "GET /v1/device/d/bans/social",
    "GET /v1/policy",
    'PUT /v1/policy {"enforce_cheat_global":false}',
    "GET /health",
  ]);
});

test("what cannot be sent as it is meant is not sent", async () => {
  const api = client([[200, {}]]);
  const calls = [
    api.revokeBan(".."),
    api.listCheatBans(undefined),
    api.deviceCheck("{"),
    api.deviceCheck({ ...check, sig_b64: "?" }),
    api.createBan({ ...ban, expiresAt: new Date("soon") }),
    api.createBan({ ...ban, expiresAt: Number.NaN }),
    api.createBan({ ...ban, expires: new Date() }),
    api.createBan({ ...ban, details: 1n }),
    api.createBan({ ...ban, details: "x".repeat(70_000) }),
  ];
  for (const error of await Promise.all(calls.map(failure))) expect(error.code).toBe("INVALID_ARGUMENT");
  expect(seen).toEqual([]);
});

test("paging follows the cursor, and does not loop if the server ignores it", async () => {
  const page = (...ids) => [200, { items: ids.map((ban_id) => ({ ban_id })) }];
  const collect = async (api) => {
    const ids = [];
    for await (const { banId } of api.iterateBans("d", "cheat", { pageSize: 2 })) ids.push(banId);
    return ids;
  };
  expect(await collect(client([page(9, 8), page(5, 4), page(1)]))).toEqual([9, 8, 5, 4, 1]);
  expect(seen.map(({ line }) => line.split("?")[1])).toEqual(["limit=2", "limit=2&cursor=8", "limit=2&cursor=4"]);
  await expect(collect(client([page(9, 8)]))).rejects.toThrow("ignores its cursor");
});

test.each([
  ["a check", (api) => api.deviceCheck(check), 1],
  ["a ban with no idempotency key", (api) => api.createBan(ban), 1],
  ["a ban with one", (api) => api.createBan({ ...ban, idempotencyKey: "k" }), 3],
  ["a read", (api) => api.getPolicy(), 3],
])("in an outage %s is repeated only if that is safe", async (_, call, attempts) => {
  for (const reply of [[503, "<html>", { "retry-after": "0" }], (response) => response.destroy()]) {
    expect(await failure(call(client([reply])))).toMatchObject({ unavailable: true });
    expect(seen).toHaveLength(attempts);
  }
});

test("Retry-After is waited out if it is short, and handed to the caller if not", async () => {
  const limited = (after) => [429, { error: "too_many_requests" }, { "retry-after": after }];
  await client([limited("1"), [200, {}]]).getPolicy();
  expect(seen[1].at - seen[0].at).toBeGreaterThanOrEqual(990);
  expect(await failure(client([limited("120")]).getPolicy())).toMatchObject({ statusCode: 429, retryAfterMs: 120_000 });
  const inAnHour = new Date(Date.now() + 3_600_000).toUTCString();
  expect((await failure(client([limited(inAnHour)]).getPolicy())).retryAfterMs).toBeGreaterThan(3_500_000);
  expect(seen).toHaveLength(1);
});

test.each([
  [[418, { error: "brand_new", message: `echo ${KEY}\nforged` }], 418, "brand_new"],
  [[401, { error: KEY }], 401, "[API key]"],
  [[404, "<html>"], 404, "http_404"],
  [[200, "<html>"], 200, "invalid_response"],
  [[200, { status: "ok" }], 200, "invalid_response"],
  [[307, "", { location: "/elsewhere" }], 307, "redirect_refused"],
  [() => {}, 0, "timeout"],
  [(response) => response.write('{"banned":true,', () => response.destroy()), 200, "invalid_response"],
])("reply %# gives its code, after one request, and never the key", async (reply, statusCode, errorCode) => {
  const api = client([reply], { timeoutMs: statusCode === 0 ? 500 : 20_000 });
  const error = await failure(api.deviceCheck(check));
  expect(error).toBeInstanceOf(SentinelApiError);
  expect(error).toMatchObject({ statusCode, errorCode, message: expect.not.stringContaining("\n") });
  expect(inspect([error, api], { depth: 9, showHidden: true })).not.toContain(KEY);
  expect(seen).toHaveLength(1);
});

test.each([
  { apiKey: "sni_very_secret\nx" },
  { apiKey: "" },
  { gameId: "a\r\nb" },
  { baseUrl: "localhost:1" },
  { retries: -1 },
  { apiKey: "sni_localsandbox_1", baseUrl: undefined },
])("the options %j are refused without the key being repeated", (options) => {
  expect(() => client([], options)).toThrow(
    expect.objectContaining({ code: "INVALID_ARGUMENT", message: expect.not.stringContaining(KEY) }),
  );
});
