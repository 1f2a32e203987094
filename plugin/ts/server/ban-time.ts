import type { SentinelServerClient } from "./client";
import { isEnforced } from "./enforcement";
import type { Ban } from "./types";
import type { BanTime } from "./verdict";

const UNKNOWN: BanTime = Object.freeze({ permanent: null, secondsLeft: null });
/** A banned player should hear so before their game gives up on the server. */
const PATIENCE_MS = 2000;

/** How long a banned device stays so in the client's game. It never rejects: the ban stands whatever this finds. */
export function banTime(client: SentinelServerClient, deviceId: string, now: number): Promise<BanTime> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PATIENCE_MS, UNKNOWN);
    enforcedBans(client, deviceId)
      .then(
        (bans) => resolve(timeOf(bans, now)),
        () => resolve(UNKNOWN),
      )
      .finally(() => clearTimeout(timer));
  });
}

async function enforcedBans(client: SentinelServerClient, deviceId: string): Promise<Ban[]> {
  const bans: Ban[] = [];
  for (const banType of ["cheat", "social"] as const) {
    for await (const ban of client.iterateBans(deviceId, banType)) {
      if (ban.scope !== "game" || ban.gameId === client.gameId) bans.push(ban);
    }
  }
  // The device is banned, so if all its bans fall under one policy flag, that flag is on.
  const kinds = new Set(bans.map(({ scope, banType }) => (scope === "global" ? banType : scope)));
  if (kinds.size <= 1) return bans;
  const policy = await client.getPolicy();
  return bans.filter((ban) => isEnforced(ban, policy));
}

function timeOf(bans: Ban[], now: number): BanTime {
  if (bans.some((ban) => !ban.expiresAt)) return { permanent: true, secondsLeft: null };
  const endsAt = Math.max(...bans.map((ban) => Date.parse(ban.expiresAt ?? "")));
  if (!Number.isFinite(endsAt)) return UNKNOWN;
  return { permanent: false, secondsLeft: Math.max(0, Math.ceil((endsAt - now) / 1000)) };
}
