// The top of a job's pages: what it is, and what can be done with it.

import { post, request } from "../common/api.js";
import { fill, h, save, userText } from "../common/dom.js";
import { approach, gameFacts, gameName } from "../common/format.js";
import { apiKey } from "../common/key.js";
import { withQuery } from "../common/route.js";
import { attempt, menu } from "../common/widgets.js";
/** @import { Game, Job } from "../common/types.js" */

const FORMATS = { json: "JSON", csv: "CSV", npz: "NumPy" };

/**
 * A plain link streams to disk, but cannot carry an API key. With one, the file passes through memory.
 * @param {string} text
 * @param {string} path
 * @param {string} fileName
 * @param {Element} report
 */
function downloadLink(text, path, fileName, report) {
  const saveWithKey = attempt(report, "The download failed", async () => {
    save(await request(path), fileName);
  });
  const link = h("a", { href: `v1/${path}`, download: fileName }, text);
  link.addEventListener("click", (event) => {
    if (!apiKey.get()) return;
    event.preventDefault();
    saveWithKey();
  });
  return link;
}

/**
 * @param {Job} first
 * @param {Game} game
 * @param {"Solution" | "Evaluate" | "Compare"} tab
 * @param {AbortSignal} signal
 */
export function jobHeader(first, game, tab, signal) {
  const { id, settings } = first;
  const report = h("div", { role: "alert" });
  /** @type {(noun: string, path: string, stem: string) => HTMLElement[]} */
  const inEachFormat = (noun, path, stem) =>
    Object.entries(FORMATS).map(([format, name]) => {
      const labels = noun === "Result" && format === "json" ? "true" : null;
      return downloadLink(`${noun} as ${name}`, withQuery(path, { format, labels }), `${stem}.${format}`, report);
    });
  const workbook = downloadLink("Result as Excel", `jobs/${id}/result?format=xlsx`, `result-${id}.xlsx`, report);
  const results = [workbook, ...inEachFormat("Result", `jobs/${id}/result`, `result-${id}`)];
  const metrics = downloadLink("Metrics as CSV", `jobs/${id}/metrics?format=csv`, `metrics-${id}.csv`, report);
  const downloads = menu(
    "Download",
    results,
    metrics,
    inEachFormat("Game", `games/${game.id}/definition`, `game-${game.id}`),
  );

  const onCancel = attempt(report, "The job was not cancelled", () => post(`jobs/${id}/cancel`, null, signal));
  const cancel = h("button", { class: "danger", onclick: onCancel }, "Cancel job");
  const onDelete = attempt(report, "The job was not deleted", async () => {
    if (!confirm("Delete this job, with its result, metrics and snapshots?")) return;
    await request(`jobs/${id}`, { method: "DELETE", signal });
    location.hash = "/jobs";
  });
  const remove = h("button", { onclick: onDelete }, "Delete");
  const onCopy = attempt(report, "The link was not copied; the address bar has it", async () => {
    await navigator.clipboard.writeText(location.href);
    fill(copy, "Copied");
    setTimeout(() => fill(copy, "Copy link"), 1500);
  });
  // Browsers keep the clipboard from pages that come over plain HTTP from another machine.
  const copy = h("button", { onclick: onCopy, hidden: !isSecureContext }, "Copy link");
  const again = h(
    "a",
    { class: "button", href: withQuery("#/", { game: game.id, method: settings.method }) },
    "Solve again",
  );

  const tabs = Object.entries({
    Solution: `#/jobs/${id}`,
    Evaluate: `#/jobs/${id}/evaluate`,
    Compare: `#/jobs/${id}/compare`,
  });
  const element = h(
    "div",
    { class: "stack" },
    h(
      "header",
      {},
      h(
        "div",
        {},
        h("h1", {}, userText(gameName(game))),
        h("p", { class: "muted" }, `${approach(first)} · ${gameFacts(game)}`),
      ),
      h("div", { class: "buttons" }, cancel, again, downloads, copy, remove),
    ),
    h(
      "nav",
      { class: "tabs", "aria-label": "Job" },
      tabs.map(([text, href]) => h("a", { href, "aria-current": text === tab && "page" }, text)),
    ),
    report,
  );

  /** @param {Job} job */
  function update(job) {
    [cancel.hidden, remove.hidden] = [job.done, !job.done];
    for (const link of results) link.hidden = !job.done || job.status === "failed" || job.progress === null;
  }

  return { element, update };
}
