// The sandbox, in a process of its own, and the gate. docs/benchmarks.md gives the method.
import { spawn } from "node:child_process";
import { generateKeyPairSync, randomBytes, randomUUID, sign } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { DeviceCheckRequest } from "../plugin/ts/core/types";
import { Store } from "../plugin/ts/sandbox/database";
import { Network } from "../plugin/ts/sandbox/network";
import { SentinelServerClient, SessionGate } from "../plugin/ts/server";
import { figure, heading, median } from "./report";

const WARM_UP = 2000;
const CHECKS = 5000;
const CONNECTIONS = 16;
const BANS_A_DEVICE = 5;

const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
const cleanUps: (() => void)[] = [];
process.on("exit", () => {
  for (const cleanUp of cleanUps) cleanUp();
});

function signedCheck(): DeviceCheckRequest {
  const payload = Buffer.from(JSON.stringify({ ts_unix_ms: Date.now(), jti: randomUUID(), device_fw: "bench" }));
  const signed = {
    payload_b64: payload.toString("base64"),
    sig_b64: sign("sha256", payload, privateKey).toString("base64"),
  };
  return { device_id: "dev-0", ...signed, alg: "ES256", publisher_id: "pub_demo", game_id: "game_demo" };
}

/** The checked device has five of the bans, all revoked, so that it is admitted. */
async function sandboxWith(banCount: number): Promise<SentinelServerClient> {
  const folder = mkdtempSync(join(tmpdir(), "sentinel-bench-"));
  const store = new Store(folder);
  const { accounts, bans, devices } = new Network(store, Date.now);
  const { publisherId, gameId } = accounts.first();
  const caller = accounts.caller(publisherId, gameId, "bench");
  devices.register("dev-0", "pub_demo", String(publicKey.export({ type: "spki", format: "pem" })));
  store.transaction(() => {
    const ban = {
      banType: "cheat",
      scope: "game",
      reasonCode: "bench",
      detailsJson: null,
      expiresAt: null,
      idempotencyKey: null,
    } as const;
    for (let count = 0; count < banCount; count++) {
      const device = count % (banCount / BANS_A_DEVICE);
      const { banId } = bans.create(caller, { ...ban, deviceId: `dev-${device}` });
      if (device === 0) bans.revoke(caller, Number(banId));
    }
  });
  store.close();

  const child = spawn(process.execPath, [
    "dist/lib/cli/main.js",
    "sandbox",
    "--json",
    "--port",
    "0",
    "--data-dir",
    folder,
  ]);
  cleanUps.push(() => child.kill("SIGKILL") && rmSync(folder, { recursive: true }));
  const { url, api_key } = JSON.parse(String(await once(child.stdout, "data")));
  return new SentinelServerClient({ baseUrl: url, apiKey: api_key, gameId: "game_demo" });
}

/** The median milliseconds of each action. They take turns, so that all meet the same noise. */
async function inTurns(...actions: ((check: DeviceCheckRequest) => Promise<unknown>)[]): Promise<number[]> {
  const samples = actions.map((): number[] => []);
  for (let count = 0; count < WARM_UP + CHECKS; count++) {
    for (const [index, action] of actions.entries()) {
      const check = signedCheck();
      const start = performance.now();
      await action(check);
      if (count >= WARM_UP) samples[index]?.push(performance.now() - start);
    }
  }
  return samples.map(median);
}

async function main(): Promise<void> {
  const small = await sandboxWith(10_000);
  const large = await sandboxWith(100_000);
  heading(`Sandbox and gate on Node ${process.version}`);

  const [few = 0, many = 0] = await inTurns(
    (check) => small.deviceCheck(check),
    (check) => large.deviceCheck(check),
  );
  figure("a check with 10,000 bans stored, median", few, "ms");
  figure("a check with 100,000 ÷ with 10,000", many / few, "×", 1.2);

  const checks = Array.from({ length: 2 * CHECKS }, signedCheck);
  const start = performance.now();
  const drain = async (): Promise<void> => {
    for (let check = checks.pop(); check; check = checks.pop()) await large.deviceCheck(check);
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, drain));
  const eachMs = (performance.now() - start) / (2 * CHECKS);
  figure(`time a check, ${CONNECTIONS} at once (${Math.round(1000 / eachMs)} a second)`, eachMs, "ms", 1);

  const gate = new SessionGate({ client: small, tokenSecret: randomBytes(32), whenUnavailable: "closed" });
  const signIn = async (check: DeviceCheckRequest): Promise<void> => {
    const verdict = await gate.admit({ ...(await gate.issueChallenge()), check });
    if (!verdict.allowed) throw new Error(verdict.reason);
  };
  const [bare = 0, gated = 0] = await inTurns((check) => small.deviceCheck(check), signIn);
  figure("the API call alone, median", bare, "ms");
  figure("added by the gate: challenge, admit and token", gated - bare, "ms", 0.5);
  process.exit();
}

void main();
