// On Windows the device lock is a file and not a socket. Both runtimes must meet the released module there.
const assert = require("node:assert/strict");
const { spawn, spawnSync } = require("node:child_process");
const { once } = require("node:events");
const { join } = require("node:path");
const { test } = require("node:test");
const { SidecarChild } = require("../../../dist/lib/sidecar/child");
const { CheckT } = require("../../../dist/lib/sidecar/generated/protocol");

const { SENTINEL_TEST_RELEASED, SENTINEL_TEST_SIDECAR, SENTINEL_TEST_LOCK_HOLDER } = process.env;
const released = (name) => require(join(SENTINEL_TEST_RELEASED, name));

const HOLD = `
  const lock = new (require(${JSON.stringify(require.resolve("../../../dist/lib/device/lock"))}).SystemLock)("HID#VID_239A", "async");
  const claim = lock.tryClaim();
  lock.record({ answers: 2, until: performance.now() + 60000 });
  console.error(claim ? "held" : "refused");
  setTimeout(() => {}, claim ? 1e6 : 0);`;

for (const [name, command] of Object.entries({
  Node: [process.execPath, ["-e", HOLD]],
  "the small runtime": [SENTINEL_TEST_LOCK_HOLDER, []],
})) {
  test(`${name} holds the lock until it dies, hands over its debt, and is then kept out`, async () => {
    assert.equal(process.platform, "win32");
    const holder = spawn(...command);
    const lock = new (released("device/lock").SystemLock)("hid#vid_239a", "async");
    try {
      assert.match(String(await once(holder.stderr, "data")), /^held/);
      assert.equal(lock.tryClaim(), undefined);
    } finally {
      holder.kill("SIGKILL");
    }
    await once(holder, "close");
    let claim;
    for (let tries = 0; !claim && tries < 500; tries++) {
      claim = lock.tryClaim();
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    assert.deepEqual([claim.foreign, claim.backlog.owed], [true, 2]);
    lock.record({ ...claim.backlog, owed: 0 });
    assert.match(String(spawnSync(...command).stderr), /^refused/);
    lock.close();
  });
}

test("the small sidecar scans with hidapi, and finds the released module's state folder", async () => {
  process.env.SENTINEL_BRIDGE_HOME = "";
  const [usb, simulator] = [1, 2].map(
    () => new SidecarChild({ runtime: join(SENTINEL_TEST_SIDECAR, "sentinel-sidecar.exe") }),
  );
  await Promise.all([usb.hello(), simulator.hello({ simulate: true })]);
  await assert.rejects(usb.request(new CheckT("p", "g")), { code: "NO_DEVICE" });
  const { deviceId } = await simulator.request(new CheckT("p", "g"));
  assert.deepEqual(await Promise.all([usb.close(), simulator.close()]), [0, 0]);
  assert.equal(deviceId, released("simulator").loadIdentity().deviceId);
});
