import type { LoggedRequest, LoggedVerdict } from "./dashboard/types";

const KEPT = 1000;
const LONGEST_TEXT = 600;

/** The latest requests, and the latest verdicts of a development gate, newest first. They are not stored. */
export class Activity {
  requests: LoggedRequest[] = [];
  verdicts: LoggedVerdict[] = [];
  readonly #now: () => number;

  constructor(now: () => number) {
    this.#now = now;
  }

  noteRequest(request: Omit<LoggedRequest, "at">): void {
    const { path, message, gameId } = request;
    const texts = { path: forLog(path), message: forLog(message), gameId: forLog(gameId) };
    keep(this.requests, { ...request, ...texts, at: this.#now() });
  }

  /** Takes an entry of a gate's log, and keeps it if it is a verdict. */
  noteGateEntry(publisherId: string, entry: Record<string, unknown>): void {
    if (entry.event !== "verdict") return;
    const text = (name: string): string => forLog(String(entry[name] ?? ""));
    keep(this.verdicts, {
      at: this.#now(),
      publisherId,
      route: text("route"),
      allowed: entry.allowed === true,
      wouldAllow: entry.wouldAllow === true,
      reason: text("reason"),
      detail: text("detail"),
      deviceId: text("deviceId"),
      proof: [text("proof") || text("offered"), text("hardware")].filter(Boolean).join(", "),
      riskScore: typeof entry.riskScore === "number" ? entry.riskScore : null,
    });
  }

  /** So that a later publisher of the same id does not see them. */
  forget(publisherId: string): void {
    this.requests = this.requests.filter((request) => request.publisherId !== publisherId);
    this.verdicts = this.verdicts.filter((verdict) => verdict.publisherId !== publisherId);
  }
}

function keep<Entry>(entries: Entry[], entry: Entry): void {
  if (entries.unshift(entry) > KEPT) entries.pop();
}

/** A key may have been put where an id belongs. */
export function forLog(text: string): string {
  return text.replace(/sni_[\w-]+/gi, "[API key]").slice(0, LONGEST_TEXT);
}
