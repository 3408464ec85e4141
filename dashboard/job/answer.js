// The answer in the game's own names: the value, who plays what, and what is guaranteed.

import { get, nullIfAbsent } from "../common/api.js";
import { fill, h, userText } from "../common/dom.js";
import * as format from "../common/format.js";
import { mix } from "../common/mix.js";
import { withQuery } from "../common/route.js";
import { explain, tile } from "../common/widgets.js";
/** @import { Job, Player, Solved, StateView } from "../common/types.js" */

const MOST_ACTIONS = 60;
const DIGITS_IN_TEXT = 6;

/**
 * Null if the job has no result.
 * @param {Job} job
 * @param {AbortSignal} signal
 * @returns {Promise<Solved | null>}
 */
export async function getSolved(job, signal) {
  const [game, summary] = await Promise.all([
    get(`games/${job.game_id}`, signal),
    get(`jobs/${job.id}/result/summary`, signal).catch(nullIfAbsent),
  ]);
  return summary && { job, game, summary };
}

/** @param {Solved} solved */
function guarantee({ job, game, summary }) {
  const { lower, upper } = format.certified(summary.value, ...summary.value_bounds, DIGITS_IN_TEXT);
  const who = (/** @type {Player} */ player) => userText(format.playerInText(game, player));
  if (job.settings.opponent) {
    const fixed = who(job.settings.opponent.player);
    return [
      "With ",
      fixed,
      ` fixed, this reply and the best one both have an expected payoff from ${lower} to ${upper}.`,
    ];
  }
  if (lower === upper && !Number.isFinite(summary.value)) {
    return [
      "The total has no bound, so the mixes above say little. A discount or a horizon would tell policies apart.",
    ];
  }
  const limits = [`at least ${lower}`, `at most ${upper}`];
  const [byRow, byColumn] = game.objective === "maximize" ? limits : limits.toReversed();
  return [
    ...["Played like this, ", who("row"), ` keeps the expected payoff ${byRow} and `],
    ...[who("column"), ` keeps it ${byColumn}, whatever the other does.`],
  ];
}

/**
 * @param {Solved} solved
 * @param {StateView} view
 */
function play({ game }, view) {
  const side = (/** @type {Player} */ player) =>
    h("div", {}, h("strong", {}, userText(format.playerName(game, player)), " plays"), mix(view[player]));
  const players = /** @type {Player[]} */ (["row", "column"]);
  const withChoice = players.filter((player) => view[`${player}_count`] > 1);
  const choosers = withChoice.length > 0 ? withChoice : players;
  const where = h(
    "p",
    { class: "muted" },
    view.index === game.start ? "At the start, in " : "In ",
    userText(view.state),
  );
  return [game.state_count > 1 && where, ...choosers.map(side)];
}

/**
 * @param {string} heading
 * @param {Solved} solved
 * @param {number} state The one whose play is shown.
 * @param {AbortSignal} signal
 */
export function answerCard(heading, solved, state, signal) {
  const { job, game, summary } = solved;
  const { value, bounds } = format.certified(summary.value, ...summary.value_bounds);
  const better = [game.objective === "maximize" ? "higher" : "lower", " is better for "];
  const note = [...better, userText(format.playerInText(game, "row")), h("div", {}, `certified ${bounds}`)];
  const mixes = h("div", { class: "stack" });
  get(withQuery(`jobs/${job.id}/states/${state}`, { order: "probability", limit: MOST_ACTIONS }), signal).then(
    (view) => fill(mixes, play(solved, view)),
    (error) => fill(mixes, h("p", { class: "muted" }, explain(error))),
  );
  return h(
    "section",
    { class: "card stack answer", "aria-label": heading },
    h("h2", {}, heading, !summary.converged && " (not converged)"),
    h("div", { class: "answer-parts" }, h("dl", {}, tile("Value at the start", value, note)), mixes),
    h("p", { class: "guarantee" }, guarantee(solved)),
  );
}

/**
 * A job's answer, beside that of the job which the address names as `against`.
 * @param {Solved} solved
 * @param {URLSearchParams} params
 * @param {number} state The one to compare.
 * @param {AbortSignal} signal
 */
export async function answers(solved, params, state, signal) {
  const otherId = params.get("against");
  const otherJob = otherId && (await get(`jobs/${encodeURIComponent(otherId)}`, signal).catch(nullIfAbsent));
  const other = otherJob && (await getSolved(otherJob, signal));
  if (!other) {
    const missing = otherId && h("p", { class: "muted" }, "The answer to compare this with is no longer stored.");
    return [answerCard("Answer", solved, solved.game.start, signal), missing];
  }
  const before = answerCard("Before", other, state, signal);
  before.append(h("a", { href: `#/jobs/${other.job.id}` }, "Back to this answer"));
  return [h("div", { class: "side-by-side" }, before, answerCard("After the change", solved, state, signal))];
}
