// The live list of jobs.

import { get, nullIfAbsent, post } from "./common/api.js";
import { fill, h, refill, userText } from "./common/dom.js";
import * as format from "./common/format.js";
import { withQuery } from "./common/route.js";
import { poll } from "./common/timing.js";
import { attempt, emptyState, standing } from "./common/widgets.js";
/** @import { Game, Job, Page } from "./common/types.js" */

const PAGE_SIZE = 25;
const REFRESH_MS = 1000;
const HEADINGS = ["Game", "Method", "Status", "Progress", "Gap", "Submitted"];
const FILTERS = {
  "": "All",
  queued: "Queued",
  running: "Running",
  succeeded: "Finished",
  failed: "Failed",
  cancelled: "Cancelled",
};

/**
 * A row is updated in place, so that the focus stays where it is.
 * @param {Job} first
 * @param {Game | null} game Null if it has just been deleted.
 * @param {Element} report
 * @param {AbortSignal} signal
 */
function jobRow(first, game, report, signal) {
  const { id, label, created_at } = first;
  const link = h("a", { href: `#/jobs/${id}` }, userText(game ? format.gameName(game) : "Deleted game"));
  const sweep = label !== null && h("a", { class: "tag", href: withQuery("#/jobs", { label }) }, userText(label));
  const [badge, work, gap] = [h("span"), h("span", { class: "muted small" }), h("span")];
  const age = h("time", { datetime: created_at, title: new Date(created_at).toLocaleString(), class: "muted" });
  const bar = h("progress", { "aria-label": "Progress" });
  const onclick = attempt(report, "The job was not cancelled", async () => {
    const job = await post(`jobs/${id}/cancel`, null, signal);
    link.focus();
    update(job);
  });
  const cancel = h("button", { onclick }, "Cancel");
  const size = h("div", { class: "muted small" }, game && format.count(game.state_count, "state"), " ", sweep);
  const cells = [format.approach(first), badge, [bar, work], gap, age];
  const element = h(
    "tr",
    {},
    h("th", { scope: "row" }, link, size),
    cells.map((cell, column) => h("td", { "data-label": HEADINGS[column + 1] }, cell)),
    h("td", {}, cancel),
  );

  /** @param {Job} job */
  function update(job) {
    const [{ progress }, [tone, word]] = [job, standing(job)];
    badge.className = `badge ${tone}`;
    refill(badge, word);
    bar.value = progress?.fraction ?? 0;
    bar.hidden = cancel.hidden = job.done;
    refill(
      work,
      progress && `${format.count(progress.iteration, "iteration")} · ${format.duration(progress.elapsed_seconds)}`,
    );
    refill(gap, progress ? format.gap(progress.gap) : "–");
    refill(age, format.ago(created_at));
  }

  return { element, update };
}

/** @param {Page} page */
export async function showJobs({ params, signal, show }) {
  const [status, label, cursor] = ["status", "label", "cursor"].map((name) => params.get(name) ?? "");
  /** @type {Map<string, Game | null>} */
  const games = new Map();
  /** @type {Map<string, ReturnType<typeof jobRow>>} */
  const rows = new Map();

  const report = h("div", { role: "alert" });
  const body = h("tbody");
  const headings = [...HEADINGS, h("span", { class: "unseen" }, "Actions")].map((text) =>
    h("th", { scope: "col" }, text),
  );
  const table = h("table", { class: "jobs" }, h("thead", {}, h("tr", {}, headings)), body);
  const empty =
    status || label || cursor
      ? emptyState(
          "No such jobs",
          "None matches this filter at the moment.",
          h("a", { class: "button", href: "#/jobs" }, "See all jobs"),
        )
      : emptyState(
          "No jobs yet",
          "Jobs appear here as they run, whoever submits them.",
          h("a", { class: "button primary", href: "#/" }, "Solve a game"),
        );
  const older = h("a", { class: "button" }, "Older");
  const newest = cursor !== "" && h("a", { class: "button", href: withQuery("#/jobs", { status, label }) }, "Newest");

  async function refresh() {
    /** @type {{ items: Job[], next: string | null }} */
    const { items, next } = await get(withQuery("jobs", { status, label, cursor, limit: PAGE_SIZE }), signal);
    const unknown = [...new Set(items.map((job) => job.game_id))].filter((id) => !games.has(id));
    await Promise.all(unknown.map(async (id) => games.set(id, await get(`games/${id}`, signal).catch(nullIfAbsent))));
    for (const [id, row] of rows) {
      if (items.some((job) => job.id === id)) continue;
      row.element.remove();
      rows.delete(id);
    }
    for (const [index, job] of items.entries()) {
      const row = rows.get(job.id) ?? jobRow(job, games.get(job.game_id) ?? null, report, signal);
      rows.set(job.id, row);
      row.update(job);
      if (body.children[index] !== row.element) body.insertBefore(row.element, body.children[index] ?? null);
    }
    [table.hidden, empty.hidden, older.hidden] = [items.length === 0, items.length > 0, next === null];
    older.href = withQuery("#/jobs", { status, label, cursor: next });
    return false;
  }

  const filters = h("nav", { class: "segmented", "aria-label": "Status" });
  fill(
    filters,
    Object.entries(FILTERS).map(([value, text]) =>
      h("a", { href: withQuery("#/jobs", { status: value, label }), "aria-current": value === status && "page" }, text),
    ),
  );
  await refresh();
  const curves = label !== "" && h("a", { class: "button", href: `#/sweeps/${label}` }, "Compare their gaps");
  const heading = h(
    "header",
    {},
    h("h1", {}, "Jobs", label !== "" && [" labelled ", userText(label)]),
    curves,
    filters,
  );
  show(
    "Jobs",
    heading,
    report,
    h("section", { class: "card" }, table, empty),
    h("div", { class: "pager" }, newest, older),
  );
  await poll(refresh, REFRESH_MS, signal);
}
