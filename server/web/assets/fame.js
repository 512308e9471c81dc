// The page of standing records and of volunteers.
import { getOverview } from "./api.js";
import { clipped, html, linkTo, refresh, rounded, table } from "./dom.js";
import { describeSizeAndVerdict, shortSize } from "./sizes.js";

/**
 * Anyone can choose any name, so the number is what tells volunteers apart.
 * @type {(name: string, id: number | null) => HTMLElement}
 */
const volunteer = (name, id) =>
  html(
    "span",
    { class: "volunteer" },
    clipped(name),
    id ? html("span", { class: "tag" }, `#${id}`) : "",
  );

/** @type {import("./dom.js").Page} */
export const famePage = (page) => async () => {
  const { fame, volunteers } = await getOverview();
  const records = fame.map((best) => [
    linkTo(best),
    best.area === null && !best.flip_flops
      ? String(best.gates)
      : `${best.gates}, ${describeSizeAndVerdict(best)}`,
    volunteer(best.finder, best.volunteer_id),
    String(
      best.duplication ??
        `lockstep, ${best.area === null ? "cost" : "area"} ${shortSize(best.lockstep_cost)}`,
    ),
    best.found_at.slice(0, 10),
  ]);
  const givers = volunteers.map((each, i) => [
    String(i + 1),
    volunteer(each.name, each.volunteer_id),
    rounded(each.credit),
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
      html(
        "p",
        { class: "soft" },
        "A record earns the percentage that it saved, times the minutes for which the last one stood.",
      ),
      givers.length
        ? table(["Rank", "Name", "Credit", "Records", "Evaluations", "Online"], givers)
        : html("p", {}, "Nobody has joined yet. ", html("a", { href: "#/join" }, "Be the first.")),
    ),
  );
};
