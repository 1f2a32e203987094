import { isUtf8 } from "node:buffer";
import type { HttpBindings } from "@hono/node-server";
import type { Context, Hono } from "hono";
import { LIMITS } from "../core/limits";
import { decodeText } from "../storage/text";
import type { LoggedRequest } from "./dashboard/types";
import { Refusal } from "./refusal";

/** What a route tells the log of its request. */
export type Seen = Omit<LoggedRequest, "at" | "method" | "path" | "status">;

interface Environment {
  Bindings: HttpBindings;
  Variables: { seen: Seen };
}
export type App = Hono<Environment>;
export type Exchange = Context<Environment>;

/** A request's JSON object. It may be UTF-16 or have a byte-order mark, as a file posted from Windows does. */
export async function readBody({ env: { incoming } }: Exchange): Promise<Record<string, unknown>> {
  const tooLarge = (): Refusal =>
    new Refusal(413, "body_too_large", `The body is over the limit of ${LIMITS.httpBodyBytes} bytes.`);
  if (Number(incoming.headers["content-length"]) > LIMITS.httpBodyBytes) throw tooLarge();
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of incoming.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > LIMITS.httpBodyBytes) throw tooLarge();
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  const text = decodeText(bytes);
  if (text.includes("\uFFFD") && !isUtf8(bytes))
    throw new Refusal(400, "invalid_json", "The body is not UTF-8 or UTF-16.");
  try {
    const body = JSON.parse(text);
    // Thousands of levels parse, but overflow the stack of whatever walks them next.
    JSON.stringify(body);
    if (typeof body === "object" && body !== null && !Array.isArray(body)) return body;
  } catch {
    // Refused below, without the parser's message, which quotes the body.
  }
  throw new Refusal(400, "invalid_json", "The body is not a JSON object.");
}
