import { startSandbox } from "../../plugin/ts/sandbox";
import { SentinelServerClient } from "../../plugin/ts/server";
import { opensslDevice } from "./openssl-device.cjs";

/** Gives each test of the calling file a new sandbox with one registered device, on a clock that the test moves. */
export function useSandbox() {
  const world = {
    now: 0,
    sandbox: undefined,
    device: undefined,
    client: (options = {}) => {
      const { url: baseUrl, apiKey, gameId } = world.sandbox;
      return new SentinelServerClient({ baseUrl, apiKey, gameId, retries: 0, ...options });
    },
    check: (fields = {}) => world.device.check({ at: world.now, ...fields }),
    ban: (fields = {}, client = world.client()) =>
      client.createBan({
        deviceId: world.device.deviceId,
        banType: "cheat",
        scope: "game",
        reasonCode: "test",
        ...fields,
      }),
    /** A client of a second publisher. */
    rival() {
      world.sandbox.addPublisher("rival");
      world.sandbox.addGame("rival", "game_demo");
      return world.client({ apiKey: world.sandbox.addApiKey("rival") });
    },
  };
  beforeEach(async () => {
    world.now = Date.UTC(2030, 0, 1);
    world.sandbox = await startSandbox({ port: 0, now: () => world.now });
    world.device = opensslDevice();
    await world.client().registerSimulatedDevice({ ...world.device, publisherId: "pub_demo" });
  });
  afterEach(() => world.sandbox.close());
  return world;
}
