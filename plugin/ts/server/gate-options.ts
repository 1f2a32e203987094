import { invalidArgument } from "../core/errors";
import { type ChallengeStore, MemoryChallengeStore } from "./challenges";
import type { SentinelServerClient } from "./client";
import type { Verdict } from "./verdict";

export interface GateOptions {
  /** It must have a `gameId`. */
  client: SentinelServerClient;
  /** At least 32 random bytes, the same on every server of a fleet. */
  tokenSecret: string | Uint8Array;
  /** Whether to let players in, unverified, while the Network is unreachable or overloaded. There is no default. */
  whenUnavailable: "open" | "closed";
  /** "shadow" lets everyone in and only reports. Default: "enforce". */
  mode?: "enforce" | "shadow" | undefined;
  /** "permissive", the default, refuses only banned devices; "strict" also those with an active ban on record. */
  policy?: "strict" | "permissive" | { maxRiskScore: number } | undefined;
  /** Default: in memory, for 100,000 challenges. */
  store?: ChallengeStore | undefined;
  /** How far a payload's time may lie before its challenge. Default: 30. */
  clockAllowanceSeconds?: number | undefined;
  /** The life of a session token. Default: 86,400. */
  sessionSeconds?: number | undefined;
  /** The same for a player who was let in without a clean verdict. Default: 300. */
  unverifiedSessionSeconds?: number | undefined;
  /** The top of the Network's reputation scale, which the vendor does not publish. Default: 100. */
  reputationScale?: 1 | 100 | undefined;
  /** Gets every verdict, without its token, for your log. What it throws is ignored. */
  onVerdict?: ((verdict: Omit<Verdict, "token">) => unknown) | undefined;
  /** The clock, in Unix milliseconds. */
  now?: (() => number) | undefined;
}

export interface GateSettings {
  failOpen: boolean;
  shadow: boolean;
  maxRiskScore: number;
  store: ChallengeStore;
  clockAllowanceSeconds: number;
  sessionSeconds: number;
  unverifiedSessionSeconds: number;
  reputationScale: number;
}

/** One active ban scores 50.3. */
const MAX_RISK = { strict: 50, permissive: 100 };

export function settingsFrom(options: GateOptions): GateSettings {
  const { policy = "permissive", reputationScale = 100 } = options;
  if (reputationScale !== 1 && reputationScale !== 100) throw invalidArgument("reputationScale must be 1 or 100.");
  return {
    failOpen: oneOf("whenUnavailable", options.whenUnavailable, ["open", "closed"]) === "open",
    shadow: oneOf("mode", options.mode ?? "enforce", ["enforce", "shadow"]) === "shadow",
    maxRiskScore:
      typeof policy === "object"
        ? atLeast(0, "policy.maxRiskScore", policy?.maxRiskScore)
        : MAX_RISK[oneOf("policy", policy, ["strict", "permissive"])],
    store: options.store ?? new MemoryChallengeStore(),
    clockAllowanceSeconds: atLeast(0, "clockAllowanceSeconds", options.clockAllowanceSeconds ?? 30),
    sessionSeconds: atLeast(1, "sessionSeconds", options.sessionSeconds ?? 86_400),
    unverifiedSessionSeconds: atLeast(1, "unverifiedSessionSeconds", options.unverifiedSessionSeconds ?? 300),
    reputationScale,
  };
}

/** These often come from environment variables, so case and spaces do not matter. */
function oneOf<Choice extends string>(name: string, value: unknown, choices: Choice[]): Choice {
  const choice = choices.find((one) => one === String(value).trim().toLowerCase());
  if (!choice) throw invalidArgument(`${name} must be "${choices.join('" or "')}".`);
  return choice;
}

function atLeast(least: number, name: string, value: number): number {
  if (!Number.isFinite(value) || value < least) throw invalidArgument(`${name} must be a number, ${least} or more.`);
  return value;
}
