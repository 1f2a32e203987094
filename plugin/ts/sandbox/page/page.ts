// The dashboard's script, which runs in the browser.
import type { DashboardState } from "../dashboard-state";
import { SCOPES } from "../options";
import { byId, checkbox } from "./dom";
import { draw } from "./view";

const POLL_MS = 1000;
const token = new URLSearchParams(location.search).get("token") ?? "";
const publisher = byId<HTMLSelectElement>("publisher");
const game = byId<HTMLSelectElement>("game");
let latestRefresh = 0;
let offline = false;

async function call(path: string, body?: object): Promise<unknown> {
  const query = new URLSearchParams({ publisher: publisher.value, game: game.value });
  const sending = body ? { method: "POST", body: JSON.stringify(body) } : {};
  const response = await fetch(`/dashboard/api/${path}?${query}`, {
    headers: { "x-dashboard-token": token },
    ...sending,
  }).catch(() => Promise.reject(new Error("The sandbox is not running.")));
  const reply = await response.json();
  if (!response.ok) throw new Error(reply.message);
  return reply;
}

function report(error?: unknown): void {
  byId("problem").textContent = error instanceof Error ? error.message : "";
}

async function refresh(): Promise<void> {
  const turn = ++latestRefresh;
  try {
    const state = (await call("state")) as DashboardState;
    if (turn === latestRefresh) draw(state, act);
    if (offline) report();
    offline = false;
  } catch (error) {
    offline = true;
    report(error);
  }
}

async function act(action: string, body: object): Promise<void> {
  await call(action, body).then(() => report(), report);
  await refresh();
}

function onSubmit(id: string, action: string, toBody: (fields: FormData) => object = Object.fromEntries): void {
  const form = byId<HTMLFormElement>(id);
  form.onsubmit = (event) => {
    event.preventDefault();
    void act(action, toBody(new FormData(form)));
  };
}

byId("scopes").append(
  ...SCOPES.map((value) => checkbox(value, { name: "scopes", value, checked: value === "device:check" })),
);
onSubmit("add-publisher", "publisher");
onSubmit("add-game", "game");
onSubmit("add-key", "key", (fields) => ({ scopes: fields.getAll("scopes") }));
onSubmit("ban", "ban", (fields) => {
  const minutes = Number(fields.get("minutes"));
  return { ...Object.fromEntries(fields), expires_at: minutes ? new Date(Date.now() + minutes * 60_000) : null };
});
publisher.onchange = refresh;
game.onchange = refresh;
setInterval(refresh, POLL_MS);
void refresh();
