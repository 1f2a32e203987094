import { request } from "node:http";
import { Readable } from "node:stream";
import { opensslDevice } from "../support/openssl-device.cjs";
import { useSandbox } from "../support/use-sandbox";

const world = useSandbox();
const MINUTE = 60_000;
const codeOf = (promise) =>
  promise.then(
    () => "ok",
    (error) => `${error.statusCode} ${error.errorCode}`,
  );
const verify = (fields = {}, client = world.client()) => client.deviceCheck(world.check(fields));

/** Plain HTTP, without our client. */
async function raw(method, path, body = undefined, headers = {}) {
  const response = await fetch(world.sandbox.url + path, {
    method,
    headers: { authorization: `Bearer ${world.sandbox.apiKey}`, "x-game-id": "game_demo", ...headers },
    body: body?.constructor === Object ? JSON.stringify(body) : body,
    duplex: "half",
  });
  return { status: response.status, body: await response.json(), retryAfter: response.headers.get("retry-after") };
}

test("each route has the documented reply", async () => {
  const device_id = world.device.deviceId;
  const owner = { publisher_id: "pub_demo", game_id: "game_demo" };
  const kind = { ban_type: "social", scope: "game" };
  const none = { active: 0, inactive: 0, total: 0 };
  const one = { active: 1, inactive: 0, total: 1 };
  const created = await raw("POST", "/v1/bans", {
    device_id,
    ...kind,
    reason_code: "spam",
    details: { a: 1 },
    expires_at: "2030-01-02T01:00:00+01:00",
  });
  expect(created.body).toEqual({ ban_id: 1, device_id, ...kind, ...owner, status: "created" });
  expect((await raw("POST", "/v1/device/check", world.check())).body).toEqual({
    device_id,
    ...owner,
    banned: true,
    bans: { cheat: none, social: one },
    reputation: { cheat_score: 0, social_score: 50.3 },
    status: "ok",
  });
  const times = { created_at: "2030-01-01T00:00:00.000Z", expires_at: "2030-01-02T00:00:00.000Z", revoked_at: null };
  expect((await raw("GET", `/v1/device/${device_id}/bans/social`)).body).toEqual({
    device_id,
    status: "active",
    counts: one,
    items: [{ ban_id: 1, ...kind, ...owner, reason_code: "spam", details_json: '{"a":1}', ...times }],
  });
  expect((await raw("POST", "/v1/bans/1/revoke")).body).toEqual({ ban_id: 1, device_id, status: "revoked" });
  await raw("PUT", "/v1/policy", { enforce_game: false });
  expect((await raw("PUT", "/v1/policy", { rep_include_global: false })).body).toEqual({
    publisher_id: "pub_demo",
    enforce_game: false,
    enforce_publisher: true,
    enforce_global: true,
    enforce_cheat_global: true,
    enforce_social_global: true,
    rep_include_game: true,
    rep_include_publisher: true,
    rep_include_global: false,
    updated_at: times.created_at,
  });
  expect((await raw("GET", "/health", undefined, { authorization: "" })).status).toBe(200);
});

