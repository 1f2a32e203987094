import type { Command } from "commander";
import type { Finding } from "../core/types";
import { addDongleFlags, type DongleFlags, withClient } from "./options";
import { print, printJson } from "./output";

export function addDoctor(program: Command): void {
  addDongleFlags(program.command("doctor").description("say why a dongle does not work, and the fix"))
    .option("--json", "print {ok, findings: [{kind, message, fix}]}")
    .addHelpText("after", "\nIt opens the dongle but asks for no signature. The exit code is 0 only if one is ready.")
    .action(async (flags: DongleFlags & { json?: boolean }) => {
      const diagnosis = await withClient(flags, (client) => client.diagnose());
      if (flags.json) printJson(diagnosis);
      else print(diagnosis.findings.map(paragraph).join("\n\n"));
      if (!diagnosis.ok) process.exitCode = 1;
    });
}

function paragraph({ kind, message, fix }: Finding): string {
  return `${kind.replaceAll("_", " ")}: ${message}${fix && `\n${fix.replace(/^/gm, "  ")}`}`;
}
