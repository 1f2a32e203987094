import { randomBytes } from "node:crypto";
import { invalidArgument, messageOf } from "../core/errors";
import type { DeviceCheckRequest } from "../core/types";
import { SentinelApiError } from "./api-error";
import { banTime } from "./ban-time";
import { type GateOptions, type GateSettings, settingsFrom } from "./gate-options";
import { readCheck, readPayload } from "./posted-check";
import { SessionTokens } from "./tokens";
import { type Findings, MESSAGES, type Tier, type Verdict } from "./verdict";

const CHALLENGE_LIFETIME_MS = 5 * 60_000;
/** 24 bytes as base64url. */
const CHALLENGE = /^[\w-]{32}$/;

type Examined = Findings & Partial<Pick<Verdict, "detail" | "ban">>;

/** Decides who may join a game server: a challenge, then a check, then a token for reconnects. */
export class SessionGate {
  readonly #options: GateOptions;
  readonly #settings: GateSettings;
  readonly #tokens: SessionTokens;
  readonly #now: () => number;

  constructor(options: GateOptions) {
    const gameId = options?.client?.gameId;
    if (!gameId) throw invalidArgument("The gate needs a SentinelServerClient that has a gameId.");
    this.#options = { ...options };
    this.#settings = settingsFrom(options);
    this.#tokens = new SessionTokens(options.tokenSecret, gameId);
    this.#now = options.now ?? Date.now;
  }

  /** A challenge for one sign-in, good once and for five minutes. Rejects if the store is full or away. */
  async issueChallenge(): Promise<{ challenge: string; expiresAt: string }> {
    const challenge = randomBytes(24).toString("base64url");
    const now = this.#now();
    await this.#settings.store.put(challenge, now, CHALLENGE_LIFETIME_MS);
    return { challenge, expiresAt: new Date(now + CHALLENGE_LIFETIME_MS).toISOString() };
  }

  /** Judges what a game posted, which may be anything. It never rejects. */
  async admit(posted: { challenge?: unknown; check?: unknown }): Promise<Verdict> {
    const examined = await this.#examine(posted?.challenge, posted?.check).catch(
      (error: unknown): Examined => ({ reason: "server_error", detail: messageOf(error) }),
    );
    const verdict = this.#judge(examined);
    if (!verdict.allowed) return verdict;
    const { sessionSeconds, unverifiedSessionSeconds } = this.#settings;
    const lifetime = verdict.reason === "ok" ? sessionSeconds : Math.min(sessionSeconds, unverifiedSessionSeconds);
    const { detail, ban, ...findings } = examined;
    return { ...verdict, token: await this.#tokens.issue(findings, this.#now(), lifetime) };
  }

  /**
   * Judges a token from an earlier verdict by today's mode and policy, without asking the Network. So a ban made since
   * then goes unseen until the token ends. It never rejects, and never prolongs a token.
   */
  async resume(token: unknown): Promise<Verdict> {
    const text = typeof token === "string" ? token.trim() : "";
    const findings = await this.#tokens.read(text, this.#now());
    const verdict = this.#judge(findings ?? { reason: "bad_token" });
    return { ...verdict, token: findings && verdict.allowed ? text : null };
  }

  async #examine(challenge: unknown, posted: unknown): Promise<Examined> {
    const wellFormed = typeof challenge === "string" && CHALLENGE.test(challenge.trim());
    const issuedAt = wellFormed ? await this.#settings.store.take(challenge.trim()) : undefined;
    if (issuedAt === undefined || !(this.#now() - issuedAt < CHALLENGE_LIFETIME_MS)) return { reason: "bad_challenge" };

    // All that can be refused without the Network is refused here, so that failing open never lets it in.
    let check: DeviceCheckRequest;
    try {
      check = readCheck(posted);
    } catch (error) {
      return { reason: "malformed_check", detail: messageOf(error) };
    }
    const payload = readPayload(check.payload_b64);
    if (!payload) return { reason: "malformed_check", detail: "The payload lacks ts_unix_ms or jti." };
    if (check.game_id !== this.#options.client.gameId) return { reason: "wrong_game" };
    if (payload.signedAt < issuedAt - this.#settings.clockAllowanceSeconds * 1000) return { reason: "stale_check" };
    return this.#askNetwork(check).catch(explainFailure);
  }

  async #askNetwork(check: DeviceCheckRequest): Promise<Examined> {
    const { client } = this.#options;
    const { banned, reputation, deviceId = check.device_id } = await client.deviceCheck(check);
    const highest = Math.max(Number(reputation?.cheatScore) || 0, Number(reputation?.socialScore) || 0, 0);
    const riskScore = Math.min(100, Math.round((highest * 1000) / this.#settings.reputationScale) / 10);
    if (!banned) return { reason: "ok", deviceId, riskScore };
    return { reason: "banned", deviceId, riskScore, ban: await banTime(client, deviceId, this.#now()) };
  }

  #judge({ reason: found, deviceId, riskScore, detail, ban }: Examined): Verdict {
    const { maxRiskScore, failOpen, shadow } = this.#settings;
    const reason = found === "ok" && (riskScore ?? 0) > maxRiskScore ? "too_risky" : found;
    const wouldAllow = reason === "ok" || (reason === "network_unavailable" && failOpen);
    const verified = deviceId !== undefined;
    const tier: Tier = !verified ? "unverified" : reason === "banned" ? "banned" : riskScore ? "suspect" : "trusted";
    const verdict: Omit<Verdict, "token"> = {
      allowed: wouldAllow || shadow,
      wouldAllow,
      verified,
      tier,
      riskScore: riskScore ?? null,
      reason,
      message: MESSAGES[reason],
      detail: detail ?? null,
      deviceId: deviceId ?? null,
      ban: ban ?? null,
    };
    // In a promise, so that a logger that throws or rejects changes nothing.
    new Promise((resolve) => resolve(this.#options.onVerdict?.({ ...verdict }))).catch(() => {});
    return { ...verdict, token: null };
  }
}

function explainFailure(error: unknown): Examined {
  if (!(error instanceof SentinelApiError)) throw error;
  const { errorCode: detail, statusCode } = error;
  if (detail === "replay_detected") return { reason: "replayed_check", detail };
  if (error.unavailable) return { reason: "network_unavailable", detail };
  // A refused key is the server's own fault, and the log should not blame the player's dongle.
  const ownFault = statusCode < 400 || statusCode >= 500 || detail === "missing_scope" || detail === "invalid_api_key";
  return { reason: ownFault ? "server_error" : "refused_check", detail };
}
