// sentinel-bridge/server: for game servers only. Nothing here belongs in a game or a launcher.
export type { AndroidKeyOptions, AndroidKeyResult, AndroidOptions, AndroidReason, Hardware } from "./android/types";
export { verifyAndroidKey } from "./android/verify";
export { SentinelApiError } from "./api-error";
export type { BanOrder } from "./ban-order";
export { type ChallengeStore, MemoryChallengeStore } from "./challenges";
export { SentinelServerClient } from "./client";
export { SessionGate } from "./gate";
export type { GateOptions, QuestOptions } from "./gate-options";
export { type GateStore, MemoryGateStore } from "./gate-store";
export type { ServerClientOptions } from "./http";
export type { PostedCheck } from "./posted-check";
export { type MetaBanStatus, MetaClient, type MetaClientOptions, type MetaDevice } from "./quest/meta-client";
export { RedisChallengeStore, type RedisClient, RedisGateStore } from "./redis";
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
  TicketKey,
} from "./types";
export type { BanTime, ProofKind, Reason, Tier, Verdict } from "./verdict";
