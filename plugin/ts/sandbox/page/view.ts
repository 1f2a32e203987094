import { snakeCase } from "../../server/naming";
import type { PolicyFlags } from "../../server/types";
import type { DashboardState } from "../dashboard-state";
import type { Switches } from "../options";
import { byId, checkbox, element, show, table } from "./dom";

export type Act = (action: string, body: object) => Promise<void>;

const SWITCHES: Record<keyof Switches, string> = {
  staleReputation: "Reputation lags by 60 seconds",
  stalePolicy: "Policy lags by 10 minutes",
  outage: "Outage (503)",
  rateLimited: "Rate limit (429)",
};

const POLICY: Record<keyof PolicyFlags, string> = {
  enforceGame: "Enforce game bans",
  enforcePublisher: "Enforce publisher bans",
  enforceGlobal: "Enforce global bans",
  enforceCheatGlobal: "Enforce global cheat bans",
  enforceSocialGlobal: "Enforce global social bans",
  repIncludeGame: "Reputation counts game bans",
  repIncludePublisher: "Reputation counts publisher bans",
  repIncludeGlobal: "Reputation counts global bans",
};

const code = (text: string): Node => element("code", {}, text);
const status = (good: boolean, text: string): Node => element("span", { className: good ? "good" : "bad" }, text);

export function draw(state: DashboardState, act: Act): void {
  const account = state.accounts.find(({ publisherId }) => publisherId === state.publisherId);
  choices(
    "publisher",
    state.accounts.map(({ publisherId }) => publisherId),
    state.publisherId,
  );
  choices("game", account?.games ?? [], state.gameId);
  choices(
    "ban-device",
    state.devices.map(({ deviceId }) => deviceId),
    byId<HTMLSelectElement>("ban-device").value,
  );
  flags("switches", SWITCHES, state.switches, (name, on) => act("switches", { [name]: on }));
  flags("policy", POLICY, state.policy, (name, on) => act("policy", { [snakeCase(name)]: on }));

  show("checks", state.checks, (checks) => {
    const rows = checks.map(({ at, deviceId, gameId, outcome, message }) => [
      new Date(at).toLocaleTimeString("en-GB"),
      code(deviceId),
      gameId,
      status(outcome === "ok", outcome),
      message,
    ]);
    return [table(["Time", "Device", "Game", "Outcome", "Why"], rows, "Checks appear here as they arrive.")];
  });
  show("devices", state.devices, (devices) => {
    const rows = devices.map(({ deviceId, banned, reputation }) => [
      code(deviceId),
      status(!banned, banned ? "banned" : "not banned"),
      String(reputation.cheatScore),
      String(reputation.socialScore),
    ]);
    return [
      table(
        ["Device", "In this game", "Cheat score", "Social score"],
        rows,
        'None yet. Run "sentinel-bridge sim register".',
      ),
    ];
  });
  show("bans", [state.devices, state.publisherId] as const, ([devices, viewer]) => {
    const rows = devices.flatMap(({ deviceId, activeBans }) =>
      activeBans.map((ban) => [
        code(deviceId),
        `${ban.banType}, ${ban.scope}`,
        ban.reasonCode,
        ban.expiresAt ? new Date(ban.expiresAt).toLocaleString() : "never",
        ban.publisherId === viewer
          ? element("button", { onclick: () => act("revoke", { ban_id: String(ban.banId) }) }, "Revoke")
          : `by ${ban.publisherId}`,
      ]),
    );
    return [table(["Device", "Kind", "Reason", "Ends", ""], rows, "No ban is active.")];
  });
  show("keys", account?.keys ?? [], (keys) =>
    keys.map(({ apiKey, scopes }) =>
      element(
        "details",
        {},
        element("summary", {}, `…${apiKey.slice(-6)}: ${scopes.join(", ") || "no scope"}`),
        code(apiKey),
      ),
    ),
  );
}

function choices(id: string, values: string[], chosen: string): void {
  show(id, values, () => values.map((value) => element("option", { value, selected: value === chosen }, value)));
}

function flags<Name extends string>(
  id: string,
  labels: Record<Name, string>,
  values: Record<Name, boolean>,
  set: (name: Name, on: boolean) => void,
): void {
  const names = Object.keys(labels) as Name[];
  show(id, values, () =>
    names.map((name) => checkbox(labels[name], { checked: values[name], onchange: () => set(name, !values[name]) })),
  );
}
