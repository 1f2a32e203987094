import { invalidArgument } from "./errors";
import { LIMITS, MAX_TIMER_MS } from "./limits";

/** Also as it is pasted from a header or a configuration file. The engine bindings have the same rule. */
export const API_KEY = /^["']?(bearer\s+)?sni_/i;
/** What a wrong decoding or a wrong length leaves behind. */
const MISDECODED = /[\p{Surrogate}\uFFFD\0]/u;
const encoder = new TextEncoder();

/** Trims a publisher or game id, or refuses it. Messages never repeat the value: it may be a secret. */
export function cleanId(name: string, value: unknown): string {
  if (typeof value !== "string") throw invalidArgument(`The ${name} must be a string, not ${typeof value}.`);
  const id = value.trim();
  if (id === "") throw invalidArgument(`The ${name} is empty. Use the id from your Sentinel account.`);
  if (API_KEY.test(id)) {
    throw invalidArgument(
      `The ${name} looks like an API key (sni_…). Keys belong on your server, never in a game: use the ${name} here.`,
    );
  }
  // A UTF-16 unit is one to three bytes, so only lengths in between need encoding to be measured.
  if (id.length > LIMITS.idBytes || (id.length * 3 > LIMITS.idBytes && encoder.encode(id).length > LIMITS.idBytes)) {
    throw invalidArgument(`The ${name} is longer than the limit of ${LIMITS.idBytes} bytes. Check that it is an id.`);
  }
  if (MISDECODED.test(id)) throw invalidArgument(`The ${name} is not valid Unicode text. Check how it was decoded.`);
  return id;
}

export function cleanTimeout(value: unknown, fallback: number): number {
  if (value === undefined || value === null) return fallback;
  if (typeof value !== "number" || !(value > 0 && value <= MAX_TIMER_MS)) {
    throw invalidArgument(`The timeout must be a number of milliseconds above 0 and at most ${MAX_TIMER_MS}.`);
  }
  return value;
}

/** Trims an optional setting. A blank one, as an empty form field gives, counts as not set. */
export function cleanText(name: string, value: unknown): string | undefined {
  if (value === undefined || value === null) return undefined;
  if (typeof value !== "string") throw invalidArgument(`${name} must be a string, not ${typeof value}.`);
  return value.trim() || undefined;
}
