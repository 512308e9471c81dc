import { duration, svg } from "./dom.js";

/**
 * Best size against time, beside duplication and the circuit with no checking. Most progress comes
 * early, so time is on a logarithmic scale.
 * @param {import("./api.js").Run} run It has a history.
 * @param {number} height Against a width of 400.
 */
export function sizeChart(run, height) {
  const [left, right, top, bottom] = [44, 392, 18, height - 22];
  const end = Math.max(run.search_seconds, run.history[run.history.length - 1][0], 1);
  const [first, last] = [run.history[0][1], run.history[run.history.length - 1][1]];
  const most = Math.max(run.duplication, last, Math.min(first, 2 * run.duplication), 1);
  /** @type {(seconds: number) => number} */
  const x = (seconds) => left + ((right - left) * Math.log1p(seconds)) / Math.log1p(end);
  /** @type {(gates: number) => number} */
  const y = (gates) => bottom - (bottom - top) * Math.min(gates / most, 1.05);
  /** @type {(across: number, down: number, anchor: string, text: string) => Element} */
  const label = (across, down, anchor, text) =>
    svg("text", { x: across, y: down, "text-anchor": anchor }, text);
  const steps = run.history.map(([seconds, gates], i) =>
    i ? `H${x(seconds)}V${y(gates)}` : `M${x(seconds)} ${y(gates)}`,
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
      "aria-label": `From ${first} to ${last} gates in ${duration(end)}. Duplication takes ${run.duplication}.`,
    },
    svg("path", { d: `M${left} ${top}V${bottom}H${right}` }),
    svg("path", { class: "duplication", d: `M${left} ${y(run.duplication)}H${right}` }),
    svg("path", { class: "plain", d: `M${left} ${y(run.plain_gates)}H${right}` }),
    svg("path", { class: "best", d: `${steps.join("")}H${right}` }),
    label(right, y(run.duplication) - 5, "end", `duplication ${run.duplication}`),
    label(
      left + 6,
      y(run.plain_gates) + (y(run.plain_gates) + 18 < bottom ? 14 : -5),
      "start",
      `no checking ${run.plain_gates}`,
    ),
    label(left - 6, y(last) + 4, "end", String(last)),
    label(left, height - 6, "middle", "0"),
    ...ticks.map((tick) => label(x(tick), height - 6, "middle", duration(tick))),
    label(right, height - 6, "end", duration(end)),
  );
}
