import { createServer } from "node:net";
import { homedir } from "node:os";
import type { Platform, Unlock } from "../types";
import { nodeFiles } from "./files";
import { nodeHidApi } from "./hid";

export const nodePlatform: Platform = {
  system: process.platform,
  files: nodeFiles,
  hid: nodeHidApi,
  variable: (name) => process.env[name],
  userFolder: homedir,
  bindName(name) {
    const unlock = bind(name);
    if (unlock) return unlock;
    // Node gives the reason for a failed bind only later. If a name that nobody holds fails too, it was not a holder.
    const probe = bind(`${Math.random()}${name}`.slice(0, name.length));
    if (!probe) throw new Error("the bind failed");
    probe();
    return undefined;
  },
  nextTurn: () => new Promise((resolve) => setImmediate(resolve)),
};

function bind(name: string): Unlock | undefined {
  const server = createServer((connection) => connection.destroy());
  server.on("error", () => {});
  // The bind happens inside `listen`; only its events come later. `exclusive` keeps that so in a cluster worker.
  server.listen({ path: `\0${name}`, exclusive: true });
  return server.listening ? () => void server.close() : undefined;
}
