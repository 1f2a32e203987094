// The page's side of the dashboard's routes.
import type { DashboardState } from "../dashboard/types";
import { byId, report } from "./dom";

const POLL_MS = 1000;
const token = new URLSearchParams(location.search).get("token") ?? "";

/** What is chosen, searched for and paged to. It is the query of each request. */
export const view: Record<string, string> = JSON.parse(sessionStorage.getItem(token) ?? "{}");

let draw: (state: DashboardState) => void = () => {};
let latestRefresh = 0;
let failing = false;

async function call<Reply>(path: string, body?: object): Promise<Reply> {
  const sending = body ? { method: "POST", body: JSON.stringify(body) } : {};
  const response = await fetch(`/dashboard/api/${path}?${new URLSearchParams(view)}`, {
    headers: { "x-dashboard-token": token },
    ...sending,
  }).catch(() => Promise.reject(new Error("The sandbox is not running.")));
  // Someone who has been removed should not go on seeing the team's data.
  if (response.status === 401) byId("main").hidden = true;
  const reply = await response.json().catch(() => ({ message: `The reply had status ${response.status}.` }));
  if (!response.ok) throw new Error(reply.message);
  return reply;
}

export async function refresh(): Promise<void> {
  const turn = ++latestRefresh;
  try {
    const state = await call<DashboardState>("state");
    if (turn !== latestRefresh) return;
    const chosen = { publisher: state.publisherId, game: state.gameId };
    Object.assign(view, chosen);
    // It outlasts a reload.
    sessionStorage.setItem(token, JSON.stringify(chosen));
    draw(state);
    if (failing) report();
    failing = false;
  } catch (error) {
    failing = true;
    report(error);
  }
}

/** Each round waits for the last, or on a slow line no reply would ever be the latest. */
export async function poll(drawState: (state: DashboardState) => void): Promise<never> {
  draw = drawState;
  for (;;) {
    await refresh();
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

/** Makes a change. `done` gets the reply, unless it is refused. */
export async function act(action: string, body: object, done?: (reply: Record<string, string>) => void): Promise<void> {
  try {
    const reply = await call<Record<string, string>>(action, body);
    report();
    done?.(reply);
  } catch (error) {
    report(error);
  }
  await refresh();
}

/** A form is sent once at a time. */
export function onSubmit(id: string, send: (fields: FormData, form: HTMLFormElement) => Promise<void>): void {
  const form = byId<HTMLFormElement>(id);
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    await send(new FormData(form), form);
    form.ariaBusy = null;
  };
}

/** The fields of this form narrow the list called `name`, as they change. */
export function filters(name: string): void {
  const form = byId<HTMLFormElement>(`${name}-filter`);
  form.onsubmit = (event) => event.preventDefault();
  form.oninput = () => {
    for (const field of form.querySelectorAll<HTMLInputElement>("[name]")) {
      view[field.name] = field.type === "checkbox" && !field.checked ? "" : field.value;
    }
    view[`${name}_page`] = "1";
    return refresh();
  };
}
