// The dashboard's script, which runs in the browser.
import type { DashboardState } from "../dashboard/types";
import { poll, refresh, view } from "./client";
import { byId, element, report, show } from "./dom";
import { drawActivity } from "./views/activity";
import { drawBans } from "./views/bans";
import { drawSettings } from "./views/settings";
import { drawTeam } from "./views/team";

function choices(id: string, values: string[], chosen: string): void {
  show(id, values, () => values.map((value) => element("option", { value }, value)));
  const select = byId<HTMLSelectElement>(id);
  if (select.value !== chosen) select.value = chosen;
  select.onchange = () => {
    view[id] = select.value;
    report();
    return refresh();
  };
}

function draw(state: DashboardState): void {
  const { accounts, publisherId, gameId, viewer } = state;
  choices(
    "publisher",
    accounts.map((account) => account.publisherId),
    publisherId,
  );
  choices("game", accounts.find((account) => account.publisherId === publisherId)?.games ?? [], gameId);
  show("viewer", viewer, ({ name, role }) => [
    role === "owner" ? "You started this sandbox." : `${name}, ${role}. Bookmark this page: its address is your key.`,
  ]);
  // The server enforces the roles. This only hides what it would refuse.
  document.body.dataset.role = viewer.role;
  byId("main").hidden = false;
  for (const drawPart of [drawActivity, drawBans, drawSettings, drawTeam]) drawPart(state);
}

// The second click of a double click would send a form again, or land on the next row's button.
document.addEventListener(
  "click",
  (event) => {
    if (event.detail < 2 || !(event.target as Element).closest("button:not(.repeats)")) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);

void poll(draw);
