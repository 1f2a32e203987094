// Members, invitations and the audit log.
import type { DashboardState, Member } from "../../dashboard/types";
import { act, onSubmit } from "../client";
import { byId, type Content, element, show } from "../dom";
import { code, copyButton, dim, lines, pager, table, time } from "../parts";
import { destructive, item } from "./settings";

onSubmit("invite", (fields, form) =>
  act("invite", Object.fromEntries(fields), ({ link = "", is_local }) => {
    const reach = is_local ? " It opens only on this computer: for others, start with --host and --allowed-host." : "";
    byId("invitation").replaceChildren(
      element(
        "p",
        {},
        `Send this link to ${fields.get("name")}. It works once, within a week, and is not shown again.${reach}`,
      ),
      item(code(link), copyButton("the invitation", link)),
    );
    form.reset();
  }),
);

function memberItem({ id, name, role, invitedUntil }: Member): Content {
  const invited = invitedUntil === null ? "" : invitedUntil > Date.now() ? ", invited" : ", invitation expired";
  const consequence =
    role === "admin" ? "The API keys that they saw work until you revoke them." : "Their link stops working at once.";
  return item(
    lines(name, dim(role + invited)),
    destructive("Remove", name, consequence, "remove-member", { member_id: String(id) }),
  );
}

export function drawTeam({ members, audit, publisherId }: DashboardState): void {
  // Another publisher's invitation does not stay.
  show("invitation", publisherId, () => []);
  show("members", members, () => (members.length > 0 ? members.map(memberItem) : [dim("Nobody is invited yet.")]));
  show("audit", audit, () => [
    table(
      ["Time", "Who", "Did"],
      audit.items.map(({ at, actor, action }) => [time(at), actor, action]),
      "Changes appear here.",
    ),
    pager("audit", audit),
  ]);
}
