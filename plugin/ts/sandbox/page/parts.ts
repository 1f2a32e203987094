// The small things that the views are made of.
import type { Page } from "../paging";
import { refresh, view } from "./client";
import { type Content, element, report } from "./dom";

export const code = (text: string): HTMLElement => element("code", {}, text);
export const dim = (text: string): HTMLElement => element("span", { className: "dim" }, text);
export const status = (kind: "good" | "bad" | "warn" | "dim", text: string): HTMLElement =>
  element("span", { className: `status ${kind}` }, text);
export const group = (...parts: Content[]): HTMLElement => element("span", { className: "group" }, ...parts);
export const lines = (...parts: Content[]): HTMLElement =>
  element("div", {}, ...parts.filter((part) => part !== "").map((part) => element("div", {}, part)));

export function time(at: number | string): HTMLElement {
  const date = new Date(at);
  const isToday = date.toDateString() === new Date().toDateString();
  const text = date.toLocaleString(
    undefined,
    isToday ? { timeStyle: "medium" } : { dateStyle: "medium", timeStyle: "short" },
  );
  return element("time", { dateTime: date.toISOString() }, text);
}

/** `about` tells it from its like in other rows, for a screen reader and for keeping the focus. */
export function button(text: string, about: string, onclick: () => unknown): HTMLButtonElement {
  return element("button", { type: "button", className: "quiet", ariaLabel: `${text} ${about}`, onclick }, text);
}

export function copyButton(about: string, text: string): HTMLElement {
  const made = button("Copy", about, async () => {
    if (!(await copy(text))) return report(new Error("The browser does not allow copying here."));
    made.focus();
    made.textContent = "Copied";
    setTimeout(() => made.replaceChildren("Copy"), 1500);
  });
  return made;
}

async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Over plain HTTP to another computer there is only the older way.
    const area = document.body.appendChild(element("textarea", { value: text, className: "unseen" }));
    area.select();
    const copied = document.execCommand("copy");
    area.remove();
    return copied;
  }
}

/** On a narrow screen each row is a card, whose cells are labelled with the headings. */
export function table(headings: string[], rows: Content[][], whenEmpty: string): HTMLElement {
  if (rows.length === 0) return element("p", { className: "dim" }, whenEmpty);
  const cell = (content: Content, column: number): Node => {
    const made = element("td", {}, ...(content === "" ? [] : [content]));
    made.dataset.label = headings[column];
    return made;
  };
  const head = element("tr", {}, ...headings.map((heading) => element("th", { scope: "col" }, heading)));
  const body = rows.map((cells) => element("tr", {}, ...cells.map(cell)));
  return element("table", {}, element("thead", {}, head), element("tbody", {}, ...body));
}

/** Says how many there are, and turns the pages of the list called `name`. */
export function pager(name: string, { items, page, pageSize, total }: Page<unknown>): Content {
  if (total <= pageSize) return "";
  const first = (page - 1) * pageSize + 1;
  const last = first + items.length - 1;
  const turn = (text: string, to: number, disabled: boolean): Node => {
    const onclick = (): Promise<void> => {
      view[`${name}_page`] = String(to);
      return refresh();
    };
    return Object.assign(button(text, `page of ${name}`, onclick), { disabled, className: "quiet repeats" });
  };
  const place = dim(`${first}–${last} of ${total}`);
  return element(
    "p",
    { className: "pager" },
    place,
    turn("Previous", page - 1, page === 1),
    turn("Next", page + 1, last === total),
  );
}

export function checkbox(label: string, properties: Partial<HTMLInputElement>): HTMLElement {
  return element("label", { className: "check" }, element("input", { type: "checkbox", ...properties }), label);
}
