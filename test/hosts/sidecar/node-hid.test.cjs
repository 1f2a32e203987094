// The Node module over node-hid's real threads. Each case is a program of its own, with the stand-in preloaded.
const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const { test } = require("node:test");
const { FakeHidraw } = require("../../support/fake-hidraw.cjs");

const LIBRARY = require.resolve("../../../dist/lib");

function run(program, dongle, ...args) {
  const bus = new FakeHidraw(process.env.SCRATCH);
  bus.plug(dongle);
  const env = { ...process.env, LD_PRELOAD: process.env.FAKE, FAKE_HIDRAW: bus.folder };
  const script = `(${program})(...${JSON.stringify([LIBRARY, ...args])})`;
  const { status, signal, stdout, stderr } = spawnSync("node", ["-e", script], {
    env,
    encoding: "utf8",
    timeout: 120_000,
  });
  assert.deepEqual([status, signal], [0, null], stderr);
  return stdout.trim();
}

test("a client that is never closed lets Node exit", () => {
  const program = async (library) =>
    console.log((await new (require(library).SentinelClient)().requestCheck("p", "g")).alg);
  assert.equal(run(program, {}), "ES256");
});

test("a long reply does not wait its turn in a busy thread pool for each report", () => {
  async function program(library) {
    let jobs = 0;
    let busy = true;
    const hash = () => busy && require("node:crypto").pbkdf2("a", "b", 100_000, 64, "sha512", () => hash(jobs++));
    for (let count = 0; count < 8; count++) hash();
    await new (require(library).SentinelClient)().requestCheck("p", "g", { timeoutMs: 100_000 });
    busy = false;
    console.log(jobs);
  }
  const reply = '{"device_id":"d","payload_b64":"e30=","sig_b64":"c2ln"}'.padEnd(4096);
  // A turn in the pool lets about five of the others finish. The reply has 68 reports.
  assert.ok(Number(run(program, { reply })) < 68);
});

test("a client in a worker gets checks, and then lets the worker end", () => {
  function program(library) {
    const code = `const client = new (require(${JSON.stringify(library)}).SentinelClient)();
      Promise.all([1, 2].map(() => client.requestCheck("p", "g"))).then((checks) => console.log(checks.length));`;
    new (require("node:worker_threads").Worker)(code, { eval: true });
  }
  assert.equal(run(program, {}), "2");
});

for (const [api, check] of Object.entries({
  SentinelDevice: 'SentinelDevice.openFirst().requestCheck("p", "g")',
  SentinelClient: 'new SentinelClient().requestCheck("p", "g")',
})) {
  test(`a worker can be ended while ${api} waits for the dongle, and frees the lock`, () => {
    async function program(library, code) {
      const { Worker } = require("node:worker_threads");
      const { setTimeout: sleep } = require("node:timers/promises");
      const client = new (require(library).SentinelClient)();
      const outcome = async () => (await client.diagnose()).findings[0].kind;
      for (let count = 0; count < 10; count++) {
        const worker = new Worker(
          `const { SentinelClient, SentinelDevice } = require(${JSON.stringify(library)}); ${code}`,
          { eval: true },
        );
        while ((await outcome()) !== "in_use") await sleep(10);
        await worker.terminate();
      }
      console.log(await outcome());
    }
    assert.equal(run(program, { silent: true }, check), "ready");
  });
}
