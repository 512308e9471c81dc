// Nets named like data[0], data[1] and so on, taken together as one number.
import { html } from "./dom.js";

/**
 * `places` are in the list of names, the highest index first. A lone net is a bus of one.
 * @typedef {{name: string, places: number[]}} Bus
 */

/**
 * @param {(string | null)[]} names Null for one to leave out.
 * @returns {Bus[]}
 */
export function busesOf(names) {
  /** @type {Map<string, [index: number, place: number][]>} */
  const groups = new Map();
  names.forEach((name, place) => {
    if (name === null) return;
    const [, stem, index] = /^(.+)\[(-?\d{1,9})\]$/.exec(name) ?? [];
    const key = stem === undefined ? `${place}` : `${stem}[`;
    groups.set(key, groups.get(key) ?? []);
    groups.get(key)?.push([Number(index), place]);
  });
  return [...groups].flatMap(([key, bits]) => {
    bits.sort(([a], [b]) => b - a);
    // With a bit missing, the number would mislead.
    return bits.length > 1 && bits.every(([index], i) => index === bits[0][0] - i)
      ? [
          {
            name: `${key}${bits[0][0]}:${bits[bits.length - 1][0]}]`,
            places: bits.map(([, place]) => place),
          },
        ]
      : bits.map(([, place]) => ({ name: names[place] ?? "", places: [place] }));
  });
}

/** @type {(bus: Bus, bitAt: (place: number) => number) => string} */
export function valueOf({ places }, bitAt) {
  const value = BigInt(`0b${places.map(bitAt).join("")}`);
  return places.length > 16 ? `0x${value.toString(16)}` : String(value);
}

// An input that is wider has only its number.
const MOST_BITS_SHOWN = 32;

/**
 * A button for each bit, and if `typed` a field for the number.
 * @param {Bus} bus
 * @param {string[]} names
 * @param {boolean} typed
 * @param {(bits: [place: number, bit: number][]) => void} set
 */
export function busControl(bus, names, typed, set) {
  const { name, places } = bus;
  const alone = places.length === 1;
  const buttons = (typed && places.length > MOST_BITS_SHOWN ? [] : places).map((place) => {
    const button = html("button", alone ? {} : { class: "bit", title: names[place] });
    button.addEventListener("click", () => set([[place, Number(button.ariaPressed !== "true")]]));
    return button;
  });
  const field = html("input", {
    "aria-label": name,
    size: Math.min(3 + Math.ceil(places.length / 4), 20),
    spellcheck: "false",
  });
  field.addEventListener("input", () => {
    const text = field.value.trim();
    const value = /^(\d+|0x[\da-f]+|0b[01]+)$/i.test(text) ? BigInt(text) : null;
    const fits = value !== null && value >> BigInt(places.length) === 0n;
    field.ariaInvalid = String(!fits);
    if (fits)
      set(places.map((place, i) => [place, Number((value >> BigInt(places.length - 1 - i)) & 1n)]));
  });
  const bits = html("span", {}, ...buttons);
  return {
    element: alone
      ? buttons[0]
      : html(
          "span",
          { class: "bus", role: "group", "aria-label": name },
          name,
          typed ? field : "",
          bits,
        ),
    /** @param {number[]} values By place. */
    show(values) {
      buttons.forEach((button, i) => {
        button.ariaLabel = `${names[places[i]]} = ${values[places[i]]}`;
        button.ariaPressed = String(values[places[i]] === 1);
        button.textContent = alone ? button.ariaLabel : String(values[places[i]]);
      });
      if (document.activeElement === field) return;
      [field.value, field.ariaInvalid] = [valueOf(bus, (place) => values[place]), "false"];
    },
  };
}
