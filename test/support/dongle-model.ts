// A dongle and the programs around it, in virtual time. Reports take time to travel, every open handle gets its own
// copy of each, and a program can be stopped at any moment.
import { CheckFlow } from "../../plugin/ts/core/check-flow";
import { NO_DEBT } from "../../plugin/ts/core/debt";
import { driveBlocking } from "../../plugin/ts/core/drive";
import { SentinelError } from "../../plugin/ts/core/errors";
import { ReplyReader } from "../../plugin/ts/core/reply";
import { answer, END, errorReport, replyReports, requestReader } from "./wire.cjs";

const BUSY = 0x01;
/** A full-speed USB device sends one report a millisecond. */
const REPORT_MS = 1;
const REPLY_MS = replyReports(answer({ game_id: "check-00" }, 1)).length * REPORT_MS;

function refuseWrite() {
  throw new SentinelError("DISCONNECTED", "the write timed out");
}

export class World {
  now = 0;
  requests = 0;
  /** What becomes of the next requests that the dongle takes: "drop", "stall", "gap", "fail", or an error byte. */
  fates = [];
  /** How late the host sees the end of each of the next replies. */
  hiccups = [];
  /** From taking a request to the end of its reply. */
  signingMs;
  #whenBusy;
  #signMs;
  #freeAt = 0;
  /** Everything that the dongle has sent or will send, by time. A handle is a position in it. */
  #wire = [];
  #plugs = 0;
  #unplugAt = Number.POSITIVE_INFINITY;
  #record = { debt: NO_DEBT, writer: undefined };
  #take = requestReader((request, number) => this.#request(request, number));

  /** `whenBusy` is what the dongle does with a request while it signs: "refuse" it with BUSY, or "queue" it. */
  constructor(signMs, whenBusy) {
    this.#signMs = signMs;
    this.#whenBusy = whenBusy;
    this.signingMs = signMs + REPLY_MS;
  }

  /** What is left of the signatures under way. */
  get busyForMs() {
    return Math.max(0, this.#freeAt + REPLY_MS - this.now);
  }

  replug() {
    this.#plugs++;
    this.#wire = [];
    this.#freeAt = 0;
  }

  /** A program that has just started. */
  program() {
    return { reader: new ReplyReader(), handle: undefined };
  }

  /** The check or its error. The program gives up after `stopAfterMs`; the plug is pulled after `unplugAfterMs`. */
  check(
    program,
    gameId,
    { timeoutMs = 5000, stopAfterMs = Infinity, unplugAfterMs = Infinity, writeFails = false } = {},
  ) {
    if (program.handle?.plugs !== this.#plugs) {
      program.handle = { plugs: this.#plugs, heard: new Set(this.#wire.filter(({ at }) => at <= this.now)) };
    }
    const { handle } = program;
    const stopAt = this.now + stopAfterMs;
    this.#unplugAt = this.now + unplugAfterMs;
    const lock = {
      tryClaim: () => ({ debt: this.#record.debt, foreign: this.#record.writer !== handle }),
      record: (debt) => {
        this.#record = { debt, writer: handle };
      },
      release() {},
    };
    const link = {
      lock,
      write: writeFails ? refuseWrite : this.#take,
      read: (ms) => this.#read(handle, ms, stopAt),
      close() {},
    };
    try {
      return driveBlocking(
        new CheckFlow({ publisherId: "p", gameId, timeoutMs }, program.reader, () => this.now),
        link,
      );
    } catch (error) {
      return error;
    }
  }

  #read(handle, timeoutMs, stopAt) {
    const next = this.#wire.find((sent) => !handle.heard.has(sent));
    this.now = Math.max(this.now, Math.min(next?.at ?? Infinity, this.now + timeoutMs, stopAt, this.#unplugAt));
    if (this.now >= this.#unplugAt) {
      this.replug();
      throw new SentinelError("DISCONNECTED", "unplugged");
    }
    if (this.now >= stopAt && timeoutMs > 0) throw new SentinelError("CANCELLED", "stopped");
    if (!(next?.at <= this.now)) return undefined;
    handle.heard.add(next);
    if (next.report[1] & END) this.now += this.hiccups.shift() ?? 0;
    return next.report;
  }

  #request(request, number) {
    this.requests++;
    if (this.now < this.#freeAt && this.#whenBusy === "refuse") return this.#send([errorReport(BUSY)], this.now);
    const fate = this.fates.shift();
    if (fate === "drop") return;
    if (typeof fate === "number") return this.#send([errorReport(fate)], this.now);
    this.#freeAt = Math.max(this.#freeAt, this.now) + this.#signMs + (fate === "stall" ? 7000 : 0);
    const whole = replyReports(answer(request, number));
    this.#send({ gap: whole.toSpliced(1, 1), fail: [errorReport(0x40)] }[fate] ?? whole, this.#freeAt);
  }

  /** Messages leave one after another, in the order in which they are ready. */
  #send(reports, readyAt) {
    const index = this.#wire.findLastIndex((sent) => sent.readyAt <= readyAt) + 1;
    this.#wire.splice(index, 0, ...reports.map((report) => ({ report, readyAt })));
    for (let at = index; at < this.#wire.length; at++) {
      this.#wire[at].at = Math.max(this.#wire[at].readyAt, this.#wire[at - 1]?.at ?? 0) + REPORT_MS;
    }
  }
}
