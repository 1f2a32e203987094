// What follows a sign-in: tickets, bans that end sessions, and new secrets.
import { MemoryGateStore, SessionGate } from "../../plugin/ts/server";
import released from "../fixtures/session-tokens-0.1.json";
import { useSandbox } from "../support/use-sandbox";

const world = useSandbox();
const [SECRET, NEXT_SECRET] = [released.secret, "n".repeat(32)];

const gateWith = (options = {}) =>
  new SessionGate({
    client: world.client(),
    tokenSecret: SECRET,
    whenUnavailable: "closed",
    banCheckSeconds: 45,
    now: () => world.now,
    ...options,
  });
const signIn = async (gate) => gate.admit({ ...(await gate.issueChallenge()), check: world.check() });
const ticketFor = async (gate, token) => (await gate.issueTicket(token, "eu-1")).ticket;

/** What resume, ticket, verify and standing each make of the player. */
async function everyAnswer(gate, token, ticket) {
  const verdicts = [gate.resume(token), gate.issueTicket(token, "eu-1"), gate.verifyTicket(ticket, "eu-1")];
  const { banned } = await gate.standing([world.device.deviceId]);
  return [...(await Promise.all(verdicts)).map(({ reason }) => reason), banned.length > 0 ? "banned" : "ok"];
}
const all = (reason) => Array(4).fill(reason);

describe("a ticket", () => {
  test("is good once, for its audience, for a minute", async () => {
    const gate = gateWith();
    const { token } = await signIn(gate);
    const [first, second] = [await ticketFor(gate, token), await ticketFor(gate, token)];
    expect((await gate.verifyTicket(first, "us-1")).reason).toBe("bad_ticket");
    const uses = await Promise.all(Array.from({ length: 20 }, () => gate.verifyTicket(` ${first}\r\n`, "eu-1")));
    expect(uses.filter(({ allowed }) => allowed)).toMatchObject([{ deviceId: world.device.deviceId, riskScore: 0 }]);
    world.now += 60_000;
    expect(await gate.verifyTicket(second, "eu-1")).toMatchObject({
      allowed: false,
      detail: "The ticket has expired.",
    });
  });

  test("is no token, nor a token a ticket, and neither can be changed", async () => {
    const gate = gateWith();
    const { token } = await signIn(gate);
    const ticket = await ticketFor(gate, token);
    const changed = (jwt, change) => {
      const [header, claims, signature] = jwt.split(".");
      const text = JSON.stringify({ ...JSON.parse(Buffer.from(claims, "base64url")), ...change });
      return [header, Buffer.from(text).toString("base64url"), signature].join(".");
    };
    const verdicts = await Promise.all([
      gate.resume(ticket),
      gate.resume(changed(token, { exp: 2e9 })),
      gate.verifyTicket(token, "eu-1"),
      gate.verifyTicket(changed(ticket, { aud: "us-1" }), "us-1"),
    ]);
    expect(verdicts.map(({ reason }) => reason)).toEqual(["bad_token", "bad_token", "bad_ticket", "bad_ticket"]);
  });

  test("and its token carry the risk score, but do not show it", async () => {
    const client = {
      gameId: "game_demo",
      deviceCheck: async () => ({ reputation: { cheatScore: 37.7, socialScore: 0 } }),
    };
    const gate = gateWith({ client });
    const { token } = await signIn(gate);
    const ticket = await ticketFor(gate, token);
    for (const jwt of [token, ticket]) {
      expect(String(Buffer.from(jwt.split(".")[1], "base64url"))).not.toMatch(/"risk|"tier|37\.7/);
    }
    expect((await gate.verifyTicket(ticket, "eu-1")).riskScore).toBe(37.7);
  });
});

