// One game server of a fleet. Each message is a call on its gate.
const { RedisChallengeStore, SentinelServerClient, SessionGate } = require("sentinel-bridge/server");

const { library, socket, network } = JSON.parse(process.argv[2]);

async function main() {
  const redis =
    library === "ioredis"
      ? new (require("ioredis").Redis)(socket)
      : await require("@redis/client")
          .createClient({ socket: { path: socket } })
          .connect();
  redis.on("error", () => {});
  const client = new SentinelServerClient(network);
  const gate = new SessionGate({
    client,
    store: new RedisChallengeStore(redis),
    tokenSecret: "s".repeat(32),
    whenUnavailable: "open",
  });
  process.on("message", async (calls) =>
    process.send(await Promise.all(calls.map(([name, argument]) => gate[name](argument)))),
  );
  process.on("disconnect", () => process.exit());
  process.send("ready");
}

main();
