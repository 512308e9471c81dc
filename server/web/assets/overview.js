// The pages about the grid as a whole. Each takes its element, and gives the function that updates it.
import { getOverview } from "./api.js";
import { sizeChart } from "./chart.js";
import { counted, duration, html, refresh, rounded, table } from "./dom.js";
import { describeSizeAndVerdict, shortSize } from "./sizes.js";

/** @typedef {(page: HTMLElement) => () => Promise<void>} Page */

/** @type {(run: {run_id: number, name: string}) => HTMLElement} */
const linkTo = (run) => html("a", { href: `#/run/${run.run_id}` }, run.name || `Run ${run.run_id}`);

/** @param {import("./api.js").Run} run */
export function describeProgress(run) {
  const state =
    run.state !== "running"
      ? run.state
      : run.islands
        ? `running on ${counted(run.islands, "island")}`
        : "waiting for a worker";
  return `Run ${run.run_id}, ${state}. ${rounded(run.evaluations)} evaluations in ${duration(run.search_seconds)}.`;
}

/** @param {import("./api.js").Run} run */
function card(run) {
  return html(
    "section",
    {},
    html("h2", {}, linkTo(run), run.best ? `: ${describeSizeAndVerdict(run.best)}` : ""),
    html("p", { class: "soft" }, describeProgress(run)),
    run.history.length ? sizeChart(run, 170) : html("p", {}, "Nothing is proved yet."),
  );
}

/** @type {Page} */
export const runsPage = (page) => async () => {
  const { runs, workers } = await getOverview();
  const older = runs.splice(24);
  document.title = "Runs · tscgrid";
  refresh(
    page,
    html("h1", {}, "Runs"),
    html(
      "p",
      { class: "soft" },
      `The search for the smallest circuits that detect their own faults. ${counted(workers, "worker")} online.`,
    ),
    runs.length
      ? html("div", { class: "cards" }, ...runs.map(card))
      : html(
          "section",
          {},
          html("h2", {}, "No runs yet"),
          "The operator starts one with:",
          html("pre", {}, "tscgrid run start CIRCUIT"),
        ),
    older.length
      ? html(
          "section",
          {},
          table(
            ["Run", "State", "Size"],
            older.map((run) => [
              linkTo(run),
              run.state,
              run.best ? describeSizeAndVerdict(run.best) : "",
            ]),
          ),
        )
      : "",
  );
};

/** @type {Page} */
export const famePage = (page) => async () => {
  const { fame, volunteers } = await getOverview();
  const records = fame.map((best) => [
    linkTo(best),
    best.area === null && !best.flip_flops
      ? String(best.gates)
      : `${best.gates}, ${describeSizeAndVerdict(best)}`,
    best.finder,
    String(
      best.duplication ??
        `lockstep, ${best.area === null ? "cost" : "area"} ${shortSize(best.lockstep_cost)}`,
    ),
    best.found_at.slice(0, 10),
  ]);
  const givers = volunteers.map((each, i) => [
    String(i + 1),
    each.name,
    String(each.records),
    rounded(each.evaluations),
    String(each.online),
  ]);
  document.title = "Hall of fame · tscgrid";
  refresh(
    page,
    html("h1", {}, "Hall of fame"),
    html(
      "section",
      {},
      html("h2", {}, "Standing records"),
      records.length
        ? table(["Circuit", "Gates", "Found by", "Duplication", "On"], records)
        : "No circuit is proved yet.",
    ),
    html(
      "section",
      {},
      html("h2", {}, "Volunteers"),
      givers.length
        ? table(["Rank", "Name", "Records", "Evaluations", "Online"], givers)
        : html("p", {}, "Nobody has joined yet. ", html("a", { href: "#/join" }, "Be the first.")),
    ),
  );
};

/** @type {Page} */
export const joinPage = (page) => async () => {
  const { join } = await getOverview();
  /** @type {(title: string, ...content: (Node | string)[]) => HTMLElement} */
  const step = (title, ...content) => html("section", {}, html("h2", {}, title), ...content);
  document.title = "Join · tscgrid";
  refresh(
    page,
    html("h1", {}, "Donate a machine"),
    html(
      "p",
      { class: "soft" },
      "The worker uses only idle time, pauses on battery, and is sent data, never code.",
    ),
    step(
      "1. Get a join string",
      join
        ? html("pre", {}, join)
        : "Ask this grid's operator for one, and for the Debian package.",
    ),
    step(
      "2. Install, and paste the string",
      html("pre", {}, "sudo apt install ./tscgrid-worker_*.deb\nsudo tscgrid-worker join"),
    ),
    step(
      "3. Take the credit",
      "Set your name in /etc/tscgrid/worker.conf, and then:",
      html("pre", {}, "sudo systemctl restart tscgrid-worker\nsudo tscgrid-worker status"),
    ),
  );
};
