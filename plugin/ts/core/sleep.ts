export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

let neverSet: Int32Array | undefined;

/** Holds the thread. Unlike a native call, this can be cut short by ending a worker thread. */
export function sleepBlocking(ms: number): void {
  neverSet ??= new Int32Array(new SharedArrayBuffer(4));
  Atomics.wait(neverSet, 0, 0, ms);
}

/** Whether `work` ends, well or badly, within the time. */
export function endsWithin(ms: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(false), ms);
    const ended = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    work.then(ended, ended);
  });
}
