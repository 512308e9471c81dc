// A schematic whose wires and gates can be clicked.
import { svg } from "./dom.js";
import { describeSite, nameOf, portCount } from "./logic.js";

/** @typedef {import("./logic.js").Circuit} Circuit */
/** @typedef {import("./logic.js").Site} Site */

const [WIDTH, HEIGHT, COLUMN, ROW] = [52, 26, 84, 42];

/**
 * Puts each net in the column of its depth, as near as there is room to the height of its inputs.
 * @param {Circuit} circuit
 * @returns {{column: number, row: number}[]} By net. A wire has its driver's place.
 */
function arrange(circuit) {
  const places = circuit.inputs.map((_, row) => ({ column: 0, row }));
  const taken = new Set(places.map(({ row }) => `0 ${row}`));
  for (const { fanins, role } of circuit.nodes) {
    if (role === "wire" && fanins.length) {
      places.push(places[fanins[0]]);
      continue;
    }
    const column = Math.max(-1, ...fanins.map((net) => places[net].column)) + 1;
    let row = Math.round(fanins.reduce((sum, net) => sum + places[net].row / fanins.length, 0));
    for (let step = 1; row < 0 || taken.has(`${column} ${row}`); ++step)
      row += step % 2 ? step : -step;
    taken.add(`${column} ${row}`);
    places.push({ column, row });
  }
  return places;
}

/**
 * @param {Circuit} circuit
 * @param {(site: Site) => void} onPick
 */
export function drawing(circuit, onPick) {
  const places = arrange(circuit);
  const lastColumn = Math.max(...places.map(({ column }) => column)) + 1;
  const ends = [
    ...circuit.outputs.map((net) => ({ net, name: nameOf(circuit, net) })),
    ...(circuit.clocking?.flip_flops ?? []).map(({ data }, k) => ({
      net: data,
      name: `→${circuit.inputs[portCount(circuit) + k]}`,
    })),
  ];
  const rows = Math.max(ends.length, ...places.map(({ row }) => row + 1));
  /** @type {(place: {column: number, row: number}) => number[]} */
  const centre = ({ column, row }) => [4 + WIDTH / 2 + column * COLUMN, ROW * (row + 0.6)];
  const [wires, boxes] = [svg("g"), svg("g")];
  /** @type {{element: Element, carries: number, site: Site | null}[]} */
  const parts = [];

  /** @type {(element: SVGElement, carries: number, site: Site | null) => SVGElement} */
  function track(element, carries, site) {
    parts.push({ element, carries, site });
    if (!site) return element;
    // The list of places beside the drawing serves the keyboard, with one stop in place of hundreds.
    element.setAttribute("role", "button");
    element.append(svg("title", {}, describeSite(circuit, site)));
    element.addEventListener("click", () => onPick(site));
    return element;
  }

  /** @type {(from: number, to: number[], site: Site | null) => void} */
  function wire(from, [x1, y1], site) {
    const [x, y0] = centre(places[from]);
    const x0 = x + WIDTH / 2;
    // A long wire runs between the rows, clear of the gates.
    const lane = y0 + (y1 >= y0 ? 1 : -1) * (ROW / 2 + ((from % 3) - 1) * 4);
    const d =
      x1 - x0 < COLUMN
        ? `M${x0} ${y0}C${x0 + 16} ${y0} ${x1 - 16} ${y1} ${x1} ${y1}`
        : `M${x0} ${y0}C${x0 + 12} ${y0} ${x0 + 8} ${lane} ${x0 + 24} ${lane}H${x1 - 28}C${x1 - 12} ${lane} ${x1 - 18} ${y1} ${x1} ${y1}`;
    wires.append(
      track(
        svg("g", {}, svg("path", { class: "line", d }), svg("path", { class: "grip", d })),
        from,
        site,
      ),
    );
  }

  /** @type {(at: number[], role: string, text: string) => SVGElement} */
  function box([x, y], role, text) {
    const squeeze =
      text.length > 7 ? { textLength: WIDTH - 4, lengthAdjust: "spacingAndGlyphs" } : undefined;
    const frame = svg("rect", {
      x: x - WIDTH / 2,
      y: y - HEIGHT / 2,
      width: WIDTH,
      height: HEIGHT,
    });
    return boxes.appendChild(
      svg(
        "g",
        { class: role },
        frame,
        svg(
          "text",
          { x, y, ...squeeze },
          text.length > 12 ? `${text.slice(0, 8)}…${text.slice(-3)}` : text,
        ),
      ),
    );
  }

  circuit.inputs.forEach((name, net) => box(centre(places[net]), "port", name));
  circuit.nodes.forEach(({ fanins, role, kind, values }, i) => {
    const net = circuit.inputs.length + i;
    const [x, y] = centre(places[net]);
    if (!fanins.length) box([x, y], "port", values);
    if (role === "wire") return;
    // Such as "a_and_not_b", whose inverted input gets a bubble.
    const [, mixed, inverted] = /^._(.+)_not_(.)$/.exec(kind) ?? [];
    const gate = track(box([x, y], role, (mixed ?? kind).toUpperCase()), net, { net, pin: -1 });
    fanins.forEach((from, pin) => {
      const end = [x - WIDTH / 2, y + (pin - (fanins.length - 1) / 2) * (HEIGHT / fanins.length)];
      wire(from, end, { net, pin });
      if (inverted && inverted === "ab"[pin])
        gate.append(svg("circle", { cx: end[0] - 3, cy: end[1], r: 3.5 }));
    });
  });
  ends.forEach(({ net, name }, row) => {
    const [x, y] = centre({ column: lastColumn, row });
    box([x, y], "port", name);
    const driver = places.indexOf(places[net]);
    const isGate = (circuit.nodes[driver - circuit.inputs.length]?.role ?? "wire") !== "wire";
    wire(net, [x - WIDTH / 2, y], isGate ? { net: driver, pin: -1 } : null);
  });

  /** @type {(values: number[], good: number[], fault: import("./logic.js").Fault | null) => void} */
  function paint(values, good, fault) {
    for (const { element, carries, site } of parts) {
      element.classList.toggle("high", values[carries] === 1);
      element.classList.toggle("changed", values[carries] !== good[carries]);
      element.classList.toggle(
        "stuck",
        site !== null && site.net === fault?.net && site.pin === fault.pin,
      );
    }
  }
  // It shrinks a little to fit, and past that it scrolls.
  const [width, height] = [lastColumn * COLUMN + WIDTH + 8, ROW * (rows + 0.4)];
  const element = svg("svg", { viewBox: `0 0 ${width} ${height}` }, wires, boxes);
  Object.assign(element.style, { minWidth: `${0.75 * width}px`, maxWidth: `${width}px` });
  return { element, paint };
}
