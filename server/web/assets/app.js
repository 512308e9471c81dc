// Chooses the page by the address, and keeps it up to date.
import { NotFound } from "./api.js";
import { html } from "./dom.js";
import { famePage } from "./fame.js";
import { joinPage } from "./join.js";
import { runPage } from "./run.js";
import { runsPage } from "./runs.js";

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const trouble = /** @type {HTMLElement} */ (document.querySelector("#trouble"));
let visits = 0;

async function visit() {
  const own = ++visits;
  const place = location.hash || "#/";
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("href") === place ? "page" : null;
  }
  const page = html("div", {}, html("p", { class: "soft" }, "Loading…"));
  main.replaceChildren(page);
  if (own > 1) main.focus();
  const id = /^#\/run\/(\d+)$/.exec(place)?.[1];
  const update = id
    ? runPage(page, id)
    : (place === "#/fame" ? famePage : place === "#/join" ? joinPage : runsPage)(page);
  for (let first = true; own === visits; first = false) {
    try {
      if (first || !document.hidden) await update();
      trouble.hidden = true;
    } catch (error) {
      trouble.hidden = error instanceof NotFound;
      if (error instanceof NotFound) {
        page.replaceChildren(
          html("h1", {}, "There is no such run"),
          html("a", { href: "#/" }, "See all runs"),
        );
        return;
      }
      const why = error instanceof Error && error.name === "Error" ? `: ${error.message}` : "";
      const message = `Disconnected from the coordinator${why}. This page may be out of date, and keeps trying.`;
      if (trouble.textContent !== message) trouble.textContent = message;
    }
    await new Promise((resume) => setTimeout(resume, 2000));
  }
}

addEventListener("hashchange", visit);
visit();