describe("a check", () => {
  test.each(["der", "ieee-p1363"])("passes with a %s signature, high S or low", async (dsaEncoding) => {
    // OpenSSL does not normalise S, so about half of these are high.
    for (let count = 0; count < 30; count++) expect(await codeOf(verify({ dsaEncoding }))).toBe("ok");
  });

  test.each([
    [{ game_id: "other" }, "403 game_mismatch"],
    [{ publisher_id: "other" }, "403 publisher_mismatch"],
    [{ alg: "none" }, "400 unsupported_alg"],
    [{ sig_b64: "a b" }, "400 invalid_base64"],
    [{ sig_b64: "c2ln" }, "401 invalid_signature"],
    [{ payload_b64: "e30=" }, "401 invalid_signature"],
    [{ device_id: "stranger" }, "404 unknown_device"],
    [{ payload: "not JSON" }, "400 invalid_payload"],
    [{ at: Date.UTC(2030, 0, 1, 0, 5, 1) }, "401 timestamp_out_of_range"],
    [{ at: Date.UTC(2029, 11, 31, 23, 54, 59) }, "401 timestamp_out_of_range"],
  ])("with %j is %s", async (fields, expected) => {
    const { status, body } = await raw("POST", "/v1/device/check", world.check(fields));
    expect(`${status} ${body.error}`).toBe(expected);
  });

  test("is good once, for as long as its time would pass, and for any publisher", async () => {
    const check = world.check({ at: world.now + 5 * MINUTE });
    const outcomes = await Promise.all(Array.from({ length: 10 }, () => codeOf(world.client().deviceCheck(check))));
    expect(outcomes.sort()).toEqual([...Array(9).fill("409 replay_detected"), "ok"]);
    world.now += 10 * MINUTE;
    expect(await codeOf(world.rival().deviceCheck({ ...check, publisher_id: "rival" }))).toBe("409 replay_detected");
  });

  test("cannot be replayed under another id for the same key", async () => {
    const check = world.check();
    await world.client().registerSimulatedDevice({ ...world.device, deviceId: "alias", publisherId: "pub_demo" });
    await world.client().deviceCheck(check);
    expect(await codeOf(world.client().deviceCheck({ ...check, device_id: "alias" }))).toBe("409 replay_detected");
  });

  test("works for a game id beyond ASCII", async () => {
    world.sandbox.addGame("pub_demo", "ゲーム");
    expect((await verify({ game_id: "ゲーム" }, world.client({ gameId: "ゲーム" }))).gameId).toBe("ゲーム");
  });
});

test("each route needs its scope, a known key, and a game of that key's publisher", async () => {
  const calls = {
    "device:check": (client) => verify({}, client),
    "bans:write": (client) => world.ban({}, client),
    "bans:global": (client) => world.ban({ scope: "global" }, client),
    "bans:remove": (client) => client.revokeBan(1),
    "bans:read": (client) => client.listCheatBans("d"),
    "policy:read": (client) => client.getPolicy(),
    "policy:write": (client) => client.updatePolicy({}),
  };
  for (const [scope, call] of Object.entries(calls)) {
    const others = Object.keys(calls).filter((other) => other !== scope);
    expect(await codeOf(call(world.client({ apiKey: world.sandbox.addApiKey("pub_demo", others) })))).toBe(
      "403 missing_scope",
    );
    expect(await codeOf(call(world.client({ apiKey: "sni_wrong" })))).toBe("401 invalid_api_key");
    expect(await codeOf(call(world.client({ gameId: "other" })))).toBe("403 unknown_game");
    expect(await codeOf(call(world.client()))).toBe("ok");
  }
  expect(await codeOf(world.ban({}, world.client({ gameId: undefined })))).toBe("400 missing_game_id");
});

