// sentinel-bridge/sandbox: a stand-in for the Sentinel Network, for development and tests.
import { randomBytes } from "node:crypto";
import type { AddressInfo } from "node:net";
import { join, resolve } from "node:path";
import { cleanText } from "../core/arguments";
import { invalidArgument } from "../core/errors";
import type { AndroidOptions } from "../server/android/types";
import type { QuestOptions } from "../server/gate-options";
import { homeFolder } from "../storage/folders";
import { Store } from "./database";
import { serve } from "./http-server";
import { Mobile } from "./mobile";
import type { SimulatedProof } from "./mobile/proof";
import { Network } from "./network";
import { DEFAULT_PORT, type SandboxOptions, SCOPES, type Scope, type Switches } from "./options";
import { parseGame, parsePublisher, parseScopes, parseSwitches } from "./requests";

export type { SimulatedProof } from "./mobile/proof";
export { type SandboxOptions, SCOPES, type Scope, type Switches } from "./options";

export interface Sandbox {
  /** The `baseUrl` for a `SentinelServerClient`. */
  readonly url: string;
  /** These three are made at the first start. The key has every scope. */
  readonly apiKey: string;
  readonly publisherId: string;
  readonly gameId: string;
  readonly dashboardUrl: string;
  /** Change these at any time. */
  readonly switches: Switches;
  /** A `SessionGate`'s options for this sandbox's phones and headsets. They are new at each start. */
  readonly android: AndroidOptions;
  readonly quest: QuestOptions;
  /** `device` is a name such as "android-sound" or "quest-rooted". Each `player` has other ids. */
  simulateProof(device: string, challenge: string, player?: string): SimulatedProof;
  addPublisher(publisherId: string): void;
  addGame(publisherId: string, gameId: string): void;
  /** Returns the new key. Default: every scope. */
  addApiKey(publisherId: string, scopes?: readonly Scope[]): string;
  close(): Promise<void>;
}

const PRUNE_EVERY_MS = 60_000;

export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const { port = DEFAULT_PORT, now = Date.now } = options;
  if (!Number.isInteger(port) || port < 0 || port > 0xffff)
    throw invalidArgument("The port must be a number from 0 to 65535.");
  const store = new Store(resolve(cleanText("dataDir", options.dataDir) ?? join(homeFolder(), "sandbox")));
  try {
    const network = new Network(store, now);
    Object.assign(network.switches, parseSwitches(options.switches ?? {}));
    return await open(network, new Mobile(now), port, () => store.close());
  } catch (error) {
    store.close();
    throw error;
  }
}

async function open(network: Network, mobile: Mobile, port: number, closeStore: () => void): Promise<Sandbox> {
  const { accounts, switches } = network;
  network.prune();
  const token = randomBytes(24).toString("base64url");
  const server = await serve(network, mobile, port, token);
  const pruning = setInterval(() => network.prune(), PRUNE_EVERY_MS);
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const [first] = accounts.list();
  let closing: Promise<void> | undefined;
  return {
    url,
    apiKey: first?.keys[0]?.apiKey ?? "",
    publisherId: first?.publisherId ?? "",
    gameId: first?.games[0] ?? "",
    dashboardUrl: `${url}/dashboard?token=${token}`,
    switches,
    ...mobile.optionsAt(url),
    simulateProof: (device, challenge, player = "") => mobile.prove(device, challenge, player),
    addPublisher: (publisher_id) => accounts.addPublisher(parsePublisher({ publisher_id }).publisher_id),
    addGame: (publisherId, game_id) => accounts.addGame(publisherId.trim(), parseGame({ game_id }).game_id),
    addApiKey: (publisherId, scopes = SCOPES) => accounts.addApiKey(publisherId.trim(), parseScopes({ scopes }).scopes),
    close() {
      clearInterval(pruning);
      closing ??= new Promise((done) => server.close(done).closeAllConnections()).then(closeStore);
      return closing;
    },
  };
}
