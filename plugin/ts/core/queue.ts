import { SentinelError, toSentinelError } from "./errors";
import { LIMITS } from "./limits";

/** Work that has left the queue. */
export interface Started<T> {
  result: Promise<T>;
  /** The error for running out of time at this moment. */
  expired(): SentinelError;
}

/** Begins the work. It should call `throwIfStopped` often: its caller may have been answered already. */
export type Start<T> = (throwIfStopped: () => void) => Started<T>;

interface Job<T> {
  start: Start<T>;
  timeoutMs: number;
  signal: AbortSignal | undefined;
  resolve(value: T): void;
  reject(error: SentinelError): void;
  timer?: ReturnType<typeof setTimeout>;
  failure?: SentinelError;
}

/**
 * Runs checks one at a time, first in, first out.
 * A caller is answered on time even when its work is stuck in a system call.
 */
export class CheckQueue<T> {
  /** The running job, then the waiting ones. */
  #jobs: Job<T>[] = [];

  add(start: Start<T>, timeoutMs: number, signal: AbortSignal | undefined): Promise<T> {
    return new Promise((resolve, reject) => {
      if (signal?.aborted) throw cancelled(signal);
      if (this.#jobs.length > LIMITS.waitingChecks) {
        throw new SentinelError(
          "QUEUE_FULL",
          `${LIMITS.waitingChecks} checks are already waiting, which is the limit. Let some finish first.`,
        );
      }
      // One listener serves all jobs: a signal shared by many checks would otherwise draw Node's leak warning.
      signal?.addEventListener("abort", this.#onAbort);
      const job: Job<T> = { start, timeoutMs, signal, resolve, reject };
      if (this.#jobs.push(job) === 1) this.#run(job);
    });
  }

  failAll(error: SentinelError): void {
    this.#failWhere(() => error);
  }

  readonly #onAbort = (): void => {
    this.#failWhere(({ signal }) => (signal?.aborted ? cancelled(signal) : undefined));
  };

  #failWhere(errorFor: (job: Job<T>) => SentinelError | undefined): void {
    // The running job goes last, or its end would start a job that is about to be failed.
    for (const job of [...this.#jobs.slice(1), ...this.#jobs.slice(0, 1)]) {
      const error = errorFor(job);
      if (error) this.#fail(job, error);
    }
  }

  #run(job: Job<T>): void {
    const started = job.start(() => {
      if (job.failure) throw job.failure;
    });
    job.timer = setTimeout(() => this.#fail(job, started.expired()), job.timeoutMs);
    started.result.then(
      (value) => {
        job.resolve(value);
        this.#remove(job);
      },
      (error: unknown) => this.#fail(job, toSentinelError(error)),
    );
  }

  #fail(job: Job<T>, error: SentinelError): void {
    job.failure ??= error;
    job.reject(error);
    this.#remove(job);
  }

  #remove(job: Job<T>): void {
    const index = this.#jobs.indexOf(job);
    if (index < 0) return;
    this.#jobs.splice(index, 1);
    clearTimeout(job.timer);
    if (job.signal && !this.#jobs.some((other) => other.signal === job.signal)) {
      job.signal.removeEventListener("abort", this.#onAbort);
    }
    if (index === 0 && this.#jobs[0]) this.#run(this.#jobs[0]);
  }
}

function cancelled(signal: AbortSignal): SentinelError {
  return new SentinelError("CANCELLED", "The check was cancelled. Request a new one when it is needed.", {
    cause: signal.reason,
  });
}
