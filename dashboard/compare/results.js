// The card with a sweep's curves, which follows the sweep until it is done.

import { get, post } from "../common/api.js";
import { fill, h } from "../common/dom.js";
import * as format from "../common/format.js";
import { swatch } from "../common/mix.js";
import { OFFER } from "../common/offer.js";
import { remember, withQuery } from "../common/route.js";
import { oneAtATime, poll } from "../common/timing.js";
import { attempt, plainTable, segmented } from "../common/widgets.js";
import { bandChart } from "./bands.js";
/** @import { Curve } from "./bands.js" */

const AXES = { passes: "Passes", steps_sampled: "Sampled steps", elapsed_seconds: "Time" };
const REFRESH_MS = 1500;
/** More lines than this cannot be told apart. */
const MOST_CURVES = 16;
/** Those that are compared by default come first, so that no two of them share a colour. */
const BY_COLOR = [...OFFER.methods]
  .sort((a, b) => Number(b.is_compared) - Number(a.is_compared))
  .map(({ name }) => name);

/** @param {{ job_count: number, done: boolean, counts: Record<string, number> }} sweep */
function standingOf({ job_count, done, counts }) {
  const ended = job_count - counts.queued - counts.running;
  const mishaps = ["failed", "cancelled"].filter((status) => counts[status] > 0);
  const progress = done ? `${format.count(job_count, "run")} ended` : `${ended} of ${job_count} runs ended`;
  return [progress, ...mishaps.map((status) => `${counts[status]} ${status}`)].join(", ");
}

/**
 * @param {string} label
 * @param {string | null} firstAxis
 * @param {AbortSignal} signal
 */
export function sweepResults(label, firstAxis, signal) {
  let axis = firstAxis !== null && Object.hasOwn(AXES, firstAxis) ? firstAxis : "passes";
  /** @type {Curve[]} */
  let curves = [];
  /** @type {Set<string>} */
  const hidden = new Set();
  /** By name, so that a curve keeps its colour while others come and go. */
  const colors = new Map();

  const chart = bandChart(signal);
  const report = h("div", { role: "alert" });
  const heading = h("h2", {}, "Duality gap");
  const status = h("span", { role: "status" });
  const note = h("p", { class: "muted small" });
  const legend = h("div", { class: "legend" });
  const table = h("div");
  const onCancel = attempt(report, "The runs were not cancelled", () => post(`sweeps/${label}/cancel`, null, signal));
  const cancel = h("button", { class: "danger", onclick: onCancel, hidden: true }, "Cancel runs");
  const axes = segmented("Work", AXES, axis, (chosen) => {
    axis = chosen;
    remember({ axis: chosen === "passes" ? null : chosen });
    attempt(report, "The curves cannot be shown", refresh)();
  });
  const jobs = h("a", { href: withQuery("#/jobs", { label }) }, "See the jobs");
  const element = h(
    "section",
    { class: "card stack" },
    h("header", {}, heading, h("div", { class: "buttons" }, cancel, axes)),
    report,
    h("p", { class: "muted" }, status, " · ", jobs),
    chart.element,
    legend,
    note,
    table,
  );

  function draw() {
    const shown = curves.filter(({ name }) => !hidden.has(name));
    chart.element.hidden = shown.length === 0;
    if (shown.length > 0) chart.draw(shown, axis === "elapsed_seconds");
  }

  /** @param {Curve} curve */
  function chipOf({ name, color }) {
    const onchange = () => {
      if (!hidden.delete(name)) hidden.add(name);
      draw();
    };
    const box = h("input", { type: "checkbox", checked: !hidden.has(name), onchange });
    return h("span", { class: "chip" }, h("label", {}, box, swatch(color), name));
  }

  /** @param {Curve} curve */
  function rowOf({ name, runs, points }) {
    const { work, lowest, median, highest } = points[points.length - 1];
    const done = axis === "elapsed_seconds" ? format.duration(work) : format.count(Math.round(work));
    return [name, String(runs), done, format.gap(median), `${format.gap(lowest)} to ${format.gap(highest)}`];
  }

  const refresh = oneAtATime(async () => {
    const asked = axis;
    /** @type {{ items: Curve[] }} */
    const { items } = await get(withQuery(`sweeps/${label}/curves`, { axis }), signal);
    if (asked !== axis) return;
    const isByMethod = items.every(({ name, method }) => name === format.title(method));
    for (const { name, method } of items) {
      colors.set(name, colors.get(name) ?? (isByMethod ? BY_COLOR.indexOf(method) : colors.size));
    }
    curves = items.slice(0, MOST_CURVES).map((curve) => ({ ...curve, color: colors.get(curve.name) }));
    const measures = new Set(curves.map(({ is_regret }) => (is_regret ? "Regret" : "Duality gap")));
    if (measures.size > 0) fill(heading, [...measures].join(" · "));
    const notes = [
      "A line is the median over the seeds, and its band runs from the lowest to the highest.",
      "A run that has converged keeps its last gap.",
      axis === "steps_sampled" && "Only the methods that learn from sampled play have a line here.",
      items.length > MOST_CURVES && `These are the first ${MOST_CURVES} of ${items.length} curves.`,
    ];
    fill(note, notes.filter(Boolean).join(" "));
    // Rebuilding it would take the focus from its boxes.
    if (legend.textContent !== curves.map(({ name }) => name).join("")) fill(legend, curves.map(chipOf));
    fill(table, curves.length > 0 && plainTable(["Method", "Runs", "Work", "Median", "Range"], curves.map(rowOf)));
    draw();
  });

  async function step() {
    const sweep = await get(`sweeps/${label}`, signal);
    await refresh();
    fill(status, standingOf(sweep));
    cancel.hidden = sweep.done;
    return sweep.done;
  }

  attempt(report, "The comparison cannot be shown", () => poll(step, REFRESH_MS, signal))();
  return element;
}
