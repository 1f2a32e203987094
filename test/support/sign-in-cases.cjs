// The one table that the Node, Godot and Unity sign-ins are all held to. sign-in-stage.cjs serves the gates that it names.
//
// A case is a URL and some steps by one player. A step signs in, unless it has `ticket`, an audience. Before it, the
// simulated dongle is reset, and then given `dongle`: "unplugged", "silent" or an error.
const admitted = { allowed: true, reason: "ok" };
const refusedAt = (reason) => [`{stage}/${reason}`, { reason }];

module.exports = {
  "a genuine device is admitted, and gets tickets": ["{stage}/open", admitted, { ticket: 'eu-1 "é"', ...admitted }],
  "a second sign-in resumes without the dongle, unless it is to be fresh": [
    "{stage}/open",
    admitted,
    { dongle: "unplugged", ...admitted },
    { dongle: "unplugged", token: "{fresh}", reason: "no_dongle" },
    { dongle: "unplugged", ...admitted },
  ],
  "a launcher's token is taken": [
    "{stage}/open",
    { dongle: "unplugged", token: " {token}\r", ...admitted },
    { ticket: "a", ...admitted },
  ],
  "a token that has ended leads to the dongle": ["{stage}/open", { token: "ended", ...admitted }],
  "a banned device's token is refused without it": [
    "{stage}/banned",
    { dongle: "unplugged", token: "{banned}", reason: "banned" },
  ],
  "a ticket needs a sign-in": ["{stage}/open", { ticket: "a", reason: "not_signed_in" }],
  "a ticket needs an audience": [
    "{stage}/open",
    admitted,
    { ticket: " ", reason: "not_configured", detail: "audience is missing" },
  ],
  "a ban ends the session": ["{stage}/banned-later", admitted, { ticket: "a", reason: "banned" }, { reason: "banned" }],
  "shadow mode admits a banned device": ["{stage}/shadow", { allowed: true, reason: "banned" }],
  "shadow mode does not stop at a token that has ended": [
    "{stage}/shadow",
    { token: "ended", allowed: true, reason: "banned" },
  ],
  "failing open admits": ["{stage}/failing-open", { allowed: true, reason: "network_unavailable" }],

  ...Object.fromEntries(
    [
      "banned",
      "too_risky",
      "refused_check",
      "replayed_check",
      "stale_check",
      "malformed_check",
      "wrong_game",
      "bad_challenge",
      "network_unavailable",
      "server_error",
      "rate_limited",
    ].map((reason) => [`the gate says ${reason}`, refusedAt(reason)]),
  ),

  "there is no dongle": ["{stage}/open", { dongle: "unplugged", reason: "no_dongle", detail: "Plug it in" }],
  "the dongle is another publisher's": [
    "{stage}/open",
    { dongle: "PROVISION_DENIED", reason: "dongle_not_provisioned", detail: "publisher id" },
  ],
  "the dongle is faulty": ["{stage}/open", { dongle: "ATECC_FAIL", reason: "dongle_failed", detail: "secure element" }],
  "the dongle is slow": ["{stage}/open", { dongle: "silent", timeoutMs: 700, reason: "timeout" }, admitted],
  "it is cancelled at the dongle": ["{stage}/open", { dongle: "silent", cancelMs: 400, reason: "cancelled" }, admitted],

  "the gate is down": ["{down}", { reason: "gate_unreachable", detail: "{down}" }],
  "the gate is slow": ["{stage}/slow", { timeoutMs: 300, reason: "timeout", detail: "300 ms" }],
  "the gate stops in mid-reply": ["{stage}/stalling", { timeoutMs: 300, reason: "timeout" }],
  "it is cancelled at the gate": ["{stage}/slow", { cancelMs: 100, reason: "cancelled" }],
  "a proxy answers with an HTML error page": ["{stage}/html-502", { reason: "bad_gate_reply", detail: "status 502" }],
  "a portal answers with an HTML page": ["{stage}/html-200", { reason: "bad_gate_reply", detail: "status 200" }],
  "another service answers with JSON": ["{stage}/json", { reason: "bad_gate_reply" }],
  "a redirect is not followed": ["{stage}/redirect", { reason: "bad_gate_reply", detail: "status 307" }],
  "the path is wrong": ["{stage}/open/elsewhere", { reason: "bad_gate_reply", detail: "no such route" }],

  "the URL has a trailing slash and spaces": ["  {stage}/open// ", admitted],
  "the URL is in capitals": ["{STAGE}/open", admitted],
  "there is no URL": ["", { reason: "not_configured", detail: "https://" }],
  "the URL has no scheme": ["127.0.0.1:8080", { reason: "not_configured" }],
  "the URL has a password": ["http://me:secret@127.0.0.1:8080", { reason: "not_configured" }],
};
