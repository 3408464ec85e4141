// What the table of states shows for a result, whose pages come from the server, and for a snapshot.

import { Problem, get } from "../common/api.js";
import { h } from "../common/dom.js";
import * as format from "../common/format.js";
import { localStates } from "../common/local-states.js";
import { mix, named } from "../common/mix.js";
import { fitsInBrowser, getPolicies } from "../common/policies.js";
import { withQuery } from "../common/route.js";
/** @import { Source } from "../common/states.js" */
/** @import { Game, Result, Snapshot, StateEntry } from "../common/types.js" */

export const ORDERS = {
  visits: "Most visited first",
  game: "In the game's order",
  highest: "Highest value first",
  lowest: "Lowest value first",
  mixed: "Most mixed play first",
};
const CERTIFIED = "Value and bounds";

/** @param {number[]} probabilities */
const spread = (probabilities) => 1 - probabilities.reduce((sum, probability) => sum + probability ** 2, 0);

/** @param {Game} game */
const players = (game) => [format.playerName(game, "row"), format.playerName(game, "column")];

/**
 * @param {number} value
 * @param {number} lower
 * @param {number} upper
 */
function certifiedCell(value, lower, upper) {
  const certified = format.certified(value, lower, upper);
  return [h("b", { title: value }, certified.value), h("div", { class: "muted small" }, certified.bounds)];
}

/** @param {number} visits */
export function visitsInWords(visits) {
  return visits === 0 ? "never reached" : `${format.number(visits, 3)} expected visits`.replace(/^(1 .*)s$/, "$1");
}

/**
 * @param {Result | Snapshot} shown
 * @param {Game} game
 */
export function heldStates(shown, game) {
  const { names, row_policy, column_policy } = shown;
  const values = "critic" in shown ? shown.critic : shown.values;
  /** @param {number} state */
  const valueCell = (state) =>
    "lower" in shown
      ? certifiedCell(values[state], shown.lower[state], shown.upper[state])
      : h("b", { title: values[state] }, format.number(values[state]));
  return localStates(
    {
      names,
      headings: ["critic" in shown ? "Estimate (not certified)" : CERTIFIED, ...players(game)],
      cells: (state, isSought) => [
        valueCell(state),
        mix(named(names.row[state], row_policy[state]), isSought),
        mix(named(names.column[state], column_policy[state]), isSought),
      ],
      ranks: {
        highest: (state) => values[state],
        lowest: (state) => -values[state],
        mixed: (state) => spread(row_policy[state]) + spread(column_policy[state]),
      },
    },
    game.start,
  );
}

/**
 * @param {string} jobId
 * @param {Game} game
 * @param {number | null} step
 * @param {(state: number) => void} onOpen
 * @param {AbortSignal} signal
 * @returns {Source}
 */
export function resultStates(jobId, game, step, onOpen, signal) {
  /** @param {StateEntry} entry */
  const toRow = ({ state, index, value, lower, upper, visits, row, column }) => ({
    index,
    name: state,
    note: visitsInWords(visits),
    open: () => onOpen(index),
    cells: () => [certifiedCell(value, lower, upper), mix(row), mix(column)],
  });
  return {
    headings: [CERTIFIED, ...players(game)],
    async page(wanted) {
      const { find, order, first, limit } = wanted;
      try {
        const path = withQuery(`jobs/${jobId}/states`, { find, order, cursor: first, limit, step });
        const { items, total } = await get(path, signal);
        return { rows: items.map(toRow), total };
      } catch (error) {
        // Where play lasts too long for its visits to be counted, the result itself can still be shown.
        const lacksVisits = error instanceof Problem && error.faults[0]?.at === "visits";
        if (!lacksVisits || !fitsInBrowser(game)) throw error;
        const result = await getPolicies(withQuery(`jobs/${jobId}/result`, { step }), game, signal);
        return heldStates(result, game).page(wanted);
      }
    },
  };
}
