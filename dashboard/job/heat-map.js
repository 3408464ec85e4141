// A state's stage as a coloured table, with each action's probability and cost along its edges.

import { h, userText } from "../common/dom.js";
import * as format from "../common/format.js";
/** @import { Changes } from "./changes.js" */
/** @import { Player, Solved, StateView } from "../common/types.js" */

/** Of a colour in a cell, in percent. Text stays readable on it. */
const STRONGEST = 45;

/**
 * The row player's colour marks what is better for it than the state's value, and the column player's the rest.
 * @param {StateView} view
 * @param {Solved} solved
 * @returns {(entry: number) => string}
 */
function colours(view, { game }) {
  const middle = Number.isFinite(view.value) ? view.value : 0;
  const distances = view.stage.flat().map((entry) => Math.abs(Number(entry) - middle));
  const widest = Math.max(Number.MIN_VALUE, ...distances.filter(Number.isFinite));
  return (entry) => {
    const favoursRow = entry > middle === (game.objective === "maximize");
    const strength = STRONGEST * Math.min(1, Math.abs(entry - middle) / widest);
    return `color-mix(in srgb, var(--series-${favoursRow ? 0 : 1}) ${strength.toFixed(0)}%, var(--card))`;
  };
}

/**
 * @param {StateView} view
 * @param {Solved} solved
 * @param {Changes | null} changes If given, payoffs can be edited and actions forbidden.
 */
export function heatMap(view, solved, changes) {
  const { game, summary } = solved;
  const error = Math.max(summary.gap, 1e-12 * Math.abs(Number.isFinite(view.value) ? view.value : 0));
  const colourOf = colours(view, solved);

  /**
   * @param {Player} player
   * @param {number} place Among the actions on show.
   */
  function edge(player, place) {
    const action = view[player][place];
    const payoffs = player === "row" ? view.payoffs[place] : view.payoffs.map((line) => line[place]);
    const isForbidden = action.cost === Infinity && payoffs.every((payoff) => typeof payoff === "string");
    const forbid = changes && {
      type: "checkbox",
      checked: isForbidden || changes.forbids(view, player, action),
      disabled: isForbidden,
      "aria-label": `Forbid ${action.action} for ${format.playerInText(game, player)}`,
      oninput: () => changes.toggle(view, player, action),
    };
    return h(
      "th",
      { scope: player === "row" ? "row" : "col", class: action.probability > 0 ? "played" : null },
      userText(action.action),
      h("div", { class: "share", "aria-hidden": "true" }, h("i", { style: { width: `${100 * action.probability}%` } })),
      h("div", { class: "small" }, h("b", {}, format.percent(action.probability))),
      h("div", { class: "small cost" }, isForbidden ? "forbidden" : `cost ${format.rounded(action.cost, error)}`),
      forbid && h("label", { class: "small" }, h("input", forbid), "forbid"),
    );
  }

  /**
   * @param {number} row
   * @param {number} column
   */
  function cell(row, column) {
    const entry = Number(view.stage[row][column]);
    const payoff = Number(view.payoffs[row][column]);
    const style = { background: colourOf(entry) };
    if (!changes || !Number.isFinite(payoff)) {
      const text = game.entry_count > 0 ? format.rounded(entry, error) : format.number(entry);
      return h("td", { style, title: `payoff ${payoff}, in all ${entry}` }, text);
    }
    const rowAction = view.row[row];
    const columnAction = view.column[column];
    const input = h("input", {
      type: "number",
      step: "any",
      required: true,
      value: changes.payoff(view, rowAction, columnAction) ?? payoff,
      "aria-label": `Payoff of ${rowAction.action} against ${columnAction.action}`,
      oninput: () => {
        const isChanged = input.value !== "" && input.valueAsNumber !== payoff;
        changes.setPayoff(view, rowAction, columnAction, isChanged ? input.value : null);
      },
    });
    return h("td", { style }, input);
  }

  const corner = h(
    "td",
    { class: "muted small" },
    h("div", {}, userText(format.playerName(game, "column")), " →"),
    h("div", {}, userText(format.playerName(game, "row")), " ↓"),
  );
  const head = h(
    "tr",
    {},
    corner,
    view.column.map((_, column) => edge("column", column)),
  );
  const lines = view.row.map((_action, row) =>
    h(
      "tr",
      {},
      edge("row", row),
      view.column.map((_, column) => cell(row, column)),
    ),
  );
  return h("table", { class: "grid heat" }, h("thead", {}, head), h("tbody", {}, lines));
}
