// Text only ever enters the page as a text node, so nothing that a user wrote can become markup.

export type Content = Node | string;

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

const shown = new Map<string, string>();

/** Redraws a part only when its data has changed, so that polling disturbs no selection, and keeps the keyboard's place. */
export function show<Data>(id: string, data: Data, draw: (data: Data) => Content[]): void {
  const json = JSON.stringify(data);
  if (shown.get(id) === json) return;
  shown.set(id, json);
  const part = byId(id);
  const focused = part !== document.activeElement && part.contains(document.activeElement) && document.activeElement;
  part.replaceChildren(...draw(data));
  if (!focused) return;
  const controls = [...part.querySelectorAll<HTMLElement>("button:enabled, input")];
  const same = controls.find((control) => nameOf(control) === nameOf(focused));
  if (!same) part.tabIndex = -1;
  (same ?? part).focus({ preventScroll: true });
}

function nameOf(control: Element): string | null | undefined {
  return control.ariaLabel ?? control.closest("label, button")?.textContent;
}

export function report(error?: unknown): void {
  byId("problem").textContent = error instanceof Error ? error.message : "";
}
