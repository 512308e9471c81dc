// The page that tells a volunteer how to join.
import { getOverview } from "./api.js";
import { html, refresh, rounded } from "./dom.js";

/** @typedef {import("./api.js").Download} Download */

/** @type {(title: string, ...content: (Node | string)[]) => HTMLElement} */
const step = (title, ...content) => html("section", {}, html("h2", {}, title), ...content);

/** @type {(word: string) => string} */
const quoted = (word) => `'${word.replaceAll("'", `'\\''`)}'`;

/**
 * Fetches the archive for the machine's processor, checks it, joins and starts working.
 * @param {Download[]} downloads
 * @param {string | null} join
 */
function lineToPaste(downloads, join) {
  const archives = downloads.filter(({ name }) => /^tscgrid-worker-linux-\w+\.tar\.gz$/.test(name));
  if (!archives.length) return null;
  const sums = archives.map(({ name, sha256 }) => quoted(`${sha256}  ${name}`));
  return [
    "f=tscgrid-worker-linux-$(uname -m).tar.gz",
    `curl -fO --retry 5 ${quoted(new URL("downloads/", location.href).href)}$f`,
    `printf '%s\\n' ${sums.join(" ")} | grep $f | sha256sum -c`,
    "tar xzf $f",
    `tscgrid-worker/tscgrid-worker join${join ? ` ${quoted(join)}` : ""}`,
    "tscgrid-worker/tscgrid-worker",
  ].join(" && ");
}

/** @param {Download} download */
const describeDownload = ({ name, bytes, sha256 }) =>
  html(
    "p",
    {},
    html("a", { href: `downloads/${name}`, download: "" }, name),
    ` ${rounded(bytes / 1e6)}\u00a0MB`,
    html("code", { class: "soft sum" }, `SHA-256 ${sha256}`),
  );

/** @type {import("./dom.js").Page} */
export const joinPage = (page) => async () => {
  const { join, downloads } = await getOverview();
  const line = lineToPaste(downloads, join);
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
      "Get a join string",
      join
        ? html("pre", {}, join)
        : `Ask this grid's operator for one${downloads.length ? "" : ", and for the worker"}.`,
    ),
    line
      ? step(
          "On any Linux, paste this",
          html("pre", { id: "line" }, line),
          "It needs no root, and works until Ctrl-C. The archive's README.md says how to make it a service.",
        )
      : "",
    step(
      `${line ? "Or on" : "On"} Debian, install the service`,
      html("pre", {}, "sudo apt install ./tscgrid-worker_*.deb\nsudo tscgrid-worker join"),
    ),
    step(
      "Take the credit",
      "Start the worker with --name NAME. For Debian's service, set the name in /etc/tscgrid/worker.conf, and then:",
      html("pre", {}, "sudo systemctl restart tscgrid-worker\nsudo tscgrid-worker status"),
    ),
    downloads.length ? step("Downloads", ...downloads.map(describeDownload)) : "",
  );
};
