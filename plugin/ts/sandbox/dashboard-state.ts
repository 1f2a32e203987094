// What the dashboard's page is sent. Types only, so that the page can share them.
import type { Ban, DeviceCheckResult, PolicyFlags } from "../server/types";
import type { Scope, Switches } from "./options";

export interface DashboardState {
  accounts: { publisherId: string; games: string[]; keys: { apiKey: string; scopes: Scope[] }[] }[];
  /** Whose eyes the rest is seen through. */
  publisherId: string;
  gameId: string;
  policy: PolicyFlags;
  switches: Switches;
  checks: { at: number; deviceId: string; gameId: string; outcome: string; message: string }[];
  devices: (Pick<DeviceCheckResult, "deviceId" | "banned" | "reputation"> & { activeBans: Ban[] })[];
}
