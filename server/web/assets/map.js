// The island map, on a canvas so that ten thousand cells cost little.
import { counted, html } from "./dom.js";
import { shortSize } from "./sizes.js";

const SIDE = 800;
// From the smallest circuit to the largest. These are the viridis colours, as in the key.
const RAMP = [
  [253, 231, 37],
  [94, 201, 98],
  [33, 145, 140],
  [59, 82, 139],
  [68, 1, 84],
];

/** @param {number} share From 0 to 1. */
function colour(share) {
  const place = share * (RAMP.length - 1);
  const [from, to] = [RAMP[Math.floor(place)], RAMP[Math.ceil(place)]];
  return `rgb(${from.map((part, i) => part + (to[i] - part) * (place % 1)).join(" ")})`;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number[]} ends The middles of two cells.
 * @param {number} inset How far short of them it stops.
 */
function arrow(pen, [x0, y0, x1, y1], inset) {
  const length = Math.hypot(x1 - x0, y1 - y0) - inset;
  pen.save();
  pen.translate(x0, y0);
  pen.rotate(Math.atan2(y1 - y0, x1 - x0));
  // To one side, so that two opposite arrows both show, and the numbers too.
  pen.translate(0, inset * 0.8);
  const shape = new Path2D(`M${inset} 0H${length}m-16 -10l16 10l-16 10`);
  [pen.strokeStyle, pen.lineWidth] = ["white", 11];
  pen.stroke(shape);
  [pen.strokeStyle, pen.lineWidth] = ["#b3261e", 5];
  pen.stroke(shape);
  pen.restore();
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {import("./api.js").RunInFull} run
 * @param {(gates: number) => number} shareOf
 */
function draw(pen, { cells, migrations }, shareOf) {
  /** @type {(axis: 0 | 1) => number[]} */
  const range = (axis) =>
    cells.reduce(
      ([low, high], cell) => [Math.min(low, cell[axis]), Math.max(high, cell[axis])],
      [0, 0],
    );
  const [[west, east], [south, north]] = [range(0), range(1)];
  const size = SIDE / Math.max(east - west + 1, north - south + 1, 2);
  /** @type {(x: number, y: number) => number[]} */
  const middle = (x, y) => [
    SIDE / 2 + (x - (west + east) / 2) * size,
    SIDE / 2 - (y - (south + north) / 2) * size,
  ];
  const side = size > 20 ? size * 0.94 : size + 0.5;
  pen.clearRect(0, 0, SIDE, SIDE);
  Object.assign(pen, {
    font: `${Math.min(size / 3.5, 64)}px system-ui`,
    textAlign: "center",
    textBaseline: "middle",
  });
  for (const [x, y, gates] of cells) {
    const [across, down] = middle(x, y);
    pen.fillStyle = gates === null ? "#d5dae3" : colour(shareOf(gates));
    pen.fillRect(across - side / 2, down - side / 2, side, side);
    pen.fillStyle = gates !== null && shareOf(gates) > 0.45 ? "white" : "black";
    if (size >= 80) pen.fillText(gates === null ? "…" : shortSize(gates), across, down, side);
  }
  for (const [x0, y0, x1, y1] of migrations.slice(-Math.max(cells.length, 4))) {
    arrow(pen, [...middle(x0, y0), ...middle(x1, y1)], size >= 80 ? size * 0.3 : 0);
  }
}

export function islandMap() {
  const canvas = html("canvas", { width: SIDE, height: SIDE, role: "img" });
  const key = html("p", { class: "row soft" });
  /** @param {import("./api.js").RunInFull} run */
  function show(run) {
    canvas.hidden = run.cells.length === 0;
    if (canvas.hidden) {
      key.replaceChildren(
        run.state === "running"
          ? "No worker has taken this run yet."
          : `The run is ${run.state}, so it has no islands.`,
      );
      return;
    }
    // A few newcomers with huge circuits must not squeeze all the rest into one colour.
    const sizes = run.cells.flatMap(([, , gates]) => gates ?? []).sort((a, b) => a - b);
    const [least, most] = [sizes[0] ?? 0, sizes[Math.ceil((sizes.length - 1) * 0.95)] ?? 0];
    const pen = canvas.getContext("2d");
    if (pen) draw(pen, run, (gates) => Math.min((gates - least) / Math.max(most - least, 1), 1));
    canvas.ariaLabel = `${counted(run.cells.length, "island")}, and ${counted(run.migrations.length, "recent migration")}`;
    const ramp =
      most > least
        ? [
            shortSize(least),
            html("span", { class: "ramp" }),
            html("span", {}, `${shortSize(most)} ${run.baseline ? "in area" : "gates"}`),
          ]
        : [];
    key.replaceChildren(
      ...ramp,
      html("span", {}, "Colour is best size, and arrows are recent migrants."),
    );
  }
  return { element: html("div", {}, canvas, key), show };
}
