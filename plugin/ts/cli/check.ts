import type { Command } from "commander";
import { addDongleFlags, addIdFlags, addTimeoutFlag, type DongleFlags, type IdFlags, withClient } from "./options";
import { printJson } from "./output";

export function addCheck(program: Command): void {
  const command = program.command("check").description("ask a dongle for a signed check and print it as JSON");
  addTimeoutFlag(addDongleFlags(addIdFlags(command)))
    .addHelpText(
      "after",
      `
The output is the DeviceCheckRequest to post to your game's server. It is good once.

Example:
  sentinel-bridge check --publisher-id pub_demo --game-id game_demo --simulate`,
    )
    .action(printCheck);
}

export async function printCheck(flags: IdFlags & DongleFlags): Promise<void> {
  printJson(await withClient(flags, (client) => client.requestCheck(flags.publisherId, flags.gameId)));
}
