import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { CLI, startNode, until, withUsb } from "../support/processes";
import { useFakeUsb } from "../support/use-fake-usb";
import { payloadOf } from "../support/wire.cjs";

const world = useFakeUsb();

test("two clients on one dongle each get their own replies, and take turns", async () => {
  const dongle = world.usb.plug();
  dongle.onRequest = (request, number) => setTimeout(() => dongle.answer(request, number), 5);
  const results = await Promise.all(
    ["launcher", "game"].map((name) => {
      const client = world.client();
      return Promise.all(Array.from({ length: 30 }, (_, index) => client.requestCheck("p", `${name} ${index}`)));
    }),
  );
  for (const check of results.flat()) expect(payloadOf(check).game).toBe(check.game_id);
  expect(dongle.requests).toHaveLength(60);
  const firstHalf = new Set(dongle.requests.slice(0, 30).map((request) => request.game_id.split(" ")[0]));
  expect(firstHalf.size).toBe(2);
});

test("a client never takes the late reply to a check that another gave up on", async () => {
  const dongle = world.usb.plug();
  dongle.onRequest = (request, number) => {
    if (number === 2) dongle.answer(dongle.requests[0], 1);
    if (number >= 2) setTimeout(() => dongle.answer(request, number), 10);
  };
  const launcher = world.client();
  const abandoned = launcher.requestCheck("p", "launcher").catch((error) => error.code);
  await until(() => dongle.requests.length === 1);
  await launcher.close();
  expect(await abandoned).toBe("CANCELLED");
  expect(payloadOf(await world.client().requestCheck("p", "game")).game).toBe("game");
});

test("another process holds the dongle for its check, and a crash releases it", async () => {
  const { path } = world.usb.plug().info;
  const args = [CLI, "check", "--publisher-id", "p", "--game-id", "g", "--timeout", "60000"];
  const holder = startNode(args, withUsb({ dongles: [{ path, silent: true }] }));
  const client = world.client();
  try {
    await until(() => holder.output.stderr.includes("request received"));
    await expect(client.requestCheck("p", "g", { timeoutMs: 500 })).rejects.toMatchObject({ code: "DEVICE_IN_USE" });
    expect((await client.diagnose()).findings).toEqual([expect.objectContaining({ kind: "in_use" })]);
  } finally {
    holder.child.kill("SIGKILL");
  }
  expect(payloadOf(await client.requestCheck("p", "after")).game).toBe("after");
});

test("checks work with a state folder that cannot be written", async () => {
  world.usb.plug();
  const file = join(process.env.SENTINEL_BRIDGE_HOME, "file");
  writeFileSync(file, "");
  process.env.SENTINEL_BRIDGE_HOME = file;
  expect(payloadOf(await world.client().requestCheck("p", "g")).game).toBe("g");
});
