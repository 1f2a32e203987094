import type { Command } from "commander";
import { loadIdentity, resetIdentity, type SimulatorIdentity } from "../simulator/identity";
import { printCheck } from "./check";
import { addIdFlags, type IdFlags } from "./options";
import { note, printJson } from "./output";

export function addSim(program: Command): void {
  const sim = program.command("sim").description("work with the simulated dongle");
  sim
    .command("identity")
    .description("print the simulated dongle's {device_id, public_key_pem}, making it on first use")
    .action(() => printIdentity(loadIdentity()));
  addIdFlags(sim.command("payload").description("print a check signed by the simulated dongle")).action(
    (flags: IdFlags) => printCheck({ ...flags, simulate: true }),
  );
  sim
    .command("reset")
    .description("give the simulated dongle a new identity and print it; the old one is kept as a backup")
    .action(() => {
      const { identity, backup } = resetIdentity();
      if (backup) note(`The old identity is kept in ${backup}`);
      printIdentity(identity);
    });
}

function printIdentity(identity: SimulatorIdentity): void {
  printJson({ device_id: identity.deviceId, public_key_pem: identity.publicKeyPem });
}
