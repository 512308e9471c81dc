import { duration, svg } from "./dom.js";
import { rivalOf, shortSize, sizeOf } from "./sizes.js";

/** @type {(across: number, down: number, anchor: string, text: string) => Element} */
const label = (across, down, anchor, text) =>
  svg("text", { x: across, y: down, "text-anchor": anchor }, text);

/**
 * Best size against time, beside its rival and the circuit with no checking. Most progress comes
 * early, so time is on a logarithmic scale.
 * @param {import("./api.js").Run} run It has a history.
 * @param {number} height Against a width of 400.
 */
export function sizeChart(run, height) {
  const [left, right, top, bottom] = [44, 392, 18, height - 22];
  const end = Math.max(run.search_seconds, run.history[run.history.length - 1][0], 1);
  const [first, last] = [run.history[0][1], run.history[run.history.length - 1][1]];
  const rival = rivalOf(run);
  const most = Math.max(rival.size, last, Math.min(first, 2 * rival.size), 1);
  /** @type {(seconds: number) => number} */
  const x = (seconds) => left + ((right - left) * Math.log1p(seconds)) / Math.log1p(end);
  /** @type {(size: number) => number} */
  const y = (size) => bottom - (bottom - top) * Math.min(size / most, 1.05);
  const steps = run.history.map(([seconds, size], i) =>
    i ? `H${x(seconds)}V${y(size)}` : `M${x(seconds)} ${y(size)}`,
  );
  const ticks = [1, 10, 60, 600, 3600, 86400].filter(
    (tick) => x(tick) > left + 25 && x(tick) < right - 60,
  );
  return svg(
    "svg",
    {
      class: "chart",
      viewBox: `0 0 400 ${height}`,
      role: "img",
      "aria-label": `From ${first} to ${last} ${run.baseline ? "in area" : run.flip_flops ? "in cost" : "gates"} in ${duration(end)}. ${rival.name === "lockstep" ? "Lockstep" : "Duplication"} takes ${rival.size}.`,
    },
    svg("path", { d: `M${left} ${top}V${bottom}H${right}` }),
    svg("path", { class: "duplication", d: `M${left} ${y(rival.size)}H${right}` }),
    svg("path", { class: "plain", d: `M${left} ${y(rival.plain)}H${right}` }),
    svg("path", { class: "best", d: `${steps.join("")}H${right}` }),
    label(right, y(rival.size) - 5, "end", `${rival.name} ${shortSize(rival.size)}`),
    label(
      left + 6,
      y(rival.plain) + (y(rival.plain) + 18 < bottom ? 14 : -5),
      "start",
      `no checking ${shortSize(rival.plain)}`,
    ),
    label(left - 6, y(last) + 4, "end", shortSize(last)),
    label(left, height - 6, "middle", "0"),
    ...ticks.map((tick) => label(x(tick), height - 6, "middle", duration(tick))),
    label(right, height - 6, "end", duration(end)),
  );
}

/**
 * Size against delay, or without a library against depth.
 * @param {import("./api.js").RunInFull} run It has a front.
 */
export function frontChart(run) {
  const [left, right, top, bottom] = [44, 392, 18, 248];
  const rival = rivalOf(run);
  const rivalDelay = run.baseline?.lockstep_delay ?? 0;
  const points = run.front.map((each) => [each.delay ?? each.depth, sizeOf(each)]);
  const [[, largest], [slowest, smallest]] = [points[0], points[points.length - 1]];
  const [end, most] = [1.05 * Math.max(slowest, rivalDelay, 1), Math.max(largest, rival.size) || 1];
  /** @type {(delay: number) => number} */
  const x = (delay) => left + ((right - left) * delay) / end;
  /** @type {(size: number) => number} */
  const y = (size) => bottom - ((bottom - top) * size) / most;
  /** @type {(delay: number) => string} */
  const nameOf = (delay) => (run.baseline ? `${delay} ps` : `depth ${delay}`);
  /** @type {(kind: string, delay: number, size: number) => Element} */
  const dot = (kind, delay, size) =>
    svg(
      "circle",
      { class: kind, cx: x(delay), cy: y(size), r: 3.5 },
      svg("title", {}, `${shortSize(size)} at ${nameOf(delay)}`),
    );
  const steps = points.map(([delay, size], i) =>
    i ? `H${x(delay)}V${y(size)}` : `M${x(delay)} ${y(size)}`,
  );
  const ticks = [0, Math.round(slowest / 2), slowest];
  return svg(
    "svg",
    {
      class: "chart",
      viewBox: "0 0 400 270",
      role: "img",
      "aria-label": `${points.map(([delay, size]) => `${size} at ${nameOf(delay)}`).join(", ")}, against ${rival.size} for ${rival.name}.`,
    },
    svg("path", { d: `M${left} ${top}V${bottom}H${right}` }),
    svg("path", { class: "duplication", d: `M${left} ${y(rival.size)}H${right}` }),
    svg("path", { class: "best", d: steps.join("") }),
    ...points.map(([delay, size]) => dot("own", delay, size)),
    ...(rivalDelay ? [dot("rival", rivalDelay, rival.size)] : []),
    label(left + 6, y(rival.size) - 5, "start", `${rival.name} ${shortSize(rival.size)}`),
    label(left - 6, y(smallest) + 4, "end", shortSize(smallest)),
    y(smallest) - y(largest) > 14 ? label(left - 6, y(largest) + 4, "end", shortSize(largest)) : "",
    ...ticks.map((tick, i) =>
      label(x(tick), 264, i < 2 ? "middle" : "end", i ? nameOf(tick) : "0"),
    ),
  );
}
