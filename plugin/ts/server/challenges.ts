import { invalidArgument, SentinelError } from "../core/errors";

/** Where challenges wait to be used. Times are Unix milliseconds. */
export interface ChallengeStore {
  put(challenge: string, issuedAt: number, lifetimeMs: number): Promise<void>;
  /** Removes a challenge and returns when it was issued. Of any number of simultaneous calls, only one may get it. */
  take(challenge: string): Promise<number | undefined>;
}

/** For a single server process. */
export class MemoryChallengeStore implements ChallengeStore {
  readonly #capacity: number;
  /** In the order of issue, so the expired ones are at the front. */
  readonly #issuedAt = new Map<string, number>();

  constructor(capacity = 100_000) {
    if (!(capacity >= 1)) throw invalidArgument("The capacity must be 1 or more.");
    this.#capacity = capacity;
  }

  async put(challenge: string, issuedAt: number, lifetimeMs: number): Promise<void> {
    for (const [old, oldIssuedAt] of this.#issuedAt) {
      if (oldIssuedAt + lifetimeMs > issuedAt) break;
      this.#issuedAt.delete(old);
    }
    // Dropping the oldest instead would let a flood void the challenges of players who are signing in.
    if (this.#issuedAt.size >= this.#capacity) {
      throw new SentinelError(
        "QUEUE_FULL",
        `${this.#capacity} challenges are waiting, which is the limit. Try again later.`,
      );
    }
    this.#issuedAt.set(challenge, issuedAt);
  }

  async take(challenge: string): Promise<number | undefined> {
    const issuedAt = this.#issuedAt.get(challenge);
    this.#issuedAt.delete(challenge);
    return issuedAt;
  }
}

/** A connected client of the `ioredis` or the `redis` package. */
export type RedisClient =
  { call(command: string, ...args: string[]): Promise<unknown> } | { sendCommand(args: string[]): Promise<unknown> };

/** Both packages queue commands while Redis is away, and a sign-in should not wait with them. */
const REDIS_PATIENCE_MS = 2000;

/** For a fleet of servers. It needs Redis 6.2, for GETDEL. The connection stays yours to close. */
export class RedisChallengeStore implements ChallengeStore {
  readonly #redis: RedisClient;
  readonly #prefix: string;

  constructor(redis: RedisClient, prefix = "sentinel-bridge:challenge:") {
    this.#redis = redis;
    this.#prefix = prefix;
  }

  async put(challenge: string, issuedAt: number, lifetimeMs: number): Promise<void> {
    await this.#send("SET", this.#prefix + challenge, String(issuedAt), "PX", String(lifetimeMs));
  }

  async take(challenge: string): Promise<number | undefined> {
    const issuedAt = await this.#send("GETDEL", this.#prefix + challenge);
    return issuedAt === null ? undefined : Number(issuedAt);
  }

  #send(command: string, ...args: string[]): Promise<unknown> {
    const redis = this.#redis;
    return new Promise((resolve, reject) => {
      const reply = "call" in redis ? redis.call(command, ...args) : redis.sendCommand([command, ...args]);
      const timer = setTimeout(
        reject,
        REDIS_PATIENCE_MS,
        new Error(`Redis did not answer in ${REDIS_PATIENCE_MS} ms.`),
      );
      reply.then(resolve, reject).finally(() => clearTimeout(timer));
    });
  }
}
