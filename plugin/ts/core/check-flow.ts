// One check as a state machine with no I/O: it yields the step that it wants done and is resumed with the result.
// drive.ts runs it, blocking or async.
//
// Replies carry no request id, so the late reply to an abandoned request looks like the answer to the next. The flow
// therefore counts the answers that the dongle owes. "Late replies" in docs/dongle-protocol.md gives the rule.
import { cleanId, cleanTimeout } from "./arguments";
import { type Debt, FORGET_AFTER_MS } from "./debt";
import { damagedReply, dongleError, SentinelError, TimeoutError } from "./errors";
import type { Reply, ReplyReader } from "./reply";
import { requestReports } from "./reports";
import { Retries } from "./retry";
import type { Claim } from "./transport";
import type { DeviceCheckRequest } from "./types";

export type Step =
  | { kind: "claim" }
  | { kind: "record"; debt: Debt }
  | { kind: "sleep"; ms: number }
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
/** A wait that could end in something better than a time-out ends this long before the deadline. */
const LAST_MOMENT_MS = 50;
/** How much longer than the one before a signature may take. */
const JITTER_MS = 20;
/** While a late reply may come, reads are this short, so that it is known closely when one had not come yet. */
const TIMING_MS = 10;

export class CheckFlow {
  /** What to tell the caller if the dongle says nothing, where there is better advice than the usual. */
  remedy: string | undefined;
  readonly #plan: CheckPlan;
  readonly #reader: ReplyReader;
  readonly #now: () => number;
  readonly #deadline: number;
  #heldUpBy: "dongle" | "lock" | "repeat" | "doubt" = "dongle";
  #sent = false;
  #ownDebt = false;
  #owed = 0;
  /** When each signed or damaged reply came, since this check first asked. A busy host may see one late, hence a span. */
  readonly #replies: { after: number; by: number }[] = [];
  /** A time at which no report was waiting. */
  #emptyAt = 0;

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

  /** Whether the debt on record was run up over this link, so that the link's death clears it. */
  get ownDebt(): boolean {
    return this.#ownDebt || this.#sent;
  }

  *run(): Steps<DeviceCheckRequest> {
    yield* this.#takeTurn();
    const owedToOthers = this.#owed;
    const { publisherId, gameId } = this.#plan;
    const reports = requestReports(publisherId, gameId);
    const retries = new Retries();
    for (;;) {
      yield* this.#ask(reports);
      const answer = yield* this.#ownAnswer(owedToOthers);
      if (answer?.kind === "signed") return { ...answer.signed, publisher_id: publisherId, game_id: gameId };
      if (answer?.kind === "damaged") throw damagedReply(answer.cause);
      if (answer?.kind === "error") yield* this.#backOff(dongleError(answer.errorByte), retries);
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
      case "doubt":
        return new TimeoutError(
          `${timeoutMs} ms was too short to tell the dongle's reply from a late one. Allow three signing times, or replug it.`,
        );
      case "dongle":
        return new TimeoutError(
          `The dongle did not answer within ${timeoutMs} ms. ${this.remedy ?? "Try again, or replug it."}`,
        );
    }
  }

