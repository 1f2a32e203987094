// The HID framing. docs/dongle-protocol.md has the byte tables.
import { LIMITS } from "./limits";

export const REPORT_BYTES = 64;
export const SIGN_PAYLOAD = 0x03;
export const Flag = Object.freeze({ START: 0x01, END: 0x02, ERROR: 0x04 });

/** Command, flags and sequence number. */
const HEADER_BYTES = 3;

/** Cuts a message into numbered reports, leaving `lead` zero bytes before each header. */
export function splitIntoReports(message: Uint8Array, lead: number): Uint8Array[] {
  const room = REPORT_BYTES - lead - HEADER_BYTES;
  const count = Math.max(1, Math.ceil(message.length / room));
  const reports: Uint8Array[] = [];
  for (let index = 0; index < count; index++) {
    const report = new Uint8Array(REPORT_BYTES);
    report[lead] = SIGN_PAYLOAD;
    report[lead + 1] = (index === 0 ? Flag.START : 0) | (index === count - 1 ? Flag.END : 0);
    report[lead + 2] = index & 0xff;
    report.set(message.subarray(index * room, (index + 1) * room), lead + HEADER_BYTES);
    reports.push(report);
  }
  return reports;
}

const encoder = new TextEncoder();

/** The buffers to hand to hidapi for one request. Each starts with report id 0. */
export function requestReports(publisherId: string, gameId: string): Uint8Array[] {
  return splitIntoReports(encoder.encode(JSON.stringify({ publisher_id: publisherId, game_id: gameId })), 1);
}

/** The data in a report, without header and padding. */
export function reportData(report: Uint8Array): Uint8Array {
  let end = report.length;
  while (end > HEADER_BYTES && report[end - 1] === 0) end--;
  return report.subarray(HEADER_BYTES, end);
}

export type Assembled =
  { kind: "message"; bytes: Uint8Array } | { kind: "error"; errorByte: number } | { kind: "damaged"; cause: string };

/** Joins reply reports into messages. It drops what is harmless to drop and calls the rest damaged. */
export class ReplyAssembler {
  /** The last report taken into the message under way; undefined between messages. */
  #previous: Uint8Array | undefined;
  #parts: Uint8Array[] = [];
  #length = 0;

  /** Takes one report, and returns something only when that report ends a reply. */
  push(report: Uint8Array): Assembled | undefined {
    if (report.length < HEADER_BYTES || report[0] !== SIGN_PAYLOAD) return undefined;
    const flags = report[1] ?? 0;
    if (flags & Flag.ERROR) return this.#end({ kind: "error", errorByte: report[HEADER_BYTES] ?? 0 });

    const previous = this.#previous;
    if (flags & Flag.START) {
      this.reset();
    } else {
      // With no start, this is the tail of a reply that nobody waits for any more.
      if (!previous || sameBytes(previous, report)) return undefined;
      const expected = ((previous[2] ?? 0) + 1) & 0xff;
      if (report[2] !== expected) return this.#damaged(`report ${report[2]} came where ${expected} was due`);
    }

    const last = (flags & Flag.END) !== 0;
    if (report.length > REPORT_BYTES || (report.length < REPORT_BYTES && !last)) {
      return this.#damaged(`a report has ${report.length} bytes instead of ${REPORT_BYTES}`);
    }
    const data = reportData(report);
    // Counting parts too bounds an endless run of reports that hold only padding.
    if (this.#length + data.length > LIMITS.replyBytes || this.#parts.length >= LIMITS.replyBytes) {
      return this.#damaged(`it is longer than the limit of ${LIMITS.replyBytes} bytes`);
    }
    this.#parts.push(data);
    this.#length += data.length;
    this.#previous = report;
    return last ? this.#end({ kind: "message", bytes: joinBytes(this.#parts) }) : undefined;
  }

  /** Forgets the message under way. */
  reset(): void {
    this.#previous = undefined;
    this.#parts = [];
    this.#length = 0;
  }

  #damaged(cause: string): Assembled {
    return this.#end({ kind: "damaged", cause });
  }

  #end(result: Assembled): Assembled {
    this.reset();
    return result;
  }
}

function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a[2] === b[2] && a.length === b.length && a.every((byte, index) => byte === b[index]);
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}
