// Runs check flows against a scripted dongle on a virtual clock, so that seconds of protocol take no time.
import { CheckFlow } from "../../plugin/ts/core/check-flow";
import { NO_DEBT } from "../../plugin/ts/core/debt";
import { driveBlocking } from "../../plugin/ts/core/drive";
import { ReplyReader } from "../../plugin/ts/core/reply";
import { answer, replyReports, requestReader } from "./wire.cjs";

export class Rig {
  now = 0;
  /** When each request was written. */
  sentAt = [];
  lockedUntil = 0;
  held = false;
  /** Gives a report whenever the queue is empty. */
  chatter = undefined;
  #queue = [];
  #debt = NO_DEBT;
  #reader = new ReplyReader();
  #take;

  /** `script(rig, request, number)` is called for each request. */
  constructor(script) {
    this.#take = requestReader((request, number) => {
      this.sentAt.push(this.now);
      script(this, request, number);
    });
  }

  send(reports, afterMs = 0) {
    this.#queue.push(...reports.map((report) => ({ report, at: this.now + afterMs })));
    this.#queue.sort((a, b) => a.at - b.at);
  }

  answer(request, number, afterMs = 0) {
    this.send(replyReports(answer(request, number)), afterMs);
  }

  /** The check, or the error that it ended in. */
  check(gameId = "game", timeoutMs = 5000) {
    const flow = new CheckFlow({ publisherId: "pub", gameId, timeoutMs }, this.#reader, () => this.now);
    const lock = {
      tryClaim: () => {
        this.held = this.now >= this.lockedUntil;
        return this.held ? { debt: this.#debt, foreign: false } : undefined;
      },
      record: (debt) => {
        this.#debt = debt;
      },
      release: () => {
        this.held = false;
      },
    };
    try {
      const link = { lock, write: this.#take, read: (ms) => this.#read(ms), close() {} };
      return driveBlocking(flow, link, (ms) => {
        this.now += ms;
      });
    } catch (error) {
      return error;
    }
  }

  #read(timeoutMs) {
    if (this.#queue[0]?.at <= this.now + timeoutMs) {
      this.now = Math.max(this.now, this.#queue[0].at);
      return this.#queue.shift().report;
    }
    this.now += this.chatter ? 1 : timeoutMs;
    return this.chatter?.();
  }
}
