import { type Debt, FORGET_AFTER_MS, NO_DEBT } from "../core/debt";
import { DEFAULT_TIMEOUT_MS } from "../core/limits";
import type { Claim } from "../core/transport";
import { platform } from "../platform";
import { makeFolderFor } from "../storage/files";
import { homeFolder } from "../storage/folders";

const { files } = platform;

/**
 * Seven doubles, which every release reads and writes: the format; the writer; the answers owed; how many stay owed
 * after a quiet time; that time; a flag that only release 0.1 uses; and the time of writing, on the wall clock.
 */
const FIELDS = 7;
const FORMAT = 1;
/** How long release 0.1 is told to listen for an answer before it asks. */
const LISTEN_MS = 1000;

/**
 * Hands a dongle's debt from one program to the next, so that a game never takes the late reply to a check that
 * its launcher gave up on. Only the holder of the device lock uses it. What it holds is stale within minutes, so a
 * missing or unreadable file is no error: the debt is then known to this program alone.
 */
export class DebtFile {
  readonly #writer = Math.random();
  readonly #fields = new Float64Array(FIELDS);
  readonly #bytes = new Uint8Array(this.#fields.buffer);
  #descriptor: number | undefined;
  #own: Debt = NO_DEBT;

  constructor(key: string) {
    this.#tolerate(() => {
      const path = files.path(homeFolder(), "backlog", key);
      makeFolderFor(path);
      this.#descriptor = files.open(path, "update");
    });
  }

  read(): Claim {
    const fields = this.#fields.fill(0);
    this.#withFile((descriptor) => files.read(descriptor, this.#bytes));
    const [format, writer, answers = 0, afterQuiet, quietMs = 0, , wallTime = 0] = fields;
    if (writer === this.#writer) return { debt: this.#own, foreign: false };
    if (format !== FORMAT || !fields.every((field) => field >= 0)) return { debt: this.#own, foreign: true };
    const writtenAt = performance.now() - Math.max(0, Date.now() - wallTime);
    return { debt: { answers, until: writtenAt + (afterQuiet === 0 ? quietMs : FORGET_AFTER_MS) }, foreign: true };
  }

  write(debt: Debt): void {
    this.#own = debt;
    const quietMs = Math.max(0, debt.until - performance.now());
    const lapse = quietMs <= DEFAULT_TIMEOUT_MS ? [0, quietMs] : [debt.answers, LISTEN_MS];
    this.#fields.set([FORMAT, this.#writer, debt.answers, ...lapse, 0, Date.now()]);
    this.#withFile((descriptor) => files.write(descriptor, this.#bytes));
  }

  close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) this.#tolerate(() => files.close(descriptor));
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
