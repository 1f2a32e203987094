import type { DashboardState, LoggedRequest, LoggedVerdict } from "../../dashboard/types";
import { filters } from "../client";
import { byId, type Content, show } from "../dom";
import { code, dim, lines, pager, status, table, time } from "../parts";
import { deviceLink } from "./bans";

filters("requests");
filters("verdicts");

function requestRow({
  at,
  method,
  path,
  status: number,
  deviceId,
  outcome,
  message,
  warnings,
}: LoggedRequest): Content[] {
  const why = [message, ...warnings.map((warning) => status("warn", warning))];
  return [
    time(at),
    lines(code(`${method} ${path}`), deviceLink(deviceId, at)),
    lines(status(outcome === "ok" ? "good" : "bad", `${number} ${outcome}`), ...why),
  ];
}

function verdictRow({
  at,
  route,
  allowed,
  wouldAllow,
  reason,
  detail,
  deviceId,
  proof,
  riskScore,
}: LoggedVerdict): Content[] {
  const verdict = !allowed
    ? status("bad", `refused: ${reason}`)
    : wouldAllow
      ? status("good", reason === "ok" ? "admitted" : `admitted: ${reason}`)
      : status("warn", `shadow mode would have refused: ${reason}`);
  const risk = riskScore === null ? "" : dim(`risk ${riskScore}`);
  return [time(at), lines(code(route), deviceLink(deviceId, at)), lines(proof, risk), lines(verdict, detail)];
}

export function drawActivity({ requests, verdicts }: DashboardState): void {
  show("requests", requests, () => [
    table(["Time", "Request", "Outcome"], requests.items.map(requestRow), "Requests appear here as they arrive."),
    pager("requests", requests),
  ]);
  byId("gate").hidden = verdicts === null;
  if (verdicts === null) return;
  show("verdicts", verdicts, () => [
    verdicts.shadowed > 0
      ? status("warn", `Shadow mode admitted ${verdicts.shadowed} that enforcement would have refused.`)
      : "",
    table(
      ["Time", "Request", "Proof", "Verdict"],
      verdicts.items.map(verdictRow),
      "Verdicts appear here as players sign in.",
    ),
    pager("verdicts", verdicts),
  ]);
}
