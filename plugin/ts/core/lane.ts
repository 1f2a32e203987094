/** Runs async tasks one after another, in the order given. */
export class Lane {
  #tail: Promise<unknown> = Promise.resolve();
  #dueAt = Number.POSITIVE_INFINITY;

  /** How far the running task is past the time that it was allowed; negative if it is not. */
  get overdueMs(): number {
    return performance.now() - this.#dueAt;
  }

  run<T>(task: () => Promise<T>, allowedMs = 0): Promise<T> {
    const result = this.#tail.then(() => {
      this.#dueAt = performance.now() + allowedMs;
      return task();
    });
    this.#tail = result.then(this.#ended, this.#ended);
    return result;
  }

  readonly #ended = (): void => {
    this.#dueAt = Number.POSITIVE_INFINITY;
  };
}
