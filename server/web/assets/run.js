// The page of one run.
import { getCircuit, getRun } from "./api.js";
import { frontChart, sizeChart } from "./chart.js";
import { counted, html, refresh } from "./dom.js";
import { islandMap } from "./map.js";
import { describeProgress } from "./runs.js";
import { describeSize, measureOf } from "./sizes.js";
import { viewer } from "./viewer.js";

/** @param {import("./api.js").Proved} best */
function describeBest(best) {
  const registers = best.flip_flops ? ` and ${counted(best.flip_flops, "flip-flop")}` : "";
  if (best.area === undefined) {
    const cost = best.flip_flops ? `, ${describeSize(best)}` : "";
    return `${counted(best.gates, "gate")} of depth ${best.depth}${registers}${cost}`;
  }
  const delays =
    best.delay === null
      ? ""
      : `, ${best.delay} ps to the outputs and ${best.alarm_delay} ps to the alarm`;
  return `${counted(best.gates, "cell")}${registers} of ${describeSize(best)}${delays}`;
}

/** @type {(best: import("./api.js").Proved) => string} */
const describeVerdict = ({ untested }) =>
  untested
    ? `proved fault-secure, but NOT totally self-checking: no test is known for ${counted(untested, "fault")}`
    : "proved totally self-checking";

/**
 * @param {HTMLElement} page
 * @param {string} id
 */
export function runPage(page, id) {
  const [heading, chart, circuit] = [
    html("div"),
    html("div"),
    html("div", {}, "Nothing is proved yet."),
  ];
  const chartTitle = html("h2");
  const front = html("section", { hidden: "" });
  const map = islandMap();
  // A new record must not pull the circuit from under someone who is exploring it.
  const newer = html("button", { hidden: "" }, "There is a better circuit. Show it");
  const formats = Object.entries({ blif: "BLIF", v: "Verilog", dot: "DOT", svg: "SVG" });
  const downloads = html(
    "p",
    { class: "row", hidden: "" },
    "Download the best as",
    ...formats.map(([extension, name]) =>
      html("a", { href: `api/runs/${id}/circuit.${extension}`, download: "" }, name),
    ),
  );
  const parts = [
    heading,
    html(
      "div",
      { class: "pair" },
      html("section", {}, chartTitle, chart),
      html("section", {}, html("h2", {}, "Islands"), map.element),
      front,
    ),
    html("section", {}, html("h2", {}, "Try to break it"), newer, circuit, downloads),
  ];
  let shown = "";
  let touched = false;
  circuit.addEventListener("focusin", () => (touched = true));
  circuit.addEventListener("pointerdown", () => (touched = true));
  newer.addEventListener("click", () => {
    touched = false;
    update().catch(() => (touched = true));
  });

  async function update() {
    const run = await getRun(id);
    const best = run.best ? describeBest(run.best) : "";
    if (!page.contains(heading)) page.replaceChildren(...parts);
    document.title = `${run.name} · tscgrid`;
    refresh(
      heading,
      html("h1", {}, run.name || `Run ${id}`),
      html(
        "p",
        {},
        run.best ? `${best}, ${describeVerdict(run.best)}. Found by ${run.best.finder}.` : "",
      ),
      html(
        "p",
        { class: "soft" },
        `${counted(run.inputs, "input")}, ${counted(run.outputs, "output")}. ${describeProgress(run)}`,
      ),
      ...run.notes.map((note) => html("p", {}, `Note: ${note}.`)),
    );
    refresh(chart, run.history.length ? sizeChart(run, 270) : "Nothing is proved yet.");
    refresh(chartTitle, `${measureOf(run)} against time`);
    front.hidden = run.front.length === 0;
    if (!front.hidden) {
      const title = `${measureOf(run)} against ${run.baseline ? "delay" : "depth"}`;
      refresh(front, html("h2", {}, title), frontChart(run));
    }
    map.show(run);
    if (best !== shown && !touched) {
      circuit.replaceChildren(viewer(await getCircuit(id)));
      shown = best;
    }
    newer.hidden = best === shown;
    downloads.hidden = !best;
  }
  return update;
}
