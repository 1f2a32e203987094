const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { after, before, test } = require("node:test");
const { chromium } = require("playwright-core");
const { startSandbox } = require("sentinel-bridge/sandbox");
const { SentinelServerClient } = require("sentinel-bridge/server");
const { opensslDevice } = require("../../support/openssl-device.cjs");

const device = opensslDevice("sim-4f2a9c1d7e3b5a6c8d0e1f27");
const problems = [];
let sandbox;
let client;
let browser;
let page;

const sees = (selector, text) => page.locator(selector).getByText(text).first().waitFor();
const outcome = (check = device.check()) =>
  client.deviceCheck(check).then(
    ({ banned }) => (banned ? "banned" : "ok"),
    (error) => error.errorCode,
  );

/** Clicks, and waits until the sandbox has acted on it. */
const press = (locator) =>
  Promise.all([page.waitForResponse((response) => response.request().method() === "POST"), locator.click()]);
const button = (name) => page.getByRole("button", { name, exact: true });

before(async () => {
  sandbox = await startSandbox({ port: 0 });
  client = new SentinelServerClient({ baseUrl: sandbox.url, apiKey: sandbox.apiKey, gameId: sandbox.gameId });
  await client.registerSimulatedDevice({ ...device, publisherId: sandbox.publisherId });
  browser = await chromium.launch({ executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim() });
  page = await browser.newPage({ viewport: { width: 1280, height: 880 } });
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => /Content Security/.test(message.text()) && problems.push(message.text()));
  await page.goto(sandbox.dashboardUrl);
});

after(() => Promise.all([browser.close(), sandbox.close()]));

test("checks appear as they arrive, with the reason for each refusal", async () => {
  await sees("#checks", "Checks appear here");
  const check = device.check();
  assert.deepEqual([await outcome(check), await outcome(check)], ["ok", "replay_detected"]);
  await sees("#checks", "This payload was used before.");
});

test("a timed ban is made and revoked, and a reason that holds HTML stays text", async () => {
  const reason = '<img src=x onerror="window.hacked=1">';
  await page.getByLabel("Reason").fill(reason);
  await page.getByLabel("Scope").selectOption("publisher");
  await page.getByLabel("Duration").selectOption("an hour");
  await press(button("Ban"));
  await sees("#bans", reason);
  await sees("#devices", "50.3");
  assert.equal(await page.locator("img").count(), 0);
  const [ban] = (await client.listCheatBans(device.deviceId)).items;
  assert.deepEqual(
    [ban.scope, Math.round((Date.parse(ban.expiresAt) - Date.parse(ban.createdAt)) / 600_000)],
    ["publisher", 6],
  );
  assert.equal(await outcome(), "banned");
  await press(button("Revoke"));
  assert.equal(await outcome(), "ok");
});

test("the policy and production switches take effect", async () => {
  await client.createBan({ deviceId: device.deviceId, banType: "cheat", scope: "game", reasonCode: "aimbot" });
  assert.equal(await outcome(), "banned");
  await page.getByLabel("Reason").fill("");
  await sees("#bans", "aimbot");
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/dashboard.png` });
  await press(page.getByLabel("Enforce game bans"));
  assert.equal(await outcome(), "ok");
  await press(page.getByLabel("Rate limit"));
  assert.equal(await outcome(), "too_many_requests");
  sandbox.switches.rateLimited = false;
});

test("a publisher, a game and a scoped key are made, and the key works", async () => {
  await page.getByLabel("Publisher id").fill("<b>rival</b>");
  await press(button("Add publisher"));
  await press(button("Add publisher"));
  await sees("#problem", "exists already");
  await page.locator("#publisher").selectOption("<b>rival</b>");
  await page.getByLabel("Game id").fill("their_game");
  await press(button("Add game"));
  await press(button("Add key"));
  await sees("#keys", /: device:check$/);
  const apiKey = await page.locator("#keys code").textContent();
  const theirs = new SentinelServerClient({ baseUrl: sandbox.url, apiKey, gameId: "their_game" });
  assert.equal(
    (await theirs.deviceCheck(device.check({ publisher_id: "<b>rival</b>", game_id: "their_game" }))).banned,
    false,
  );
  await assert.rejects(theirs.getPolicy(), { errorCode: "missing_scope" });
});

test("the page had no error, and says when the sandbox has gone", async () => {
  assert.deepEqual([problems, await page.evaluate("window.hacked")], [[], undefined]);
  await sandbox.close();
  await sees("#problem", "not running");
});
