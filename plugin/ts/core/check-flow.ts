// One check as a state machine with no I/O: it yields the step that it wants done and is resumed with the result.
// drive.ts runs it, blocking or async.
import { cleanId, cleanTimeout } from "./arguments";
import { type Backlog, Tally } from "./backlog";
import { damagedReply, dongleError, SentinelError, TimeoutError } from "./errors";
import type { Reply, ReplyReader } from "./reply";
import { requestReports } from "./reports";
import { Retries } from "./retry";
import type { Claim } from "./transport";
import type { DeviceCheckRequest } from "./types";

export type Step =
  | { kind: "claim" }
  | { kind: "record"; backlog: Backlog }
  | { kind: "write"; reports: readonly Uint8Array[] }
  | { kind: "read"; timeoutMs: number };

/** A claim for "claim", a report for "read"; undefined if there was none, and for the other steps. */
export type StepResult = Claim | Uint8Array | undefined;

export type Steps<T> = Generator<Step, T, StepResult>;

export interface CheckPlan {
  publisherId: string;
  gameId: string;
  timeoutMs: number;
}

/** Checks a caller's arguments, or throws `INVALID_ARGUMENT`. */
export function planCheck(publisherId: unknown, gameId: unknown, timeoutMs: unknown, defaultMs: number): CheckPlan {
  return {
    publisherId: cleanId("publisher id", publisherId),
    gameId: cleanId("game id", gameId),
    timeoutMs: cleanTimeout(timeoutMs, defaultMs),
  };
}

const LOCK_POLL_MS = 5;
/** A retry with less time left than this would only turn the dongle's error into a time-out. */
const RETRY_MARGIN_MS = 50;
/** After a long wait for quiet, a request with little time left would be abandoned and start a new backlog. */
const LEAST_SHARE_FOR_REQUEST = 0.35;

export class CheckFlow {
  readonly #plan: CheckPlan;
  readonly #reader: ReplyReader;
  readonly #now: () => number;
  readonly #deadline: number;
  #heldUpBy: "dongle" | "lock" | "repeat" = "dongle";
  #sent = false;

  /** The deadline runs from here. `now` is a monotonic clock in milliseconds. */
  constructor(plan: CheckPlan, reader: ReplyReader, now: () => number = () => performance.now()) {
    this.#plan = plan;
    this.#reader = reader;
    this.#now = now;
    this.#deadline = now() + plan.timeoutMs;
  }

  /** Whether a request has gone to the dongle. Until then the flow can be run again, on a fresh link. */
  get sent(): boolean {
    return this.#sent;
  }

  *run(): Steps<DeviceCheckRequest> {
    const tally = yield* this.#takeTurn();
    const { publisherId, gameId } = this.#plan;
    const reports = requestReports(publisherId, gameId);
    const retries = new Retries();
    for (;;) {
      if (this.#now() >= this.#deadline) throw this.expired();
      yield { kind: "record", backlog: tally.sending(this.#now()) };
      // A reply that began before this request is not its answer.
      this.#reader.dropPartial();
      yield { kind: "write", reports };
      this.#sent = true;

      const reply = yield* this.#nextReply(this.#deadline);
      if (!reply) throw this.expired();
      // The request stays on record as unanswered: the damage may be a stray, with the real reply still to come.
      if (reply.kind === "damaged") throw damagedReply(reply.cause);
      if (reply.kind === "error") {
        yield* this.#backOff(dongleError(reply.errorByte), retries, tally);
        continue;
      }
      const backlog = tally.answered(this.#now());
      // That reply may have been to an earlier check. Asking again brings one that cannot be.
      if (!backlog) continue;
      yield { kind: "record", backlog };
      return { ...reply.signed, publisher_id: publisherId, game_id: gameId };
    }
  }

  /** The error for running out of time at this point. */
  expired(): SentinelError {
    const { timeoutMs } = this.#plan;
    switch (this.#heldUpBy) {
      case "lock":
        return new SentinelError(
          "DEVICE_IN_USE",
          `Another program kept the dongle for the whole ${timeoutMs} ms. Close that program, or try again.`,
        );
      case "repeat":
        return damagedReply("it repeats an earlier payload, and a payload is good once");
      case "dongle":
        return new TimeoutError(`The dongle did not answer within ${timeoutMs} ms. Try again, or replug it.`);
    }
  }

  /** Takes the lock, then clears away what is left of earlier checks. */
  *#takeTurn(): Steps<Tally> {
    const claim = yield* this.#claim();
    const tally = new Tally(claim.backlog, this.#now());
    // Another program's check left its replies in our buffer, and has counted them already.
    if (claim.foreign) {
      yield* this.#discard(
        () => 0,
        () => void tally.overheard(this.#now(), false),
      );
    }
    // Half of the time that is left is kept for this check's own request.
    const leftMs = this.#deadline - this.#now();
    const overheard = (): Backlog => tally.overheard(this.#now(), true);
    const doubtful = tally.doubtful;
    yield* this.#discard(() => tally.listenUntil(this.#deadline - leftMs / 2), overheard);
    if (doubtful && this.#deadline - this.#now() < leftMs * LEAST_SHARE_FOR_REQUEST) {
      yield* this.#discard(() => this.#deadline, overheard);
      throw this.expired();
    }
    tally.listened(this.#now());
    this.#heldUpBy = "dongle";
    return tally;
  }

  *#claim(): Steps<Claim> {
    for (;;) {
      const claim = (yield { kind: "claim" }) as Claim | undefined;
      this.#heldUpBy = claim ? "dongle" : "lock";
      if (claim) return claim;
      // Every program that has the dongle open gets every report, so waiting means reading the holder's.
      const until = Math.min(this.#now() + LOCK_POLL_MS, this.#deadline);
      while (yield* this.#nextReply(until));
    }
  }

  /** Pauses before a retry, or throws `error` if there is to be none. */
  *#backOff(error: SentinelError, retries: Retries, tally: Tally): Steps<void> {
    yield { kind: "record", backlog: tally.refused(this.#now()) };
    const until = this.#now() + (retries.next(error.code, tally.doubtful) ?? Number.POSITIVE_INFINITY);
    if (until + RETRY_MARGIN_MS > this.#deadline) throw error;
    yield* this.#discard(
      () => until,
      () => void tally.overheard(this.#now(), true),
    );
  }

  /** Drops replies until the given time, and then until no report is waiting. `signed` may give a backlog to record. */
  *#discard(until: () => number, signed: () => Backlog | undefined): Steps<void> {
    for (;;) {
      const reply = yield* this.#nextReply(Math.min(until(), this.#deadline));
      if (!reply) return;
      const backlog = reply.kind === "signed" && signed();
      if (backlog) yield { kind: "record", backlog };
    }
  }

  /** The next whole reply, or undefined once `until` has passed and no report is waiting. */
  *#nextReply(until: number): Steps<Reply | undefined> {
    for (let now = this.#now(); ; ) {
      // Without this, a device that never stops talking would hold the check for ever.
      if (now >= this.#deadline) throw this.expired();
      const report = (yield { kind: "read", timeoutMs: Math.max(0, Math.ceil(until - now)) }) as Uint8Array | undefined;
      now = this.#now();
      if (!report && now >= until) return undefined;
      const reply = report && this.#reader.push(report);
      if (reply?.kind !== "repeat") {
        if (reply) return reply;
      } else if (this.#sent) {
        this.#heldUpBy = "repeat";
      }
    }
  }
}
