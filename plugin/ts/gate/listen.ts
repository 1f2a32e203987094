import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { invalidArgument, messageOf } from "../core/errors";
import { errnoOf } from "../storage/files";

/** Longer than a proxy keeps its idle connections, so that the proxy is the one to close them. */
const KEEP_ALIVE_MS = 75_000;
const REQUEST_MS = 15_000;
/** How long requests under way have to finish. */
const STOP_PATIENCE_MS = 8000;

export interface Listening {
  url: string;
  stop(): Promise<void>;
}

export async function listen(handler: RequestListener, host: string, port: number): Promise<Listening> {
  if (port > 0xffff) throw invalidArgument("The port must be a number from 0 to 65535.");
  const timeouts = { keepAliveTimeout: KEEP_ALIVE_MS, requestTimeout: REQUEST_MS, connectionsCheckingInterval: 1000 };
  const server = createServer(timeouts, handler);
  await once(server.listen(port, host), "listening").catch((cause: unknown) => {
    const problem = errnoOf(cause) === "EADDRINUSE" ? "another program is using it" : messageOf(cause);
    throw new Error(`The gate cannot listen on port ${port} of ${host}: ${problem}. Choose another, or 0 for any.`, {
      cause,
    });
  });
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async stop() {
      // A connection that was busy at the close is kept alive after its reply, so it has to be looked for again.
      const closing = setInterval(() => server.closeIdleConnections(), 20);
      const givingUp = setTimeout(() => server.closeAllConnections(), STOP_PATIENCE_MS);
      await new Promise((closed) => server.close(closed));
      clearInterval(closing);
      clearTimeout(givingUp);
    },
  };
}
