import { type Assembled, ReplyAssembler } from "./reports";
import type { DeviceCheckRequest } from "./types";

/** The four fields of a check that come from the dongle. */
export type Signed = Pick<DeviceCheckRequest, "device_id" | "payload_b64" | "sig_b64" | "alg">;

export type Reply = Exclude<Assembled, { kind: "message" }> | { kind: "signed"; signed: Signed };

const BASE64 = /^[A-Za-z0-9+/]+={0,2}$/;
const decoder = new TextDecoder("utf-8", { fatal: true });

type Parsed = Exclude<Reply, { kind: "error" }>;

export function parseReply(bytes: Uint8Array): Parsed {
  try {
    return parseSigned(JSON.parse(decoder.decode(bytes)));
  } catch {
    return damaged("it is not UTF-8 JSON");
  }
}

/** Picks out a dongle's four fields. The base64 strings are checked for form and passed on untouched. */
export function parseSigned(json: Record<string, unknown> | null): Parsed {
  const { device_id, payload_b64, sig_b64 } = json ?? {};
  const alg = json?.alg ?? "ES256";
  if (!isName(device_id)) return damaged("device_id is missing or not a name");
  if (!isBase64(payload_b64)) return damaged("payload_b64 is missing or not base64");
  if (!isBase64(sig_b64)) return damaged("sig_b64 is missing or not base64");
  if (!isName(alg)) return damaged("alg is not a name");
  return { kind: "signed", signed: { device_id, payload_b64, sig_b64, alg } };
}

function isName(value: unknown): value is string {
  // Control characters would cut a C string short or forge a log line.
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is refused
  return typeof value === "string" && value !== "" && !/[\x00-\x1f\x7f]/.test(value);
}

export function isBase64(value: unknown): value is string {
  return typeof value === "string" && value.length % 4 === 0 && BASE64.test(value);
}

function damaged(cause: string): Parsed {
  return { kind: "damaged", cause };
}

/** How many payloads a reader remembers in order to notice a reply that comes twice. */
export const REMEMBERED_PAYLOADS = 64;

/** Turns one dongle's reports into replies, from check to check. A payload comes out of it once. */
export class ReplyReader {
  readonly #assembler = new ReplyAssembler();
  readonly #seen = new Set<string>();

  push(report: Uint8Array): Reply | { kind: "repeat" } | undefined {
    const assembled = this.#assembler.push(report);
    if (assembled?.kind !== "message") return assembled;
    const reply = parseReply(assembled.bytes);
    if (reply.kind !== "signed") return reply;
    if (this.#seen.has(reply.signed.payload_b64)) return { kind: "repeat" };
    this.#seen.add(reply.signed.payload_b64);
    if (this.#seen.size > REMEMBERED_PAYLOADS) this.#seen.delete(this.#seen.values().next().value as string);
    return reply;
  }

  /** Drops a reply that has begun to arrive. */
  dropPartial(): void {
    this.#assembler.reset();
  }
}
