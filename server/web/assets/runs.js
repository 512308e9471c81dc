// The page of all runs: totals, and a table that sorts and filters.
import { getOverview } from "./api.js";
import { sizeChart } from "./chart.js";
import { counted, duration, html, linkTo, refresh, rounded } from "./dom.js";
import { describeSizeAndVerdict, rivalOf, sizeOf } from "./sizes.js";

/** @typedef {import("./api.js").Run} Run */

// With more runs than this in the table, charts would only be in its way.
const MOST_CHARTS = 6;
const STATES = ["running", "waiting", "resting", "paused", "finished", "stopped"];

/** @type {(run: Run) => string} */
const stateOf = ({ state, islands, resting }) =>
  state !== "running" || islands ? state : resting ? "resting" : "waiting";

/** @param {Run} run */
export function describeProgress(run) {
  const state =
    {
      running: `running on ${counted(run.islands, "island")}`,
      waiting: "waiting for a worker",
      resting: "resting while other runs improve",
    }[stateOf(run)] ?? run.state;
  return `Run ${run.run_id}, ${state}. ${rounded(run.evaluations)} evaluations in ${duration(run.search_seconds)}.`;
}

/** @type {(run: Run) => number | null} */
const shareOfRival = (run) =>
  run.best && rivalOf(run).size ? sizeOf(run.best) / rivalOf(run).size : null;

/**
 * A row with no key comes last either way. A minor column is left out on a phone.
 * @type {{title: string, style: string, key: (run: Run) => number | string | null,
 *   cell: (run: Run) => Node | string}[]}
 */
const COLUMNS = [
  {
    title: "Run",
    style: "number minor",
    key: (run) => run.run_id,
    cell: (run) => String(run.run_id),
  },
  { title: "Name", style: "name", key: (run) => run.name, cell: linkTo },
  { title: "State", style: "", key: (run) => STATES.indexOf(stateOf(run)), cell: stateOf },
  {
    title: "Size",
    style: "number size",
    key: (run) => run.best && sizeOf(run.best),
    cell: (run) => (run.best ? describeSizeAndVerdict(run.best) : ""),
  },
  {
    title: "Of lockstep",
    style: "number",
    key: shareOfRival,
    cell: (run) => shareOfRival(run)?.toLocaleString("en", { style: "percent" }) ?? "",
  },
  {
    title: "Islands",
    style: "number minor",
    key: (run) => run.islands,
    cell: (run) => rounded(run.islands),
  },
  {
    title: "No record for",
    style: "number minor",
    key: (run) => run.stall_seconds,
    cell: (run) => duration(run.stall_seconds),
  },
  {
    title: "Searched",
    style: "number minor",
    key: (run) => run.search_seconds,
    cell: (run) => duration(run.search_seconds),
  },
  {
    title: "Evaluations",
    style: "number minor",
    key: (run) => run.evaluations,
    cell: (run) => rounded(run.evaluations),
  },
];

// Kept for the way back from a run's page.
const view = { column: COLUMNS[2], descending: false, text: "", state: "" };
const collator = new Intl.Collator("en", { numeric: true });

/** @type {(a: Run, b: Run) => number} */
function compareRuns(a, b) {
  const [x, y] = [view.column.key(a), view.column.key(b)];
  if (x === null || y === null) return Number(x === null) - Number(y === null);
  const order = typeof x === "string" ? collator.compare(x, String(y)) : x - Number(y);
  return (view.descending ? -order : order) || b.run_id - a.run_id;
}

/** @type {(run: Run) => boolean} */
const isWanted = (run) =>
  (!view.state || [run.state, stateOf(run)].includes(view.state)) &&
  (run.name.toLowerCase().includes(view.text.trim().toLowerCase()) ||
    String(run.run_id) === view.text.trim());

/** @param {import("./api.js").Overview} overview */
function totals({ runs, workers }) {
  /** @type {(count: (run: Run) => number) => number} */
  const sum = (count) => runs.reduce((total, run) => total + count(run), 0);
  return Object.entries({
    Runs: runs.length,
    Running: sum((run) => Number(run.state === "running")),
    "Below lockstep": sum((run) => Number((shareOfRival(run) ?? 1) < 1)),
    Workers: workers,
    Islands: sum((run) => run.islands),
    Evaluations: sum((run) => run.evaluations),
  }).map(([title, count]) =>
    html("div", {}, html("dt", {}, title), html("dd", {}, rounded(count))),
  );
}

/** @param {Run} run */
const card = (run) =>
  html(
    "section",
    {},
    html("h2", {}, linkTo(run)),
    html("p", { class: "soft" }, describeProgress(run)),
    sizeChart(run, 170),
  );

/** @type {import("./dom.js").Page} */
export function runsPage(page) {
  /** @type {Run[]} */
  let runs = [];
  const [sums, body, count, cards] = [
    html("dl", { class: "totals" }),
    html("tbody"),
    html("span", { class: "soft", "aria-live": "polite" }),
    html("div", { class: "cards" }),
  ];
  const text = html("input", {
    type: "search",
    "aria-label": "Filter by name",
    placeholder: "Filter by name",
    value: view.text,
  });
  const state = html(
    "select",
    { "aria-label": "Filter by state" },
    new Option("any state", ""),
    ...STATES.map((name) => new Option(name)),
  );
  state.value = view.state;
  const headings = COLUMNS.map((column) => {
    const button = html("button", {}, column.title);
    button.addEventListener("click", () => {
      Object.assign(view, { column, descending: view.column === column && !view.descending });
      show();
    });
    return html("th", { scope: "col", class: column.style }, button);
  });
  const listing = html(
    "section",
    { class: "listing" },
    html("div", { class: "row" }, text, state, count),
    html(
      "div",
      { class: "scroll" },
      html("table", { class: "dense" }, html("thead", {}, html("tr", {}, ...headings)), body),
    ),
  );
  const none = html(
    "section",
    {},
    html("h2", {}, "No runs yet"),
    "The operator starts one with:",
    html("pre", {}, "tscgrid run start CIRCUIT"),
  );

  function show() {
    Object.assign(view, { text: text.value, state: state.value });
    const shown = runs.filter(isWanted).sort(compareRuns);
    headings.forEach((heading, i) => {
      heading.ariaSort =
        COLUMNS[i] !== view.column ? null : view.descending ? "descending" : "ascending";
    });
    refresh(
      body,
      ...shown.map((run) =>
        html(
          "tr",
          {},
          ...COLUMNS.map(({ style, cell }) => html("td", { class: style }, cell(run))),
        ),
      ),
    );
    refresh(
      count,
      shown.length < runs.length ? `${shown.length} of ${counted(runs.length, "run")}` : "",
    );
    refresh(
      cards,
      ...(shown.length <= MOST_CHARTS ? shown : []).filter((run) => run.history.length).map(card),
    );
    [listing.hidden, none.hidden] = [runs.length === 0, runs.length > 0];
  }
  for (const control of [text, state]) control.addEventListener("input", show);

  return async () => {
    const overview = await getOverview();
    runs = overview.runs;
    document.title = "Runs · tscgrid";
    if (!page.contains(sums)) {
      const about = html(
        "p",
        { class: "soft" },
        "The search for the smallest circuits that detect their own faults.",
      );
      page.replaceChildren(html("h1", {}, "Runs"), about, sums, listing, none, cards);
    }
    refresh(sums, ...totals(overview));
    show();
  };
}
