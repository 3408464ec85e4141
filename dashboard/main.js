// Shows the view that the address names.

import { showComparison, showSweep } from "./compare/view.js";
import { showEvaluation } from "./evaluate/view.js";
import { showJob } from "./job/view.js";
import { showJobs } from "./jobs.js";
import { fill, h } from "./common/dom.js";
import { forgetKeyButton } from "./common/key.js";
import { currentRoute } from "./common/route.js";
import { themeButton } from "./common/theme.js";
import { emptyState, explain } from "./common/widgets.js";
import { showStart } from "./start/view.js";
/** @import { Page } from "./common/types.js" */

/** @type {[RegExp, (page: Page, id: string) => Promise<void>][]} */
const VIEWS = [
  [/^\/$/, showStart],
  [/^\/jobs$/, showJobs],
  [/^\/jobs\/([\w-]+)$/, showJob],
  [/^\/jobs\/([\w-]+)\/evaluate$/, showEvaluation],
  [/^\/jobs\/([\w-]+)\/compare$/, showComparison],
  [/^\/sweeps\/([\w.=:-]+)$/, showSweep],
];

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
let visit = new AbortController();

async function navigate() {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  const { path, params } = currentRoute();
  const section = path === "/" ? "#/" : "#/jobs";
  for (const link of document.querySelectorAll(".masthead nav a")) {
    link.ariaCurrent = link.getAttribute("href") === section ? "page" : null;
  }

  /** @type {Page["show"]} */
  const show = (title, ...content) => {
    if (signal.aborted) return;
    document.title = `${title} · Saddlepoint`;
    fill(main, content);
    main.focus({ preventScroll: true });
  };
  const jobsLink = h("a", { class: "button", href: "#/jobs" }, "See all jobs");
  const [pattern, view] = VIEWS.find(([candidate]) => candidate.test(path)) ?? [];
  if (!pattern || !view) {
    show("Not found", emptyState("There is no such page", "The link may have been cut short.", jobsLink));
    return;
  }
  fill(main, h("p", { class: "loading", role: "status" }, "Loading…"));
  try {
    await view({ params, signal, show }, pattern.exec(path)?.[1] ?? "");
  } catch (error) {
    const retry = h("button", { class: "primary", onclick: navigate }, "Try again");
    show("Error", emptyState("This page cannot be shown", explain(error), retry, jobsLink));
  }
}

document.querySelector(".masthead")?.append(forgetKeyButton(), themeButton());
addEventListener("hashchange", navigate);
// Leaving a view aborts its requests, which is no fault.
addEventListener("unhandledrejection", (event) => {
  if (event.reason?.name === "AbortError") event.preventDefault();
});
navigate();
