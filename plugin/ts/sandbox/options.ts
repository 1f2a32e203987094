export const SCOPES = [
  "device:check",
  "bans:write",
  "bans:global",
  "bans:remove",
  "bans:read",
  "policy:read",
  "policy:write",
] as const;

export type Scope = (typeof SCOPES)[number];

export const DEFAULT_PORT = 8787;

/** Ways in which production misbehaves. They are off at each start unless given. */
export interface Switches {
  /** Reputation is as it was 60 seconds ago. `banned` and the ban list stay current. */
  staleReputation: boolean;
  /** Checks follow the policy as it was 10 minutes ago. */
  stalePolicy: boolean;
  /** Every API route answers 503. */
  outage: boolean;
  /** Every API route but /health answers 429, with `Retry-After`. */
  rateLimited: boolean;
}

export interface SandboxOptions {
  /** The address to listen on. Default: 127.0.0.1. */
  host?: string | undefined;
  /** The names under which the dashboard may be opened, beside localhost and addresses. */
  allowedHosts?: readonly string[] | undefined;
  /** 0 takes a free one. Default: 8787. */
  port?: number | undefined;
  /** Default: `sandbox` in the state folder. */
  dataDir?: string | undefined;
  switches?: Partial<Switches> | undefined;
  /** Told of a request that production may refuse, and of a full disk. The same text comes once a minute at most. */
  onWarning?: ((message: string) => void) | undefined;
  /** The clock, in Unix milliseconds, for tests that should not wait for a ban to end. */
  now?: (() => number) | undefined;
}
