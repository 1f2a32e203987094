// A game server's sign-in, on the session gate. docs/game-server.md lists its routes and settings.
import { randomBytes } from "node:crypto";
import { createServer } from "node:http";
import { dirname, join } from "node:path";
import { SentinelServerClient, SessionGate } from "sentinel-bridge/server";

const MAX_BODY_BYTES = 64 * 1024;
const { SENTINEL_API_KEY, SENTINEL_GAME_ID, SENTINEL_BASE_URL, TOKEN_SECRET, PORT = "8080" } = process.env;

/** @returns {Promise<SentinelServerClient>} */
async function localNetwork() {
  const { startSandbox } = await import("sentinel-bridge/sandbox");
  const { identityPath, loadIdentity } = await import("sentinel-bridge/simulator");
  // Not the default folder, which "sentinel-bridge sandbox" may be using.
  const dataDir = join(dirname(identityPath()), "example-game-server");
  const { url: baseUrl, apiKey, gameId, publisherId, dashboardUrl } = await startSandbox({ port: 0, dataDir });
  const client = new SentinelServerClient({ baseUrl, apiKey, gameId });
  await client.registerSimulatedDevice({ ...loadIdentity(), publisherId });
  console.error(`Using a local sandbox. Ban and unban at ${dashboardUrl}`);
  return client;
}

// Half a configuration must not fall back to a sandbox that trusts the simulator.
if (
  [SENTINEL_API_KEY, SENTINEL_GAME_ID, SENTINEL_BASE_URL].some((setting) => setting !== undefined) &&
  !(SENTINEL_API_KEY && SENTINEL_GAME_ID)
) {
  console.error("Set both SENTINEL_API_KEY and SENTINEL_GAME_ID, or no SENTINEL_ setting for a local sandbox.");
  process.exit(2);
}

const gate = new SessionGate({
  client: SENTINEL_API_KEY
    ? new SentinelServerClient({ apiKey: SENTINEL_API_KEY, gameId: SENTINEL_GAME_ID, baseUrl: SENTINEL_BASE_URL })
    : await localNetwork(),
  // With a random secret, sessions end when the server does.
  tokenSecret: TOKEN_SECRET ?? randomBytes(32),
  whenUnavailable: "closed",
  onVerdict: ({ reason, deviceId, detail }) => console.error(JSON.stringify({ reason, deviceId, detail })),
});

/**
 * @param {import("node:http").IncomingMessage} request
 * @returns {Promise<[status: number, reply: object]>}
 */
async function answer(request) {
  const route = `${request.method} ${request.url}`;
  if (route === "POST /challenge") return [200, await gate.issueChallenge()];
  if (route !== "POST /sign-in" && route !== "POST /resume") return [404, { message: `There is no route ${route}.` }];

  let bytes = Buffer.alloc(0);
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length > MAX_BODY_BYTES) return [413, { message: `The body is over ${MAX_BODY_BYTES} bytes.` }];
  }
  const body = await new Response(bytes).json().then(Object, () => undefined);
  if (!body) return [400, { message: "The body is not UTF-8 JSON." }];

  const verdict = route === "POST /resume" ? await gate.resume(body.token) : await gate.admit(body);
  // The risk score and the detail are for the log, not for the player.
  const { allowed, reason, message, ban, token } = verdict;
  return [allowed ? 200 : 403, { allowed, reason, message, ban, token }];
}

const server = createServer(async (request, response) => {
  const [status, reply] = await answer(request).catch(
    () => /** @type {const} */ ([503, { message: "Please try again later." }]),
  );
  response.writeHead(status, { "content-type": "application/json", connection: "close" }).end(JSON.stringify(reply));
});
server.listen(Number(PORT), "127.0.0.1", () => {
  console.log(`http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}`);
});