describe("bans", () => {
  test.each([
    ["game", [true, false, false]],
    ["publisher", [true, true, false]],
    ["global", [true, true, true]],
  ])("of %s scope reach, and are seen by, this game, its sibling and a rival as %j", async (scope, expected) => {
    world.sandbox.addGame("pub_demo", "sibling");
    const sibling = world.client({ gameId: "sibling" });
    const rival = world.rival();
    await world.ban({ scope });
    const results = [
      await verify(),
      await verify({ game_id: "sibling" }, sibling),
      await verify({ publisher_id: "rival" }, rival),
    ];
    expect(results.map(({ banned, bans }) => [banned, bans.cheat.total > 0])).toEqual(
      expected.map((one) => [one, one]),
    );
    expect((await rival.listCheatBans(world.device.deviceId, "all")).items.length > 0).toBe(expected[2]);
    expect(await codeOf(rival.revokeBan(1))).toBe(scope === "global" ? "403 not_your_ban" : "404 ban_not_found");
  });

  test.each([
    [{ scope: "game" }, "enforceGame", "repIncludeGame"],
    [{ scope: "publisher" }, "enforcePublisher", "repIncludePublisher"],
    [{ scope: "global" }, "enforceGlobal", "repIncludeGlobal"],
    [{ scope: "global" }, "enforceCheatGlobal", "repIncludeGlobal"],
    [{ scope: "global", banType: "social" }, "enforceSocialGlobal", "repIncludeGlobal"],
  ])("like %j follow %s and %s", async (fields, enforce, include) => {
    const score = ({ reputation }) => reputation.cheatScore + reputation.socialScore;
    await world.ban(fields);
    await world.client().updatePolicy({ [enforce]: false });
    const unenforced = await verify();
    await world.client().updatePolicy({ [enforce]: true, [include]: false });
    const uncounted = await verify();
    expect([unenforced.banned, score(unenforced), uncounted.banned, score(uncounted)]).toEqual([false, 50.3, true, 0]);
  });

  test("give the published reputation, from the higher of own and global bans", async () => {
    await world.ban({ scope: "global" });
    const scores = [];
    for (let count = 1; count <= 10; count++) {
      await world.ban({ scope: count % 2 ? "game" : "publisher" });
      scores[count] = (await verify()).reputation.cheatScore;
    }
    expect([1, 2, 3, 5, 10].map((count) => scores[count])).toEqual([50.3, 75.3, 87.8, 97.0, 99.9]);
  });

  test("end, and are then listed as inactive, page by page", async () => {
    for (let count = 0; count < 5; count++) await world.ban({ expiresAt: new Date(world.now + MINUTE) });
    await world.client().revokeBan((await world.ban()).banId);
    world.now += MINUTE;
    expect(await verify()).toMatchObject({ banned: false, bans: { cheat: { active: 0, inactive: 6, total: 6 } } });
    const ids = [];
    for await (const ban of world
      .client()
      .iterateBans(world.device.deviceId, "cheat", { status: "inactive", pageSize: 2 }))
      ids.push(ban.banId);
    expect(ids).toEqual([6, 5, 4, 3, 2, 1]);
  });

  test("stand when the clock is set back, and may quote any text", async () => {
    await world.ban({ details: "Bob\uFFFD" });
    world.now -= 2000;
    expect(await verify()).toMatchObject({ banned: true, reputation: { cheatScore: 50.3 } });
  });

  test("are made once for an idempotency key, within a publisher and game", async () => {
    const ban = async (client = undefined) => (await world.ban({ idempotencyKey: "k'; --" }, client)).banId;
    expect([await ban(), await ban(), await ban(world.rival())]).toEqual([1, 1, 2]);
  });
});

test("a registered device id cannot be given another key", async () => {
  const impostor = opensslDevice(world.device.deviceId);
  const rival = world.rival();
  expect(await codeOf(rival.registerSimulatedDevice({ ...impostor, publisherId: "rival" }))).toBe(
    "409 device_id_taken",
  );
  expect(await codeOf(rival.registerSimulatedDevice({ ...opensslDevice(), publisherId: "pub_demo" }))).toBe(
    "403 publisher_mismatch",
  );
  expect(await codeOf(world.client().registerSimulatedDevice({ ...world.device, publisherId: "pub_demo" }))).toBe("ok");
  expect(await codeOf(verify())).toBe("ok");
});

describe("the switches", () => {
  test("let reputation lag by a minute, but not the ban itself", async () => {
    world.sandbox.switches.staleReputation = true;
    await world.ban();
    expect(await verify()).toMatchObject({ banned: true, reputation: { cheatScore: 0 } });
    world.now += MINUTE;
    expect((await verify()).reputation.cheatScore).toBe(50.3);
  });

  test("let a policy change lag by ten minutes", async () => {
    world.sandbox.switches.stalePolicy = true;
    await world.ban();
    await world.client().updatePolicy({ enforceGame: false });
    world.now += 10 * MINUTE - 1;
    expect((await verify()).banned).toBe(true);
    world.now += 1;
    expect((await verify()).banned).toBe(false);
  });

  test("give 429 with Retry-After, and 503", async () => {
    world.sandbox.switches.rateLimited = true;
    expect(await raw("GET", "/v1/policy")).toMatchObject({
      status: 429,
      retryAfter: "1",
      body: { error: "too_many_requests" },
    });
    world.sandbox.switches.outage = true;
    expect((await raw("GET", "/health")).status).toBe(503);
  });
});

