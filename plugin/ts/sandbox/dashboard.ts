// The dashboard's routes. Its page is in page/.
import { timingSafeEqual } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Caller } from "./accounts";
import { isActive, publicBan } from "./bans";
import { type App, type Exchange, readBody } from "./body";
import type { DashboardState } from "./dashboard-state";
import type { Network } from "./network";
import { Refusal } from "./refusal";
import { parseBan, parseBanId, parseGame, parsePolicy, parsePublisher, parseScopes, parseSwitches } from "./requests";

const SHOWN_DEVICES = 50;
const SHOWN_BANS = 20;

const HEADERS = {
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; frame-ancestors 'none'; form-action 'none'; base-uri 'none'",
  // The page's URL has the token.
  "referrer-policy": "same-origin",
  "cache-control": "no-store",
  "x-content-type-options": "nosniff",
};

export function addDashboard(app: App, network: Network, token: string): void {
  const { accounts, bans } = network;

  app.use("/dashboard/*", async (exchange, next) => {
    for (const [name, value] of Object.entries(HEADERS)) exchange.header(name, value);
    refuseOtherSites(exchange);
    await next();
  });
  app.use("/dashboard/api/*", async (exchange, next) => {
    requireToken(exchange.req.header("x-dashboard-token"), token);
    await next();
  });

  app.get("/dashboard", (exchange) => {
    requireToken(exchange.req.query("token"), token);
    return file(exchange, "index.html", "text/html");
  });
  app.get("/dashboard/page.js", (exchange) => file(exchange, "page.js", "text/javascript"));
  app.get("/dashboard/page.css", (exchange) => file(exchange, "page.css", "text/css"));

  /** The publisher and game that the page has chosen, or the first ones. */
  function viewer(exchange: Exchange): Caller {
    const all = accounts.list();
    const account = all.find(({ publisherId }) => publisherId === exchange.req.query("publisher")) ?? all[0];
    const gameId = account?.games.find((id) => id === exchange.req.query("game")) ?? account?.games[0];
    return accounts.caller(account?.publisherId ?? "", gameId ?? "");
  }

  app.get("/dashboard/api/state", (exchange) => exchange.json(stateFor(network, viewer(exchange))));

  const actions: Record<string, (caller: Caller, body: unknown) => unknown> = {
    ban: (caller, body) => bans.create(caller, parseBan(body)),
    revoke: (caller, body) => bans.revoke(caller, parseBanId(body).ban_id),
    policy: ({ publisherId }, body) => accounts.updatePolicy(publisherId, parsePolicy(body)),
    switches: (_, body) => Object.assign(network.switches, parseSwitches(body)),
    publisher: (_, body) => accounts.addPublisher(parsePublisher(body).publisher_id),
    game: ({ publisherId }, body) => accounts.addGame(publisherId, parseGame(body).game_id),
    key: ({ publisherId }, body) => accounts.addApiKey(publisherId, parseScopes(body).scopes),
  };
  for (const [name, act] of Object.entries(actions)) {
    app.post(`/dashboard/api/${name}`, async (exchange) => {
      act(viewer(exchange), await readBody(exchange));
      return exchange.json({});
    });
  }
}

function stateFor(network: Network, caller: Caller): DashboardState {
  const devices = [
    ...new Set([...network.devices.newest(SHOWN_DEVICES), ...network.bans.recentDevices(SHOWN_DEVICES)]),
  ].map((deviceId) => {
    const { banned, reputation } = network.standing(caller, deviceId);
    const active = network.bans.visibleTo(caller, deviceId).filter((ban) => isActive(ban, network.now()));
    return { deviceId, banned, reputation, activeBans: active.slice(0, SHOWN_BANS).map(publicBan) };
  });
  const { publisherId, gameId } = caller;
  const { accounts, switches, log } = network;
  return {
    accounts: accounts.list(),
    publisherId,
    gameId,
    policy: accounts.policy(publisherId),
    switches,
    checks: log,
    devices,
  };
}

/** Any web page can send requests to loopback, and by rebinding its own name can read the replies too. */
function refuseOtherSites({ req, env }: Exchange): void {
  const host = req.header("host")?.toLowerCase();
  if (!["127.0.0.1", "localhost"].some((name) => host === `${name}:${env.incoming.socket.localPort}`)) {
    throw new Refusal(403, "foreign_host", "Open the dashboard at the URL that the sandbox printed.");
  }
  const origin = req.header("origin");
  if (origin !== undefined && origin !== `http://${host}`)
    throw new Refusal(403, "foreign_origin", "Other sites may not use the dashboard.");
}

function requireToken(given: string | undefined, token: string): void {
  const bytes = Buffer.from(given ?? "");
  if (bytes.length === token.length && timingSafeEqual(bytes, Buffer.from(token))) return;
  throw new Refusal(
    401,
    "invalid_token",
    "Open the whole URL that the sandbox printed. Its token changes at each start.",
  );
}

function file(exchange: Exchange, name: string, type: string): Response {
  return exchange.body(readFileSync(join(__dirname, "page", name), "utf8"), 200, {
    "content-type": `${type}; charset=utf-8`,
  });
}
