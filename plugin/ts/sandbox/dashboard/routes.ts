// The dashboard's routes. Its page is in ../page.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type App, type Exchange, readBody } from "../body";
import type { Hosts } from "../hosts";
import type { Network } from "../network";
import { parseInviteCode, parseView } from "../requests";
import { actionsOn } from "./actions";
import { stateFor } from "./state";
import { type Person, personWith, requireRole, viewerFor } from "./viewer";

const HEADERS = {
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; frame-ancestors 'none'; form-action 'none'; base-uri 'none'",
  // The page's URL has the token.
  "referrer-policy": "same-origin",
  "cache-control": "no-store",
  "x-content-type-options": "nosniff",
};

export function addDashboard(app: App, network: Network, hosts: Hosts, ownerToken: string): void {
  const person = ({ req }: Exchange): Person => personWith(network, req.header("x-dashboard-token") ?? "", ownerToken);

  app.use("/dashboard/*", async (exchange, next) => {
    for (const [name, value] of Object.entries(HEADERS)) exchange.header(name, value);
    hosts.refuseOtherSites(exchange.req.header("host"), exchange.req.header("origin"));
    await next();
  });
  app.use("/dashboard/api/*", async (exchange, next) => {
    person(exchange);
    await next();
  });

  app.get("/dashboard", (exchange) => {
    personWith(network, exchange.req.query("token") ?? "", ownerToken);
    return file(exchange, "index.html", "text/html");
  });
  app.get("/dashboard/page.css", (exchange) => file(exchange, "page.css", "text/css"));
  app.get("/dashboard/page.js", (exchange) => file(exchange, "page.js", "text/javascript"));
  app.get("/dashboard/join.js", (exchange) => file(exchange, "join.js", "text/javascript"));

  // Opening the link uses nothing up, since a chat program opens it first for a preview.
  app.get("/dashboard/join", (exchange) => file(exchange, "join.html", "text/html"));
  app.post("/dashboard/join", async (exchange) => {
    const { invite } = parseInviteCode(await readBody(exchange));
    const token = network.transaction(() => {
      const { member, token } = network.team.join(invite);
      network.audit.note(member.publisherId, `${member.name} (${member.role})`, "joined the team");
      return token;
    });
    return exchange.json({ token });
  });

  app.get("/dashboard/api/state", (exchange) => {
    const query = exchange.req.query();
    return exchange.json(stateFor(network, viewerFor(network, person(exchange), query, false), parseView(query)));
  });

  for (const [name, { role, run }] of Object.entries(actionsOn(network))) {
    app.post(`/dashboard/api/${name}`, async (exchange) => {
      const body = await readBody(exchange);
      // Only now, since someone may be removed while their body arrives.
      const viewer = viewerFor(network, person(exchange), exchange.req.query(), true);
      requireRole(viewer, role);
      const reply = network.transaction(() => run(viewer, body)) ?? {};
      return exchange.json("invite" in reply ? { ...reply, ...linkFor(exchange, hosts, reply.invite) } : reply);
    });
  }
}

/** The code is in the fragment, which no proxy logs. */
function linkFor({ req, env }: Exchange, hosts: Hosts, invite: unknown): { link: string; is_local: boolean } {
  const page = req.header("origin") ?? `http://${req.header("host")}`;
  const { origin, isLocal } = hosts.shared(page, env.incoming.socket.localPort ?? 0);
  return { link: `${origin}/dashboard/join#${invite}`, is_local: isLocal };
}

function file(exchange: Exchange, name: string, type: string): Response {
  return exchange.body(readFileSync(join(__dirname, "../page", name), "utf8"), 200, {
    "content-type": `${type}; charset=utf-8`,
  });
}
