// The card with values and policies: the result's, or those of the snapshot that the slider is on.

import { extendHistory, nullIfAbsent } from "../common/api.js";
import { fill, h } from "../common/dom.js";
import * as format from "../common/format.js";
import { fitsInBrowser, getPolicies } from "../common/policies.js";
import { remember } from "../common/route.js";
import { stateTable } from "../common/states.js";
import { oneAtATime } from "../common/timing.js";
import { explain } from "../common/widgets.js";
import { ORDERS, heldStates, resultStates } from "./state-rows.js";
/** @import { Source } from "../common/states.js" */
/** @import { Game, Job, Page, SnapshotEntry } from "../common/types.js" */

/** A running job's snapshots are fetched unasked only for a game with at most this many actions. */
const MOST_FOLLOWED = 100_000;

/**
 * @typedef {object} Listeners
 * @property {(iteration: number | null) => void} onMove The slider is on this snapshot, or on the result.
 * @property {(state: number) => void} onOpen
 * @property {(step: number | null) => void} onStep
 */

/**
 * @param {Job} first
 * @param {Game} game
 * @param {Page} page
 * @param {Listeners} listeners
 */
export function solution({ id }, game, { params, signal }, { onMove, onOpen, onStep }) {
  /** @type {SnapshotEntry[]} */
  let entries = [];
  let hasResult = false;
  /** Tells what the table shows, so that polling leaves it alone. */
  let shown = "";
  /** The iteration that the user chose. Null follows the job to its end. */
  let chosen = /^\d+$/.test(params.get("snapshot") ?? "") ? Number(params.get("snapshot")) : null;

  const table = stateTable(game.start, ORDERS, params);
  const slider = h("input", { type: "range", min: 0, "aria-label": "Snapshot", oninput: slide });
  const caption = h("output");
  const note = h("p", { class: "muted", role: "status" });
  const timeline = h("div", { class: "timeline" }, h("span", { class: "muted" }, "Snapshots"), slider, caption);
  const lastStep = (game.horizon ?? 1) - 1;
  const step = h("input", { type: "number", min: 0, max: lastStep, value: params.get("step") ?? 0, oninput: turnStep });
  const steps = h("label", { class: "step", hidden: true }, "Step", step, `of 0 to ${format.count(lastStep)}`);
  const header = h("header", {}, h("h2", {}, "Values and policies"), steps, timeline);
  const element = h("section", { class: "card stack", hidden: true }, header, note, table.element);

  const lastStop = () => entries.length - (hasResult ? 0 : 1);

  /** The slider has a stop for each snapshot, and one more for the result. */
  function stop() {
    const wanted = chosen;
    const index = wanted === null ? -1 : entries.findIndex(({ iteration }) => iteration >= wanted);
    return index < 0 ? lastStop() : index;
  }

  function slide() {
    choose(entries[slider.valueAsNumber]?.iteration ?? null);
  }

  function turnStep() {
    remember({ step: step.valueAsNumber || null });
    onStep(step.valueAsNumber || null);
    choose(null);
  }

  /** @param {number | null} iteration */
  function choose(iteration) {
    chosen = iteration;
    remember({ snapshot: iteration });
    refresh();
  }

  /**
   * @param {SnapshotEntry | undefined} entry
   * @returns {Promise<Source | string>} What to show, or why there is nothing.
   */
  async function fetchStates(entry) {
    if (!entry) return hasResult ? resultStates(id, game, step.valueAsNumber || null, onOpen, signal) : "";
    if (!fitsInBrowser(game)) return "This game's snapshots are too large to show. Its result will appear here.";
    if (chosen === null && game.action_count > MOST_FOLLOWED)
      return "They appear when the job ends. The slider shows snapshots.";
    const snapshot = await getPolicies(`jobs/${id}/snapshots/${entry.iteration}`, game, signal).catch(nullIfAbsent);
    return snapshot ? heldStates(snapshot, game) : "This snapshot has been thinned out. Choose another.";
  }

  const load = oneAtATime(async () => {
    const entry = entries[stop()];
    const wanted = entry ? `iteration ${entry.iteration}` : `step ${step.value}`;
    if (wanted === shown) return;
    table.element.ariaBusy = "true";
    const source = await fetchStates(entry).catch(explain);
    const isMissing = typeof source === "string";
    fill(note, isMissing && source);
    shown = isMissing ? "" : wanted;
    if (isMissing) table.element.hidden = true;
    else await table.show(source);
    table.element.ariaBusy = null;
  });

  function refresh() {
    const entry = entries[stop()];
    const text = entry ? `Iteration ${format.count(entry.iteration)} · ${format.title(entry.phase)}` : "Final result";
    element.hidden = lastStop() < 0;
    steps.hidden = lastStep === 0 || !hasResult;
    Object.assign(slider, { max: lastStop(), value: stop(), ariaValueText: text, disabled: !fitsInBrowser(game) });
    fill(caption, text);
    onMove(chosen !== null && entry ? entry.iteration : null);
    load();
  }

  return {
    element,
    choose,

    /**
     * @param {Job} job
     * @param {boolean} isSolved Whether it has a result.
     */
    async update(job, isSolved) {
      // Once the job is done the whole list is read again, as thinning may have changed it.
      entries = await extendHistory(`jobs/${id}/snapshots`, job.done ? [] : entries, signal);
      hasResult = isSolved;
      refresh();
    },
  };
}
