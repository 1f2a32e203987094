import type { Activity } from "./activity";
import type { App, Seen } from "./body";

/** Notes each request, with what its route has put in `seen`. Of the dashboard's own, only refused changes are noted. */
export function logRequests(app: App, activity: Activity, warn: (message: string) => void): void {
  app.use(async (exchange, next) => {
    const seen: Seen = { publisherId: null, deviceId: "", gameId: "", outcome: "ok", message: "", warnings: [] };
    exchange.set("seen", seen);
    await next();
    // The query is left out: Meta's API has its secret there.
    const { method, path } = exchange.req;
    const { status, headers } = exchange.res;
    if (path.startsWith("/dashboard") && (method === "GET" || status < 400)) return;
    activity.noteRequest({ ...seen, method, path, status });
    for (const warning of seen.warnings) {
      headers.append("warning", `299 sandbox ${JSON.stringify(warning.replace(/[^ -~]/g, "?"))}`);
      warn(warning);
    }
  });
}
