// What the tests in the guest share: the gadget, the plug, and the small sidecar.
const assert = require("node:assert/strict");
const { execFile, fork } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const { join } = require("node:path");
const { after, before, beforeEach } = require("node:test");
const { setTimeout: sleep } = require("node:timers/promises");
const { SidecarChild } = require("../../../dist/lib/sidecar/child");
const { CancelT, CheckT } = require("../../../dist/lib/sidecar/generated/protocol");
const { verifies } = require("../../support/signature.cjs");

const ROOT = join(__dirname, "../../..");
const timeoutMs = 60_000;
const gadgetProcess = fork(join(__dirname, "gadget.cjs"), { execArgv: [] });
let publicKeyPem;

async function gadget(...command) {
  if (command.length > 0) gadgetProcess.send(command);
  return (await once(gadgetProcess, "message"))[0].result;
}

async function until(condition) {
  for (const deadline = Date.now() + timeoutMs; !(await condition()); await sleep(20)) {
    assert.ok(Date.now() < deadline, `never came true: ${condition}`);
  }
}

const hidraw = () => fs.readdirSync("/dev").find((name) => name.startsWith("hidraw"));

async function unplug() {
  await gadget("unplug");
  await until(() => !hidraw());
}

async function plug(...usbId) {
  await gadget("plug", ...usbId);
  await until(hidraw);
}

function run(program, args, options = {}) {
  return new Promise((resolve) =>
    execFile(program, args, options, (error, stdout, stderr) => resolve({ status: error?.code ?? 0, stdout, stderr })),
  );
}

const cli = (args, options) => run("node", [join(ROOT, "dist/lib/cli/main.js"), ...args], options);
const assertGenuine = (check) => assert.ok(verifies(check, publicKeyPem), "the signature verifies");

/** The sidecar that engines ship, with the calls of a `SentinelClient`. `wrapper` is a command to start it with. */
async function sidecar(settings = {}, wrapper = []) {
  const [runtime, ...args] = [...wrapper, "/run/sidecar/sentinel-sidecar"];
  const child = new SidecarChild({ runtime, args });
  const events = [];
  child.on("event", (event) => events.push(event.constructor.name));
  await child.hello({ timeoutMs, ...settings });
  const requestCheck = async (publisherId, gameId, options) => {
    const result = child.request(new CheckT(publisherId, gameId, options?.timeoutMs));
    const { lastId } = child;
    options?.signal?.addEventListener("abort", () => child.request(new CancelT(lastId)));
    return JSON.parse((await result).json);
  };
  return Object.assign(child, { events, requestCheck, check: () => requestCheck("p", "g") });
}

/** Resolves, to the check's promise in an array, once its request has reached the dongle. */
async function reaching(startCheck) {
  const { requests } = await gadget("seen");
  const check = startCheck();
  check.catch(() => {});
  await until(async () => (await gadget("seen")).requests > requests);
  return [check];
}

before(async () => {
  publicKeyPem = await gadget();
});
beforeEach(async () => {
  if (!hidraw()) await plug();
  await gadget("control", "reset");
  await gadget("replyBytes", 0);
});
after(() => gadgetProcess.disconnect());

module.exports = { ROOT, timeoutMs, assertGenuine, cli, gadget, plug, reaching, run, sidecar, unplug, until };
