// Small parts that several views use.

import { fill, h, userText } from "./dom.js";
import { icon } from "./icons.js";
/** @import { Child, Job } from "./types.js" */

/** @typedef {"good" | "warn" | "bad" | "busy" | "idle"} Tone */

/** @param {unknown} error */
export function explain(error) {
  return error instanceof Error ? error.message : String(error);
}

/**
 * @param {Tone} tone
 * @param {string} heading
 * @param {Child[]} details
 */
export function notice(tone, heading, ...details) {
  return h("div", { class: `notice ${tone}` }, icon(tone), h("div", {}, h("strong", {}, heading), ...details));
}

/** @param {string[]} warnings */
export function warningList(warnings) {
  return (
    warnings.length > 0 &&
    h(
      "ul",
      {},
      [...new Set(warnings)].map((warning) => h("li", {}, warning)),
    )
  );
}

/**
 * @param {string} heading
 * @param {string} text
 * @param {Child[]} actions
 */
export function emptyState(heading, text, ...actions) {
  const buttons = h("div", { class: "buttons" }, ...actions);
  return h("div", { class: "empty" }, icon("game"), h("h2", {}, heading), h("p", {}, text), buttons);
}

/**
 * @param {string} label
 * @param {string} figure
 * @param {Child} note
 */
export function tile(label, figure, note) {
  return h("div", { class: "tile" }, h("dt", {}, label), h("dd", { class: "figure" }, figure), h("dd", {}, note));
}

/**
 * A job's state in a word or two. "Succeeded" would mislead for one that stopped at a limit.
 * @param {Job} job
 * @returns {[Tone, string]}
 */
export function standing({ status, termination }) {
  if (status === "queued") return ["idle", "Queued"];
  if (status === "running") return ["busy", "Running"];
  if (status === "failed") return ["bad", "Failed"];
  if (termination === "converged") return ["good", "Converged"];
  return status === "cancelled" ? ["idle", "Cancelled"] : ["warn", "Not converged"];
}

/**
 * Radio buttons in a row.
 * @template {string} Value
 * @param {string} label
 * @param {Record<Value, string>} options
 * @param {string} chosen
 * @param {(value: Value) => void} onChoose
 */
export function segmented(label, options, chosen, onChoose) {
  const buttons = /** @type {[Value, string][]} */ (Object.entries(options)).map(([value, text]) => {
    const radio = { type: "radio", name: label, value, checked: value === chosen, onchange: () => onChoose(value) };
    return h("label", {}, h("input", radio), text);
  });
  return h("div", { class: "segmented", role: "radiogroup", "aria-label": label }, buttons);
}

/**
 * Runs what a button does, once at a time, and tells of a failure in `report`.
 * @param {Element} report
 * @param {string} failure
 * @param {() => Promise<unknown>} action
 */
export function attempt(report, failure, action) {
  let running = false;
  return async () => {
    if (running) return;
    running = true;
    fill(report);
    await action().catch((error) => fill(report, notice("bad", failure, h("p", {}, explain(error)))));
    running = false;
  };
}

/**
 * A button that opens a list of links or buttons.
 * @param {string} label
 * @param {Child[]} items
 */
export function menu(label, ...items) {
  const summary = h("summary", { class: "button" }, label);
  const list = h("div", { tabindex: -1, onclick: close }, ...items);
  const details = h("details", { class: "menu" }, summary, list);
  function close() {
    details.open = false;
    summary.focus();
  }
  details.addEventListener("keydown", (event) => event.key === "Escape" && close());
  details.addEventListener("focusout", (event) => {
    if (!details.contains(/** @type {Node | null} */ (event.relatedTarget))) details.open = false;
  });
  return details;
}

/** @param {{ read_as: string }} game */
export function readAs({ read_as }) {
  return h("p", { class: "read-as" }, "Read as: ", userText(read_as));
}

/**
 * A box for a wide table. It takes the focus, so that the arrow keys scroll it.
 * @param {string} label
 * @param {Child[]} content
 */
export function scrolling(label, ...content) {
  return h("div", { class: "scrolling", role: "region", tabindex: 0, "aria-label": label }, ...content);
}

/**
 * A table whose cells carry their headings, for a narrow screen.
 * @param {string[]} headings
 * @param {Child[][]} rows
 */
export function plainTable(headings, rows) {
  const head = h(
    "tr",
    {},
    headings.map((heading) => h("th", { scope: "col" }, heading)),
  );
  const lines = rows.map((cells) =>
    h(
      "tr",
      {},
      cells.map((cell, at) => h("td", { "data-label": headings[at] }, cell)),
    ),
  );
  return h("table", { class: "plain" }, h("thead", {}, head), h("tbody", {}, lines));
}
