// The Network API's routes.
import { API_KEY } from "../core/arguments";
import { toWire } from "../server/naming";
import { type Caller, requireOwnPublisher, requireScope } from "./accounts";
import { hasStatus, publicBan } from "./bans";
import { type App, type Exchange, readBody } from "./body";
import type { Network } from "./network";
import type { Scope } from "./options";
import { Refusal } from "./refusal";
import { parseBan, parseBanId, parseBanQuery, parseCheck, parsePolicy, parseRegistration } from "./requests";
import { countBans } from "./standing";

export function addApi(app: App, network: Network): void {
  const { accounts, bans, devices, switches } = network;

  function failInOutage(): void {
    if (switches.outage) throw new Refusal(503, "service_unavailable", "The sandbox's outage switch is on.");
  }

  function gameHeader(exchange: Exchange): string {
    return Buffer.from(exchange.req.header("x-game-id") ?? "", "latin1").toString();
  }

  function admit(exchange: Exchange, scope?: Scope): Caller {
    failInOutage();
    if (switches.rateLimited) throw new Refusal(429, "too_many_requests", "The sandbox's rate limit switch is on.");
    const key = /^Bearer +(\S+)$/i.exec(exchange.req.header("authorization") ?? "")?.[1] ?? "";
    const caller = accounts.authenticate(key, gameHeader(exchange));
    if (scope) requireScope(caller, scope);
    return caller;
  }

  app.get("/health", (exchange) => {
    failInOutage();
    return exchange.json({ status: "ok" });
  });

  app.post("/v1/device/check", async (exchange) => {
    const seen = { deviceId: "", gameId: API_KEY.test(gameHeader(exchange)) ? "" : gameHeader(exchange) };
    try {
      const caller = admit(exchange, "device:check");
      const check = parseCheck(await readBody(exchange));
      seen.deviceId = check.device_id;
      const result = network.check(caller, check);
      network.record({
        ...seen,
        outcome: result.banned ? "banned" : "ok",
        message: result.banned ? "Genuine, and banned." : "",
      });
      return exchange.json(toWire({ ...result, reputation: toWire(result.reputation) }));
    } catch (error) {
      if (error instanceof Refusal) network.record({ ...seen, outcome: error.code, message: error.message });
      throw error;
    }
  });

  app.post("/v1/bans", async (exchange) => {
    const caller = admit(exchange, "bans:write");
    return exchange.json(toWire(bans.create(caller, parseBan(await readBody(exchange)))));
  });

  app.post("/v1/bans/:ban_id/revoke", (exchange) => {
    const caller = admit(exchange, "bans:remove");
    return exchange.json(toWire(bans.revoke(caller, parseBanId(exchange.req.param()).ban_id)));
  });

  app.get("/v1/device/:device_id/bans/:ban_type", (exchange) => {
    const caller = admit(exchange, "bans:read");
    const { device_id, ban_type, status, limit, cursor } = parseBanQuery({
      ...exchange.req.query(),
      ...exchange.req.param(),
    });
    const now = network.now();
    const all = bans.visibleTo(caller, device_id).filter((ban) => ban.banType === ban_type);
    const page = all.filter((ban) => ban.id < cursor && hasStatus(ban, status, now)).slice(0, limit);
    return exchange.json({ device_id, status, counts: countBans(all, now), items: page.map(publicBan).map(toWire) });
  });

  app.get("/v1/policy", (exchange) =>
    exchange.json(toWire(accounts.policy(admit(exchange, "policy:read").publisherId))),
  );

  app.put("/v1/policy", async (exchange) => {
    const { publisherId } = admit(exchange, "policy:write");
    return exchange.json(toWire(accounts.updatePolicy(publisherId, parsePolicy(await readBody(exchange)))));
  });

  app.post("/v1/device/sim/register", async (exchange) => {
    const caller = admit(exchange);
    const { device_id, publisher_id, public_key_pem } = parseRegistration(await readBody(exchange));
    requireOwnPublisher(caller, publisher_id);
    const owner = devices.register(device_id, publisher_id, public_key_pem);
    return exchange.json({ device_id, publisher_id: owner, status: "registered" });
  });
}
