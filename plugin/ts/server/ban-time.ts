import type { SentinelServerClient } from "./client";
import { isEnforced } from "./enforcement";
import type { BanTime } from "./verdict";

const UNKNOWN: BanTime = Object.freeze({ permanent: null, secondsLeft: null });

/** How long a banned device stays so in the client's game. It never rejects: the ban stands whatever this finds. */
export async function banTime(client: SentinelServerClient, deviceId: string, now: number): Promise<BanTime> {
  // Without the scope `policy:read`, every ban is taken as enforced.
  const policy = client.getPolicy().catch(() => ({}));
  let endsAt = Number.NEGATIVE_INFINITY;
  try {
    for (const banType of ["cheat", "social"] as const) {
      for await (const ban of client.iterateBans(deviceId, banType)) {
        if (!isEnforced(ban, await policy) || (ban.scope === "game" && ban.gameId !== client.gameId)) continue;
        if (!ban.expiresAt) return { permanent: true, secondsLeft: null };
        endsAt = Math.max(endsAt, Date.parse(ban.expiresAt));
      }
    }
  } catch {
    return UNKNOWN;
  }
  return Number.isFinite(endsAt)
    ? { permanent: false, secondsLeft: Math.max(0, Math.ceil((endsAt - now) / 1000)) }
    : UNKNOWN;
}