describe("a request", () => {
  const ban = { device_id: "d", ban_type: "cheat", scope: "game", reason_code: "r" };

  test.each([
    ["POST /v1/bans", "{", 400, "not a JSON object"],
    ["POST /v1/bans", "[]", 400, "not a JSON object"],
    ["POST /v1/bans", `{"details":${"[".repeat(30_000)}${"]".repeat(30_000)}}`, 400, "not a JSON object"],
    ["POST /v1/bans", Buffer.from('{"reason_code":"é"}', "latin1"), 400, "UTF-8"],
    ["POST /v1/bans", " ".repeat(65_537), 413, "65536"],
    ["POST /v1/bans", Buffer.alloc(5e6, " "), 413, "65536"],
    ["POST /v1/bans", Readable.from([Buffer.alloc(40_000), Buffer.alloc(40_000)]), 413, "65536"],
    ["POST /v1/bans", { ...ban, reason_code: undefined }, 400, "reason_code is missing"],
    ["POST /v1/bans", { ...ban, device_id: 7 }, 400, "device_id must be a string"],
    ["POST /v1/bans", { ...ban, device_id: "x".repeat(257) }, 400, "256 bytes"],
    ["POST /v1/bans", { ...ban, scope: "world" }, 400, "scope must be one of game, publisher, global"],
    ["POST /v1/bans", { ...ban, expires_at: "2031-01-01T00:00:00" }, 400, "with a zone"],
    ["POST /v1/bans", { ...ban, expires_at: "2031-02-30T00:00:00Z" }, 400, "expires_at"],
    ["POST /v1/bans", { ...ban, expires_at: "2020-01-01T00:00:00Z" }, 400, "in the past"],
    ["POST /v1/bans/x/revoke", undefined, 400, "ban_id"],
    ["GET /v1/device/d/bans/cheat?limit=201", undefined, 400, "limit must be a whole number from 1 to 200"],
    ["GET /v1/device/d/bans/rude", undefined, 400, "ban_type"],
    ["PUT /v1/policy", { enforce_game: "no" }, 400, "enforce_game must be true or false"],
    ["PUT /v1/policy", { enforce_gaem: false }, 400, "enforce_gaem is not a known field"],
    ["POST /v1/device/sim/register", { device_id: "d", publisher_id: "pub_demo", public_key_pem: "x" }, 400, "P-256"],
    ["GET /v1/bans", undefined, 404, "no such route"],
  ])("%# to %s is refused with its cause", async (route, body, status, cause) => {
    expect(await raw(...route.split(" "), body)).toMatchObject({
      status,
      body: { message: expect.stringContaining(cause) },
    });
  });

  test("may be UTF-16, with stray spaces and capitals", async () => {
    const body = Buffer.from(`\uFEFF${JSON.stringify({ ...ban, device_id: " d ", scope: "Global " })}\r\n`, "utf16le");
    expect((await raw("POST", "/v1/bans", body)).body).toMatchObject({
      device_id: "d",
      scope: "global",
      game_id: null,
    });
  });
});

test("the dashboard needs its token, and refuses other hosts and origins", async () => {
  const { port, searchParams } = new URL(world.sandbox.dashboardUrl);
  const token = { "x-dashboard-token": searchParams.get("token") };
  const status = (path, headers) =>
    new Promise((resolve) =>
      request({ host: "127.0.0.1", port, path, headers }, (response) => resolve(response.resume().statusCode)).end(),
    );
  const statuses = [
    await status("/dashboard/api/state", token),
    await status("/dashboard/api/state", {}),
    await status("/dashboard?token=wrong", {}),
    await status(`/dashboard?${searchParams}`, { host: `rebound.example:${port}` }),
    await status("/dashboard/api/state", { ...token, host: `rebound.example:${port}` }),
    await status("/dashboard/api/state", { ...token, origin: "http://other.example" }),
  ];
  expect(statuses).toEqual([200, 401, 401, 403, 403, 403]);
});
