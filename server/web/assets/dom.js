// Builds elements. Strings only ever become text, so names from users cannot become markup.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * A page takes its element, and gives the function that updates it.
 * @typedef {(page: HTMLElement) => () => Promise<void>} Page
 */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * Replaces the children if they differ, and keeps the keyboard's focus on the same link.
 * @param {Element} parent
 * @param {(Node | string)[]} children
 */
export function refresh(parent, ...children) {
  const fresh = parent.cloneNode(false);
  if (fill(/** @type {Element} */ (fresh), {}, children).isEqualNode(parent)) return;
  const focused =
    parent.contains(document.activeElement) && document.activeElement?.getAttribute("href");
  const scrolled = [...parent.querySelectorAll(".scroll")].map((box) => box.scrollLeft);
  parent.replaceChildren(...fresh.childNodes);
  parent.querySelectorAll(".scroll").forEach((box, i) => (box.scrollLeft = scrolled[i] ?? 0));
  [...parent.querySelectorAll("a")]
    .find((link) => link.getAttribute("href") === focused)
    ?.focus({ preventScroll: true });
}

/**
 * @param {string[]} headings
 * @param {(Node | string)[][]} rows
 */
export function table(headings, rows) {
  const head = html(
    "thead",
    {},
    html("tr", {}, ...headings.map((text) => html("th", { scope: "col" }, text))),
  );
  const body = rows.map((row) => html("tr", {}, ...row.map((cell) => html("td", {}, cell))));
  return html("div", { class: "scroll" }, html("table", {}, head, html("tbody", {}, ...body)));
}

/**
 * A name for a table, cut short if it is long. It cannot turn the text around it right to left.
 * @type {(name: string) => HTMLElement}
 */
export const clipped = (name) => html("bdi", { class: "clipped", title: name }, name);

/** @type {(run: {run_id: number, name: string}) => HTMLElement} */
export const linkTo = (run) =>
  html("a", { href: `#/run/${run.run_id}` }, clipped(run.name || `Run ${run.run_id}`));

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @type {(count: number) => string} */
export const rounded = (count) =>
  count.toLocaleString("en", { notation: "compact", maximumFractionDigits: 1 });

/** @param {number} seconds */
export function duration(seconds) {
  /** @type {[number, string][]} */
  const units = [
    [86400, "d"],
    [3600, "h"],
    [60, "min"],
  ];
  const [size, unit] = units.find(([size]) => seconds >= size) ?? [1, "s"];
  return `${Number((seconds / size).toPrecision(2))}\u00a0${unit}`;
}
