import type { Command } from "commander";
import type { SentinelClient } from "../device/client";
import { addSourceFlags, type DongleFlags, interrupted, withClient } from "./options";
import { deviceLine, note, print, printJson } from "./output";

interface Flags extends DongleFlags {
  json?: boolean;
  watch?: boolean;
}

export function addDevices(program: Command): void {
  addSourceFlags(program.command("devices").description("list the dongles that are plugged in"))
    .option("--json", "print a JSON array; with --watch, one {event, device} object a line")
    .option("--watch", "report dongles as they come and go, until interrupted")
    .addHelpText("after", "\nColumns: path, USB id, serial number, product.")
    .action((flags: Flags) => withClient(flags, (client) => (flags.watch ? watch : list)(client, flags)));
}

async function list(client: SentinelClient, { json }: Flags): Promise<void> {
  const devices = await client.devices();
  if (json) printJson(devices);
  else if (devices.length === 0) note('No dongle is plugged in. If one is, run "sentinel-bridge doctor".');
  else print(devices.map(deviceLine).join("\n"));
}

function watch(client: SentinelClient, { json }: Flags): Promise<void> {
  note("Watching for dongles. Press Ctrl+C to stop.");
  return new Promise((resolve, reject) => {
    void interrupted().then(resolve);
    client.on("warning", reject);
    for (const event of ["attached", "removed"] as const) {
      client.on(event, (device) =>
        json ? printJson({ event, device }) : print(`${event.padEnd(8)}  ${deviceLine(device)}`),
      );
    }
  });
}
