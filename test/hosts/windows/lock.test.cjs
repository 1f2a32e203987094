// The device lock on the Windows Node, where it is a file and not a socket.
const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { join } = require("node:path");
const { test } = require("node:test");
const { SidecarChild } = require("../../../dist/lib/sidecar/child");
const { CheckT } = require("../../../dist/lib/sidecar/generated/protocol");

const LOCK = require.resolve("../../../dist/lib/device/lock");
const { SystemLock } = require(LOCK);

test("another process holds the lock until it dies, and hands over its debt", async () => {
  assert.equal(process.platform, "win32");
  const hold = `
    const lock = new (require(${JSON.stringify(LOCK)}).SystemLock)("HID#VID_239A", "async");
    lock.tryClaim();
    lock.record({ answers: 2, until: performance.now() + 60000 });
    console.log("held");
    setInterval(() => {}, 1000);`;
  const holder = spawn(process.execPath, ["-e", hold]);
  const lock = new SystemLock("hid#vid_239a", "async");
  try {
    await once(holder.stdout, "data");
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
  assert.deepEqual([claim.foreign, claim.debt.answers], [true, 2]);
  lock.close();
});

test("the small sidecar finds the released module's state folder", async () => {
  const env = { ...process.env, SENTINEL_BRIDGE_HOME: "" };
  const child = new SidecarChild({
    runtime: join(process.env.SENTINEL_TEST_SIDECAR, "sentinel-sidecar.exe"),
    args: [],
    env,
  });
  await child.hello({ simulate: true });
  const { deviceId } = await child.request(new CheckT("p", "g"));
  await child.close();
  process.env.SENTINEL_BRIDGE_HOME = "";
  assert.equal(deviceId, require(join(process.env.SENTINEL_TEST_RELEASED, "simulator")).loadIdentity().deviceId);
});
