import { closeSync, constants, mkdirSync, openSync, readSync, writeSync } from "node:fs";
import { join } from "node:path";
import { type Backlog, NO_BACKLOG } from "../core/backlog";
import type { Claim } from "../core/transport";
import { homeFolder } from "../storage/home";

/** Seven doubles: the format, the writer, then the backlog's five fields with `at` on the wall clock. */
const FIELDS = 7;
const FORMAT = 1;

/**
 * Hands a dongle's backlog from one program to the next, so that a game never takes the late reply to a check that
 * its launcher gave up on. Only the holder of the device lock uses it. What it holds is stale within minutes, so a
 * missing or unreadable file is no error: the backlog is then known to this program alone.
 */
export class BacklogFile {
  readonly #writer = Math.random();
  readonly #fields = new Float64Array(FIELDS);
  #descriptor: number | undefined;
  #own: Backlog = NO_BACKLOG;

  constructor(key: string) {
    this.#tolerate(() => {
      const folder = join(homeFolder(), "backlog");
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      this.#descriptor = openSync(join(folder, key), constants.O_RDWR | constants.O_CREAT, 0o600);
    });
  }

  read(): Claim {
    const fields = this.#fields.fill(0);
    this.#withFile((descriptor) => readSync(descriptor, fields, 0, fields.byteLength, 0));
    const [format, writer, owed = 0, owedAfterQuiet = 0, quietMs = 0, mustWait, wallTime = 0] = fields;
    if (format !== FORMAT || writer === this.#writer || !fields.every((field) => field >= 0)) {
      return { backlog: this.#own, foreign: false };
    }
    const at = performance.now() - Math.max(0, Date.now() - wallTime);
    return { backlog: { owed, owedAfterQuiet, quietMs, mustWait: mustWait === 1, at }, foreign: true };
  }

  write(backlog: Backlog): void {
    this.#own = backlog;
    const fields = this.#fields;
    const { owed, owedAfterQuiet, quietMs, mustWait } = backlog;
    fields.set([FORMAT, this.#writer, owed, owedAfterQuiet, quietMs, Number(mustWait), Date.now()]);
    this.#withFile((descriptor) => writeSync(descriptor, fields, 0, fields.byteLength, 0));
  }

  close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) this.#tolerate(() => closeSync(descriptor));
  }

  #withFile(action: (descriptor: number) => void): void {
    const descriptor = this.#descriptor;
    if (descriptor !== undefined) this.#tolerate(() => action(descriptor));
  }

  #tolerate(action: () => void): void {
    try {
      action();
    } catch {
      // After a failed write the file is behind, so it must not be read again either.
      this.close();
    }
  }
}
