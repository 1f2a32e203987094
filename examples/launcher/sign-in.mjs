// The game server's routes, as examples/game-server has them. The launcher and the game both use this.
const server = (process.env.GAME_SERVER ?? "http://127.0.0.1:8080").trim().replace(/\/+$/, "");

/**
 * Returns the reply, or throws with words for the player.
 * @param {string} path
 * @param {object} body
 * @returns {Promise<{ challenge?: string, token?: string }>}
 */
export async function post(path, body) {
  const request = { method: "POST", body: JSON.stringify(body), signal: AbortSignal.timeout(10_000) };
  const response = await fetch(server + path, request).catch(() => {
    throw new Error(`The game server at ${server} did not answer. Start it with: node examples/game-server/server.mjs`);
  });
  const reply = Object(await response.json().catch(() => ({})));
  if (!response.ok) throw new Error(reply.message ?? `The game server answered with status ${response.status}.`);
  return reply;
}

/**
 * Returns a session token.
 * @param {import("sentinel-bridge").SentinelClient} dongle
 * @returns {Promise<string | undefined>}
 */
export async function signIn(dongle) {
  // The challenge comes first: the server refuses a check that is older than its challenge.
  const { challenge } = await post("/challenge", {});
  const check = await dongle.requestCheck("pub_demo", "game_demo");
  return (await post("/sign-in", { challenge, check })).token;
}
