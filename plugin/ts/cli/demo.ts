import { verify } from "node:crypto";
import type { Command } from "commander";
import { SentinelError } from "../core/errors";
import type { DeviceCheckRequest } from "../core/types";
import { SidecarChild } from "../sidecar/child";
import { text } from "../sidecar/codec";
import { type CheckResultT, CheckT, type DeviceListT, ListDevicesT } from "../sidecar/generated/protocol";
import { loadIdentity } from "../simulator/identity";
import type { IdFlags } from "./options";
import { print } from "./output";

interface Flags extends IdFlags {
  simulate?: boolean;
}

export function addDemo(program: Command): void {
  program
    .command("demo")
    .description("walk through a check, a sign-in and a ban, with a dongle if one is there and the simulator if not")
    .option("--simulate", "use the simulator even if a dongle is there")
    .option("--publisher-id <id>", "a real dongle signs only for publishers that it is provisioned for", "pub_demo")
    .option("--game-id <id>", "your game's id", "game_demo")
    .action(demo);
}

async function demo(flags: Flags): Promise<void> {
  let steps = 0;
  const step = (title: string): void => print(`${steps > 0 ? "\n" : ""}${++steps}. ${title}`);

  step("Look for a dongle");
  const simulate = flags.simulate ? true : !(await dongleIsThere());
  detail(simulate ? "Using the simulator." : "Using the real dongle.");
  if (!simulate) detail("It signs only for its own publishers: pass yours with --publisher-id, or use --simulate.");

  await withSidecar(async (sidecar) => {
    step("Start the sidecar, as a game engine does");
    const welcome = await sidecar.hello({ simulate });
    detail(`sentinel-bridge ${welcome.packageVersion}, protocol ${welcome.protocolVersion}`);

    step("Ask for a signed check");
    const requestCheck = async (publisherId: string, gameId: string): Promise<DeviceCheckRequest> =>
      JSON.parse(text((await sidecar.request<CheckResultT>(new CheckT(publisherId, gameId))).json));
    const check = await requestCheck(flags.publisherId, flags.gameId);
    detail(JSON.stringify(check, null, 2));
    detail(`The signed payload: ${Buffer.from(check.payload_b64, "base64")}`);

    step("Verify the signature");
    if (!simulate) {
      detail(
        "Only the Sentinel Network has a real dongle's public key, so the local sandbox cannot verify this check.",
      );
      detail('Your server would send it there. To see a sign-in, a replay and a ban, run "npm start -- --simulate".');
      return;
    }
    verifySimulated(check);
    // Loaded here, so that the other commands do not pay for SQLite.
    const { tellStory } = require("./demo-story") as typeof import("./demo-story");
    await tellStory({ step, detail }, { requestCheck });
  });
}

function detail(lines: string): void {
  print(lines.replace(/^/gm, "   "));
}

async function withSidecar<T>(action: (sidecar: SidecarChild) => Promise<T>): Promise<T> {
  const sidecar = new SidecarChild();
  try {
    return await action(sidecar);
  } finally {
    await sidecar.close();
  }
}

function dongleIsThere(): Promise<boolean> {
  return withSidecar(async (sidecar) => {
    await sidecar.hello();
    try {
      const [device] = (await sidecar.request<DeviceListT>(new ListDevicesT())).devices;
      detail(device ? `Found one at ${device.path}.` : "None is plugged in.");
      return device !== undefined;
    } catch (error) {
      if (!(error instanceof SentinelError && error.code === "HID_UNAVAILABLE")) throw error;
      detail(error.message);
      return false;
    }
  });
}

/** The simulator signs with @noble/curves; this checks it with OpenSSL. */
function verifySimulated(check: DeviceCheckRequest): void {
  const { publicKeyPem } = loadIdentity();
  if (!verify("sha256", Buffer.from(check.payload_b64, "base64"), publicKeyPem, Buffer.from(check.sig_b64, "base64"))) {
    throw new SentinelError("PROTOCOL_ERROR", "The simulator's signature does not verify. Please report this.");
  }
  detail("Verified: the signature matches the simulator's public key.");
}
