// The only file that imports Hono.
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import { getRequestListener } from "@hono/node-server";
import { Hono } from "hono";
import { messageOf } from "../core/errors";
import { errnoOf } from "../storage/files";
import { addApi } from "./api";
import type { App } from "./body";
import { addDashboard } from "./dashboard";
import type { Mobile } from "./mobile";
import type { Network } from "./network";
import { Refusal } from "./refusal";

const RETRY_AFTER_SECONDS = "1";

/** Serves the API and the dashboard, on loopback only. */
export async function serve(network: Network, mobile: Mobile, port: number, dashboardToken: string): Promise<Server> {
  const app: App = new Hono();
  addApi(app, network);
  mobile.addRoutes(app, network.switches);
  addDashboard(app, network, dashboardToken);
  app.notFound((exchange) =>
    exchange.json({ error: "not_found", message: "There is no such route for this method." }, 404),
  );
  app.onError((error, exchange) => {
    if (!(error instanceof Refusal)) return exchange.json({ error: "internal_error", message: messageOf(error) }, 500);
    if (error.status === 429) exchange.header("retry-after", RETRY_AFTER_SECONDS);
    return exchange.json({ error: error.code, message: error.message }, error.status);
  });

  // The sandbox may run inside a team's own tests, whose global Request and Response are not ours to replace.
  const server = createServer(getRequestListener(app.fetch, { overrideGlobalObjects: false }));
  await once(server.listen(port, "127.0.0.1"), "listening").catch((cause: unknown) => {
    const problem = errnoOf(cause) === "EADDRINUSE" ? "another program is using it" : messageOf(cause);
    throw new Error(`The sandbox cannot listen on port ${port}: ${problem}. Choose another, or 0 for any.`, { cause });
  });
  return server;
}