  /** Takes the lock, drops what is waiting, and works out what the dongle still owes. */
  *#takeTurn(): Steps<void> {
    let claim = (yield { kind: "claim" }) as Claim | undefined;
    // Every program that has the dongle open gets every report, and another's were counted by that program.
    const foreign = claim?.foreign ?? true;
    this.#ownDebt = !foreign;
    while (!claim) {
      this.#heldUpBy = "lock";
      yield { kind: "sleep", ms: Math.min(LOCK_POLL_MS, this.#timeLeft()) };
      claim = (yield { kind: "claim" }) as Claim | undefined;
    }
    let waiting = 0;
    while (yield* this.#nextReply(0)) waiting++;
    const { answers, until } = claim.debt;
    const keptQuiet = waiting === 0 && this.#now() >= until;
    this.#owed = keptQuiet ? 0 : Math.max(0, answers - (foreign ? 0 : waiting));
  }

  *#ask(reports: readonly Uint8Array[]): Steps<void> {
    this.#timeLeft();
    this.#heldUpBy = this.#replies.length > 0 ? "doubt" : "dongle";
    // With nothing owed, a reply that has begun is nobody's.
    if (this.#owed === 0) this.#reader.dropPartial();
    // Recorded first, so that it holds even if this program dies.
    yield this.#owe(this.#owed + 1);
    yield { kind: "write", reports };
    this.#sent = true;
  }

  /** The answer to the latest request, or undefined if it takes another request to tell which that is. */
  *#ownAnswer(owedToOthers: number): Steps<Reply | undefined> {
    let answer = yield* this.#nextAnswer(Number.POSITIVE_INFINITY);
    while (answer && answer.kind !== "error" && this.#owed > 0) {
      // More may come, or the rest was dropped. Only quiet can tell, and two replies show how long it must last.
      const [before, last] = this.#replies.slice(-2);
      if (!before || !last) {
        answer = yield* this.#nextAnswer(0);
        continue;
      }
      const quietAt = last.by + (last.by - before.after) + JITTER_MS;
      yield this.#owe(this.#owed, quietAt);
      const surelyOwn = this.#replies.length > owedToOthers;
      const later = yield* this.#nextAnswer(surelyOwn ? Math.min(quietAt, this.#deadline - LAST_MOMENT_MS) : quietAt);
      if (!later) {
        if (this.#now() >= quietAt) yield this.#owe(0);
        break;
      }
      answer = later;
    }
    return answer;
  }

  /** Pauses before a retry, or throws `error` if there is to be none. An answer that frees the dongle ends the pause. */
  *#backOff(error: SentinelError, retries: Retries): Steps<void> {
    const pauseMs = retries.next(error.code, this.#owed > 0);
    if (pauseMs === undefined) throw error;
    const until = this.#now() + pauseMs;
    const latest = this.#deadline - LAST_MOMENT_MS;
    const mayBeSigning = this.#owed > 0 || error.code === "BUSY";
    if (until <= latest) yield* this.#nextAnswer(until);
    else if (!mayBeSigning || !(yield* this.#nextAnswer(latest))) throw error;
  }

  /** The next reply, counted off the debt. An error report that answers nothing is skipped. */
  *#nextAnswer(until: number): Steps<Reply | undefined> {
    let reply = yield* this.#nextReply(until);
    while (reply?.kind === "error" && this.#owed === 0) reply = yield* this.#nextReply(until);
    if (!reply || this.#owed === 0) return reply;
    if (reply.kind !== "error") this.#replies.push({ after: this.#emptyAt, by: this.#now() });
    yield this.#owe(this.#owed - 1);
    return reply;
  }

  /** The next whole reply, or undefined once `until` has passed and no report is waiting. */
  *#nextReply(until: number): Steps<Reply | undefined> {
    for (;;) {
      const began = this.#now();
      const longestMs = this.#owed > 1 ? Math.min(TIMING_MS, this.#timeLeft()) : this.#timeLeft();
      const timeoutMs = Math.ceil(Math.min(longestMs, Math.max(0, until - began)));
      const report = (yield { kind: "read", timeoutMs }) as Uint8Array | undefined;
      if (!report) this.#emptyAt = began;
      if (!report && this.#now() >= until) return undefined;
      const reply = report && this.#reader.push(report);
      if (reply?.kind !== "repeat") {
        if (reply) return reply;
      } else if (this.#sent) {
        this.#heldUpBy = "repeat";
      }
    }
  }

  #owe(answers: number, until: number = this.#now() + FORGET_AFTER_MS): Step {
    this.#owed = answers;
    return { kind: "record", debt: { answers, until } };
  }

  /** Throws when there is none. */
  #timeLeft(): number {
    const leftMs = this.#deadline - this.#now();
    if (leftMs <= 0) throw this.expired();
    return leftMs;
  }
}
