import { createHash, randomBytes } from "node:crypto";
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
const REMEMBERED_PAYLOADS = 10_000;
/** Refusals that are about the server's own key, game or URL, so that the log does not blame a player's dongle. */
const OWN_FAULTS = ["missing_scope", "invalid_api_key", "unknown_game", "missing_game_id", "not_found", "http_404"];

type Examined = Findings & Partial<Pick<Verdict, "detail" | "ban" | "retryAfterSeconds">>;

/** Decides who may join a game server: a challenge, then a check, then a token for reconnects. */
export class SessionGate {
  readonly #options: GateOptions;
  readonly #settings: GateSettings;
  readonly #tokens: SessionTokens;
  readonly #now: () => number;
  readonly #recent = new Set<string>();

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
    const { detail, ban, retryAfterSeconds, ...findings } = examined;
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

    const repeated = this.#remember(payload.jti);
    const examined = await this.#askNetwork(check).catch(explainFailure);
    if (examined.reason !== "network_unavailable") return examined;
    // Failing open must not let in what the Network has refused, or plainly would.
    if (repeated) return { reason: "replayed_check" };
    const plausible = check.alg === "ES256" && payload.signedAt < this.#now() + CHALLENGE_LIFETIME_MS;
    return plausible ? examined : { reason: "refused_check", detail: "Its alg or its time cannot be right." };
  }

  /** Returns whether this process has recently seen the payload. */
  #remember(jti: string): boolean {
    // A digest, because the text is the player's and may be long.
    const short = createHash("sha256").update(jti).digest("base64");
    const seen = this.#recent.has(short);
    this.#recent.add(short);
    if (this.#recent.size > REMEMBERED_PAYLOADS) this.#recent.delete(this.#recent.values().next().value as string);
    return seen;
  }

  async #askNetwork(check: DeviceCheckRequest): Promise<Examined> {
    const { client } = this.#options;
    const { banned, reputation, deviceId = check.device_id } = await client.deviceCheck(check);
    const highest = Math.max(reputation?.cheatScore ?? Number.NaN, reputation?.socialScore ?? Number.NaN, 0);
    if (Number.isNaN(highest) && !banned && this.#settings.maxRiskScore < 100) {
      return { reason: "server_error", detail: "The reply has no reputation for the policy to judge." };
    }
    const riskScore = Math.min(100, Math.round(((highest || 0) * 1000) / this.#settings.reputationScale) / 10);
    if (!banned) return { reason: "ok", deviceId, riskScore };
    return { reason: "banned", deviceId, riskScore, ban: await banTime(client, deviceId, this.#now()) };
  }

  #judge({ reason: found, deviceId, riskScore, detail, ban, retryAfterSeconds }: Examined): Verdict {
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
      retryAfterSeconds: retryAfterSeconds ?? null,
    };
    // In a promise, so that a logger that throws or rejects changes nothing.
    new Promise((resolve) => resolve(this.#options.onVerdict?.({ ...verdict }))).catch(() => {});
    return { ...verdict, token: null };
  }
}

function explainFailure(error: unknown): Examined {
  if (!(error instanceof SentinelApiError)) throw error;
  const { errorCode: detail, statusCode, retryAfterMs } = error;
  if (detail === "replay_detected") return { reason: "replayed_check", detail };
  const retryAfterSeconds = retryAfterMs === undefined ? null : Math.ceil(retryAfterMs / 1000);
  if (error.unavailable) return { reason: "network_unavailable", detail, retryAfterSeconds };
  const ownFault = statusCode < 400 || statusCode >= 500 || OWN_FAULTS.includes(detail);
  return { reason: ownFault ? "server_error" : "refused_check", detail };
}
