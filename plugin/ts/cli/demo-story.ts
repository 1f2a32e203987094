// The server's half of the demo: one simulated dongle is admitted, banned and admitted again.
import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { DeviceCheckRequest } from "../core/types";
import { type Sandbox, startSandbox } from "../sandbox";
import { type Reason, SentinelServerClient, SessionGate } from "../server";
import { loadIdentity } from "../simulator/identity";

export interface Narrator {
  step(title: string): void;
  detail(lines: string): void;
}

/** `first` is the check that has been shown, and `sign` gets more. Throws if a verdict is not the expected one. */
export async function tellStory(
  say: Narrator,
  first: DeviceCheckRequest,
  sign: () => Promise<DeviceCheckRequest>,
): Promise<void> {
  const dataDir = mkdtempSync(join(tmpdir(), "sentinel-demo-"));
  // At exit, because a closed stdout ends the process at once.
  process.on("exit", () => rmSync(dataDir, { recursive: true, force: true }));
  let sandbox: Sandbox | undefined;
  try {
    say.step("Start a sandbox Network, and a game server's gate");
    sandbox = await startSandbox({ port: 0, dataDir });
    const { publisher_id: publisherId, game_id: gameId, device_id: deviceId } = first;
    if (publisherId !== sandbox.publisherId) sandbox.addPublisher(publisherId);
    if (publisherId !== sandbox.publisherId || gameId !== sandbox.gameId) sandbox.addGame(publisherId, gameId);
    const client = new SentinelServerClient({ baseUrl: sandbox.url, apiKey: sandbox.addApiKey(publisherId), gameId });
    const gate = new SessionGate({ client, tokenSecret: randomBytes(32), whenUnavailable: "closed" });
    await client.registerSimulatedDevice({ ...loadIdentity(), publisherId });
    say.detail("The sandbox now knows the simulator's public key.");

    const signIn = async (expected: Reason, used?: DeviceCheckRequest): Promise<void> => {
      const { challenge } = await gate.issueChallenge();
      const { allowed, reason, message, tier, ban } = await gate.admit({ challenge, check: used ?? (await sign()) });
      const left = ban?.secondsLeft ? ` ${Math.round(ban.secondsLeft / 60)} minutes are left.` : "";
      say.detail(`${allowed ? "Admitted" : "Refused"} (${reason}, ${tier}): ${message}${left}`);
      if (reason !== expected) throw new Error(`The verdict should have been ${expected}. Please report this.`);
    };
    say.step("Sign in with that check");
    await signIn("ok", first);
    say.step("Replay it");
    await signIn("replayed_check", first);
    say.step("Ban the device for an hour, and sign in with a new check");
    const expiresAt = new Date(Date.now() + 3_600_000);
    const { banId } = await client.createBan({
      deviceId,
      banType: "cheat",
      scope: "game",
      reasonCode: "demo",
      expiresAt,
    });
    await signIn("banned");
    say.step("Revoke the ban, and sign in again");
    await client.revokeBan(banId);
    await signIn("ok");
  } finally {
    await sandbox?.close();
  }
}
