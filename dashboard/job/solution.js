// The card with values and policies: the result's, or those of the snapshot that the slider is on.

import { extendHistory, nullIfAbsent } from "../common/api.js";
import { fill, h } from "../common/dom.js";
import * as format from "../common/format.js";
import { mix } from "../common/mix.js";
import { fitsInBrowser, getPolicies } from "../common/policies.js";
import { remember, withQuery } from "../common/route.js";
import { stateTable } from "../common/states.js";
import { oneAtATime } from "../common/timing.js";
import { explain } from "../common/widgets.js";
/** @import { Content } from "../common/states.js" */
/** @import { Game, Job, Page, Result, Snapshot, SnapshotEntry } from "../common/types.js" */

/** A running job's snapshots are fetched unasked only for a game with at most this many actions. */
const MOST_FOLLOWED = 100_000;
const ORDERS = { highest: "Highest value first", lowest: "Lowest value first", mixed: "Most mixed play first" };

/** @param {number[]} probabilities */
const spread = (probabilities) => 1 - probabilities.reduce((sum, probability) => sum + probability ** 2, 0);

/**
 * @param {Result | Snapshot} shown
 * @param {number} value
 * @param {number} state
 */
function valueCell(shown, value, state) {
  const certified = "lower" in shown && format.certified(value, shown.lower[state], shown.upper[state]);
  return [
    h("b", { title: value }, certified ? certified.value : format.number(value)),
    certified && h("div", { class: "muted small" }, certified.bounds),
  ];
}

/**
 * @param {Result | Snapshot} shown
 * @param {Game} game
 * @returns {Content}
 */
function tableContent(shown, game) {
  const { names, row_policy, column_policy } = shown;
  const values = "critic" in shown ? shown.critic : shown.values;
  return {
    names,
    headings: [
      "critic" in shown ? "Estimate (not certified)" : "Value and bounds",
      format.playerName(game, "row"),
      format.playerName(game, "column"),
    ],
    cells: (state, isSought) => [
      valueCell(shown, values[state], state),
      mix(names.row[state], row_policy[state], isSought),
      mix(names.column[state], column_policy[state], isSought),
    ],
    ranks: {
      highest: (state) => values[state],
      lowest: (state) => -values[state],
      mixed: (state) => spread(row_policy[state]) + spread(column_policy[state]),
    },
  };
}

/**
 * @param {Job} first
 * @param {Game} game
 * @param {Page} page
 * @param {(iteration: number | null) => void} onMove
 */
export function solution({ id }, game, { params, signal }, onMove) {
  /** @type {SnapshotEntry[]} */
  let entries = [];
  /** @type {Result | null} */
  let result = null;
  /** @type {Result | Snapshot | null} */
  let shown = null;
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

  const lastStop = () => entries.length - (result ? 0 : 1);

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
    choose(null);
  }

  /** @param {number | null} iteration */
  function choose(iteration) {
    chosen = iteration;
    remember({ snapshot: iteration });
    refresh();
  }

  /** @returns {Promise<Result | Snapshot | string>} What to show, or why there is nothing. */
  async function fetchWanted() {
    const entry = entries[stop()];
    if (!fitsInBrowser(game)) return "This game is too large to show state by state. The downloads have everything.";
    if (!entry && result && step.value !== "0" && step.value !== "") {
      return getPolicies(withQuery(`jobs/${id}/result`, { step: step.value }), game, signal);
    }
    if (!entry) return result ?? "";
    if (shown && "critic" in shown && shown.iteration === entry.iteration) return shown;
    if (chosen === null && game.action_count > MOST_FOLLOWED)
      return "They appear when the job ends. The slider shows snapshots.";
    const snapshot = await getPolicies(`jobs/${id}/snapshots/${entry.iteration}`, game, signal).catch(nullIfAbsent);
    return snapshot ?? "This snapshot has been thinned out. Choose another.";
  }

  const load = oneAtATime(async () => {
    table.element.ariaBusy = "true";
    const wanted = await fetchWanted().catch(explain);
    table.element.ariaBusy = null;
    fill(note, typeof wanted === "string" && wanted);
    if (typeof wanted === "string") {
      [shown, table.element.hidden] = [null, true];
    } else if (wanted !== shown) {
      shown = wanted;
      table.show(tableContent(wanted, game));
    }
  });

  function refresh() {
    const entry = entries[stop()];
    const text = entry ? `Iteration ${format.count(entry.iteration)} · ${format.title(entry.phase)}` : "Final result";
    element.hidden = lastStop() < 0;
    steps.hidden = lastStep === 0 || result === null;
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
     * @param {Result | null} final
     */
    async update(job, final) {
      // Once the job is done the whole list is read again, as thinning may have changed it.
      entries = await extendHistory(`jobs/${id}/snapshots`, job.done ? [] : entries, signal);
      result = final;
      refresh();
    },
  };
}
