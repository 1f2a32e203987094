// Devices, and their bans.
import type { DashboardState, ListedBan } from "../../dashboard/types";
import type { Page } from "../../paging";
import { act, filters, onSubmit, refresh, view } from "../client";
import { byId, type Content, element, show } from "../dom";
import { button, code, copyButton, dim, group, lines, pager, status, table, time } from "../parts";

const SHOWN_DEVICES = 5;

const form = byId<HTMLFormElement>("ban");
const field = (name: string): HTMLInputElement => form.elements.namedItem(name) as HTMLInputElement;
const newKey = (): string => crypto.getRandomValues(new Uint32Array(4)).join("-");

// One key for what the form holds, so that sending it again after a lost reply makes no second ban.
let idempotencyKey = newKey();
form.oninput = () => {
  idempotencyKey = newKey();
};
onSubmit("ban", (fields) => {
  const { minutes, ...ban } = Object.fromEntries(fields);
  const expires_at = minutes ? new Date(Date.now() + Number(minutes) * 60_000) : null;
  return act("ban", { ...ban, expires_at, idempotency_key: idempotencyKey }, () => {
    field("reason_code").value = "";
    idempotencyKey = newKey();
  });
});
onSubmit("look-up", (fields) => lookUp(String(fields.get("device")).trim()));
filters("bans");

async function lookUp(deviceId: string): Promise<void> {
  Object.assign(view, { device: deviceId, history_page: "1" });
  byId<HTMLInputElement>("device").value = deviceId;
  if (deviceId) field("device_id").value = deviceId;
  idempotencyKey = newKey();
  await refresh();
}

/** An id that looks its device up. `row` tells it from the same id in another row. */
export function deviceLink(deviceId: string, row: number | string): Content {
  if (deviceId === "") return "";
  const onclick = async (): Promise<void> => {
    await lookUp(deviceId);
    byId("device").focus();
  };
  return element(
    "button",
    { type: "button", className: "link", ariaLabel: `Look up ${deviceId} (${row})`, onclick },
    code(deviceId),
  );
}

function banTable(name: string, bans: Page<ListedBan>, viewer: string, whenEmpty: string): Content[] {
  const rows = bans.items.map(({ banId, deviceId, banType, scope, gameId, publisherId, reasonCode, state, ...ban }) => {
    const end = ban.revokedAt ?? ban.expiresAt;
    const revoke = (): Promise<void> => act("revoke", { ban_id: String(banId) });
    return [
      lines(deviceLink(deviceId, `ban ${banId}`), group(dim(`ban ${banId},`), time(ban.createdAt))),
      lines(`${banType}, ${scope}`, dim(gameId ?? "")),
      reasonCode,
      lines(
        status(state === "active" ? "bad" : "dim", state),
        end ? group(dim(state === "active" ? "until" : ""), time(end)) : dim("permanent"),
      ),
      publisherId !== viewer
        ? dim(`by ${publisherId}`)
        : state === "active"
          ? button("Revoke", `ban ${banId}`, revoke)
          : "",
    ];
  });
  return [table(["Device", "Kind", "Reason", "Status", ""], rows, whenEmpty), pager(name, bans)];
}

function standingTable(
  devices: Pick<DashboardState["devices"][number], "deviceId" | "banned" | "reputation">[],
): Content {
  const rows = devices.map(({ deviceId, banned, reputation }) => [
    group(deviceLink(deviceId, "devices"), copyButton(deviceId, deviceId)),
    status(banned ? "bad" : "good", banned ? "banned" : "not banned"),
    String(reputation.cheatScore),
    String(reputation.socialScore),
  ]);
  return table(
    ["Device", "In this game", "Cheat score", "Social score"],
    rows,
    'None yet. Run "sentinel-bridge sim register".',
  );
}

export function drawBans({ devices, bans, lookup, publisherId }: DashboardState): void {
  const ids = devices.map(({ deviceId }) => deviceId);
  show("known-devices", ids, () => ids.map((value) => element("option", { value })));
  show("devices", [lookup ?? devices, publisherId], () => {
    if (!lookup) {
      const more =
        devices.length > SHOWN_DEVICES ? `These are ${SHOWN_DEVICES} of the latest. Look any other up by its id.` : "";
      return [standingTable(devices.slice(0, SHOWN_DEVICES)), dim(more)];
    }
    const back = button("Back", "to the latest devices", () => lookUp(""));
    if (!lookup.isDongle) {
      return [
        element("p", {}, "This is a phone or a headset. Its bans are at the gate: see the gate's verdicts."),
        back,
      ];
    }
    return [
      standingTable([lookup]),
      lookup.known ? "" : status("warn", "No dongle with this id is registered here."),
      element("h3", {}, "Its bans"),
      ...banTable("history", lookup.history, publisherId, "It has never been banned."),
      back,
    ];
  });
  show("bans", [bans, publisherId], () => banTable("bans", bans, publisherId, "No ban matches."));
}
