import { once } from "node:events";
import { createServer } from "node:http";

/** Returns a function that puts a server, or a request listener, on loopback until the test ends, and gives its URL. */
export function useServers() {
  const servers = [];
  afterEach(() => {
    for (const server of servers.splice(0)) server.close().closeAllConnections();
  });
  return async (served) => {
    const server = served.listen && served.close ? served : createServer(served);
    servers.push(server);
    await once(server.listen(0, "127.0.0.1"), "listening");
    return `http://127.0.0.1:${server.address().port}`;
  };
}
