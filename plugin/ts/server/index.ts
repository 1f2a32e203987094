// sentinel-bridge/server: for game servers only. Nothing here belongs in a game or a launcher.
export { SentinelApiError } from "./api-error";
export { type ChallengeStore, MemoryChallengeStore, RedisChallengeStore, type RedisClient } from "./challenges";
export { SentinelServerClient } from "./client";
export { SessionGate } from "./gate";
export type { GateOptions } from "./gate-options";
export type { ServerClientOptions } from "./http";
export type { PostedCheck } from "./posted-check";
export type {
  Ban,
  BanCounts,
  BanId,
  BanInput,
  BanList,
  BanScope,
  BanStatus,
  BanType,
  CreatedBan,
  DeviceCheckInput,
  DeviceCheckResult,
  Policy,
  PolicyFlags,
  RevokedBan,
} from "./types";
export type { BanTime, Reason, Tier, Verdict } from "./verdict";