describe("a ban", () => {
  test("made through one gate holds at once at another, and so does its revocation", async () => {
    const store = new MemoryGateStore();
    const [here, there] = [gateWith({ store }), gateWith({ store })];
    const { token } = await signIn(there);
    const tickets = [await ticketFor(there, token), await ticketFor(there, token)];
    const { banId } = await here.ban({ deviceId: world.device.deviceId, reason: "aimbot" });
    expect(await everyAnswer(there, token, tickets[0])).toEqual(all("banned"));
    await here.revokeBan(banId);
    expect(await everyAnswer(there, token, tickets[1])).toEqual(all("ok"));
  });

  test("made elsewhere holds within a minute, for one look-up, and its revocation shows as fast", async () => {
    const client = world.client();
    const lookUps = jest.spyOn(client, "iterateBans");
    const gate = gateWith({ client });
    const { token } = await signIn(gate);
    const ticket = await ticketFor(gate, token);
    const { banId } = await world.ban();
    world.now += 45_000;
    expect(await everyAnswer(gate, token, ticket)).toEqual(all("banned"));
    await Promise.all(Array.from({ length: 50 }, () => gate.resume(token)));
    // One for each type of ban.
    expect(lookUps).toHaveBeenCalledTimes(2);
    await world.client().revokeBan(banId);
    world.now += 45_000;
    expect(await everyAnswer(gate, token, await ticketFor(gate, token))).toEqual(all("ok"));
  });

  test("is not shortened by a later one", async () => {
    const gate = gateWith({ banCheckSeconds: undefined });
    const { token } = await signIn(gate);
    for (const seconds of [null, 1]) await gate.ban({ deviceId: world.device.deviceId, reason: "aimbot", seconds });
    world.now += 2000;
    expect((await gate.resume(token)).ban).toEqual({ permanent: true, secondsLeft: null });
  });

  test.each([45, undefined])("revoked elsewhere is gone in time, with banCheckSeconds %s", async (banCheckSeconds) => {
    const gate = gateWith({ banCheckSeconds });
    const { token } = await signIn(gate);
    await world.client().revokeBan((await gate.ban({ deviceId: world.device.deviceId, reason: "aimbot" })).banId);
    world.now += 44_000;
    await signIn(gate);
    world.now += 1000;
    expect((await gate.resume(token)).reason).toBe("ok");
  });

  test("ends a session that began unverified", async () => {
    const gate = gateWith({ whenUnavailable: "open" });
    world.sandbox.switches.outage = true;
    const { token } = await signIn(gate);
    world.sandbox.switches.outage = false;
    expect(await gate.resume(token)).toMatchObject({ allowed: true, verified: false, deviceId: null });
    const ticket = await ticketFor(gate, token);
    await gate.ban({ deviceId: world.device.deviceId, reason: "aimbot" });
    expect(await everyAnswer(gate, token, ticket)).toEqual(all("banned"));
  });

  test("ends on time", async () => {
    const gate = gateWith();
    const { token } = await signIn(gate);
    await gate.ban({ deviceId: world.device.deviceId, reason: "aimbot", seconds: 20 });
    world.now += 15_000;
    expect((await gate.resume(token)).ban).toEqual({ permanent: false, secondsLeft: 5 });
    world.now += 5000;
    expect((await gate.resume(token)).reason).toBe("ok");
  });

  test("that is known outlasts an outage, in which other sessions go on", async () => {
    const [gate, unaware] = [gateWith({ whenUnavailable: "open" }), gateWith()];
    const { token } = await signIn(gate);
    const { deviceId } = world.device;
    await gate.ban({ deviceId, reason: "aimbot" });
    world.sandbox.switches.outage = true;
    world.now += 600_000;
    expect([(await gate.resume(token)).reason, (await signIn(gate)).reason]).toEqual(["banned", "banned"]);
    expect(await gate.standing([deviceId, "other"])).toEqual({ banned: [deviceId], unchecked: [deviceId, "other"] });
    expect(await unaware.resume(token)).toMatchObject({ allowed: true, detail: expect.stringContaining("last known") });
  });
});

test("a new secret keeps sessions, challenges and ticket keys while the old one is listed", async () => {
  const store = new MemoryGateStore();
  const [old, both, next] = [SECRET, [NEXT_SECRET, SECRET], NEXT_SECRET].map((tokenSecret) =>
    gateWith({ store, tokenSecret }),
  );
  const { token } = await signIn(old);
  const renewed = await both.admit({ ...(await old.issueChallenge()), check: world.check() });
  const verdicts = await Promise.all([both.resume(token), next.resume(token), next.resume(renewed.token)]);
  expect(verdicts.map(({ reason }) => reason)).toEqual(["ok", "bad_token", "ok"]);
  expect(both.jwks().keys).toEqual([...next.jwks().keys, ...old.jwks().keys]);
});

test("the tokens of release 0.1 resume, and get tickets", async () => {
  const gate = gateWith({ banCheckSeconds: undefined });
  expect(await gate.resume(released.clean)).toMatchObject({ allowed: true, tier: "trusted", deviceId: "dev-released" });
  expect(await gate.resume(released.bannedInShadowMode)).toMatchObject({ reason: "banned", riskScore: 50.3 });
  expect((await gate.verifyTicket(await ticketFor(gate, released.clean), "eu-1")).deviceId).toBe("dev-released");
});

test("a flood of challenges stores nothing, and an earlier one is still good", async () => {
  const store = new MemoryGateStore();
  const writes = [jest.spyOn(store, "set"), jest.spyOn(store, "add")];
  const gate = gateWith({ store });
  const first = await gate.issueChallenge();
  for (let count = 0; count < 20_000; count++) await gate.issueChallenge();
  expect(writes.flatMap(({ mock }) => mock.calls)).toEqual([]);
  expect((await gate.admit({ ...first, check: world.check() })).reason).toBe("ok");
});
