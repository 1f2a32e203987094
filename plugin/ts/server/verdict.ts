/** Why a player was let in or kept out, each with words that are safe to show them. */
export const MESSAGES = {
  ok: "Your device is verified.",
  network_unavailable: "Devices cannot be verified at the moment.",
  bad_challenge: "This sign-in has expired or was used already. Please try again.",
  malformed_check: "Your device's answer could not be read. Please try again.",
  stale_check: "Your device's answer is older than this sign-in. Check your clock, and try again.",
  wrong_game: "Your device's answer is meant for another game.",
  replayed_check: "Your device's answer was used before. Please try again.",
  refused_check: "Your device could not be verified.",
  banned: "This device is banned.",
  too_risky: "This device has too many bans on record for this server.",
  bad_token: "Your session has ended. Please sign in again.",
  bad_ticket: "Your ticket for this server has expired or was used already. Please try again.",
  server_error: "The server could not verify your device. Please try again later.",
};

export type Reason = keyof typeof MESSAGES;

/** "suspect" is a genuine device that is not banned here but has active bans on record. */
export type Tier = "trusted" | "suspect" | "banned" | "unverified";

/** What vouched for a device. */
export type ProofKind = "dongle";

export interface BanTime {
  /** Null if it could not be found out in time, or without the scopes `bans:read` and `policy:read`. */
  permanent: boolean | null;
  /** Until the last ban that applies ends. Null if that is never, or unknown. */
  secondsLeft: number | null;
}

export interface Verdict {
  /** Whether to let the player in. In shadow mode it is always true. */
  allowed: boolean;
  /** What `allowed` would be in enforce mode. */
  wouldAllow: boolean;
  /** Whether the Network vouched for the device. False when failing open. */
  verified: boolean;
  tier: Tier;
  /** From 0 to 100, the higher of the cheat and social scores. Null unless verified. */
  riskScore: number | null;
  reason: Reason;
  /** For the player. */
  message: string;
  /** For your log: the Network's code, or what failed. */
  detail: string | null;
  /** Null unless verified: an unverified id is only the player's claim. */
  deviceId: string | null;
  /** Null unless verified. */
  proof: ProofKind | null;
  /** Null unless banned. */
  ban: BanTime | null;
  /** How long the Network asked to be left alone, if it did. */
  retryAfterSeconds: number | null;
  /** For `resume`, so that a reconnect needs no dongle. Null unless allowed. */
  token: string | null;
}

/** What was found out about a player, before the gate's mode and policy are applied. A session token holds it. */
export interface Findings {
  reason: Reason;
  deviceId?: string;
  /** The id of a player who was let in unverified. It only ever counts against them. */
  claimedId?: string;
  riskScore?: number;
  proof?: ProofKind;
}

/** Findings, with what is said of them only once. */
export type Examined = Findings & Partial<Pick<Verdict, "message" | "detail" | "ban" | "retryAfterSeconds">>;

export function findingsOf({ message, detail, ban, retryAfterSeconds, ...findings }: Examined): Findings {
  return findings;
}

export interface Rules {
  failOpen: boolean;
  shadow: boolean;
  maxRiskScore: number;
}

export function judge(examined: Examined, { maxRiskScore, failOpen, shadow }: Rules): Omit<Verdict, "token"> {
  const { deviceId, riskScore } = examined;
  const reason = examined.reason === "ok" && (riskScore ?? 0) > maxRiskScore ? "too_risky" : examined.reason;
  const wouldAllow = reason === "ok" || (reason === "network_unavailable" && failOpen);
  const verified = deviceId !== undefined;
  return {
    allowed: wouldAllow || shadow,
    wouldAllow,
    verified,
    tier: !verified ? "unverified" : reason === "banned" ? "banned" : riskScore ? "suspect" : "trusted",
    riskScore: riskScore ?? null,
    reason,
    message: examined.message ?? MESSAGES[reason],
    detail: examined.detail ?? null,
    deviceId: deviceId ?? null,
    // A token of release 0.1 does not name its proof.
    proof: verified ? (examined.proof ?? "dongle") : null,
    ban: examined.ban ?? null,
    retryAfterSeconds: examined.retryAfterSeconds ?? null,
  };
}
