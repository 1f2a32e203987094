// Text only ever enters the page as a text node, so nothing that a user wrote can become markup.

type Content = Node | string;

export function byId<Element extends HTMLElement>(id: string): Element {
  return document.getElementById(id) as Element;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: Content[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function table(headings: string[], rows: Content[][], whenEmpty: string): HTMLElement {
  if (rows.length === 0) return element("p", { className: "dim" }, whenEmpty);
  const row = (tag: "th" | "td", cells: Content[]): Node =>
    element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  return element("table", {}, row("th", headings), ...rows.map((cells) => row("td", cells)));
}

export function checkbox(label: string, properties: Partial<HTMLInputElement>): HTMLElement {
  return element("label", {}, element("input", { type: "checkbox", ...properties }), label);
}

const shown = new Map<string, string>();

/** Redraws a part only when its data has changed, so that polling does not disturb a selection or an open list. */
export function show<Data>(id: string, data: Data, draw: (data: Data) => Node[]): void {
  const json = JSON.stringify(data);
  if (shown.get(id) !== json) byId(id).replaceChildren(...draw(data));
  shown.set(id, json);
}
