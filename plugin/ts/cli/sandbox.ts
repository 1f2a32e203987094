import type { Command } from "commander";
import { DEFAULT_PORT, type Switches } from "../sandbox/options";
import { allowedHostOption, interrupted, wholeNumber } from "./options";
import { note, print, printJson } from "./output";

interface Flags extends Partial<Switches> {
  host?: string;
  allowedHost?: string[];
  port: number;
  dataDir?: string;
  json?: boolean;
}

export function addSandbox(program: Command): void {
  program
    .command("sandbox")
    .description("run a local stand-in for the Sentinel Network, with a dashboard")
    .option("--host <address>", "the address to listen on (default: 127.0.0.1)")
    .addOption(allowedHostOption())
    .option("--port <number>", "0 takes a free one", wholeNumber, DEFAULT_PORT)
    .option("--data-dir <folder>", "where its database is kept (default: in the state folder)")
    .option("--json", "print {url, api_key, publisher_id, game_id, dashboard_url} as the first line")
    .option("--stale-reputation", "let reputation lag by 60 seconds, as production may")
    .option("--stale-policy", "let policy changes lag by 10 minutes, as production may")
    .option("--outage", "answer with 503")
    .option("--rate-limited", "answer with 429")
    .action(run);
}

async function run({ host, allowedHost, port, dataDir, json, ...switches }: Flags): Promise<void> {
  // Loaded here, so that the other commands do not pay for SQLite.
  const { startSandbox } = require("../sandbox") as typeof import("../sandbox");
  const stop = interrupted();
  // A log on a full disk, or one that has lost its reader, must not take the sandbox with it.
  process.stderr.on("error", () => {});
  const onWarning = (message: string): void => note(`warning: ${message}`);
  const sandbox = await startSandbox({ host, allowedHosts: allowedHost, port, dataDir, switches, onWarning });
  const { url, apiKey, publisherId, gameId, dashboardUrl } = sandbox;
  if (json) {
    printJson({ url, api_key: apiKey, publisher_id: publisherId, game_id: gameId, dashboard_url: dashboardUrl });
  } else {
    print(
      `Network API   ${url}\nDashboard     ${dashboardUrl}\nPublisher     ${publisherId}\nGame          ${gameId}\nAPI key       ${apiKey}`,
    );
    note(
      `\nTo make the simulated dongle known, with that key:\n  npx sentinel-bridge sim register --api-key KEY --publisher-id ${publisherId} --base-url ${url}\nPress Ctrl+C to stop.`,
    );
  }
  await stop;
  await sandbox.close();
}
