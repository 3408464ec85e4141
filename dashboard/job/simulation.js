// The card that plays the job's policies many times, to show how far single runs stray from the value.

import { post } from "../common/api.js";
import { fill, h, userText } from "../common/dom.js";
import * as format from "../common/format.js";
import { attempt, plainTable } from "../common/widgets.js";
/** @import { Cell, Game, Solved } from "../common/types.js" */

/** @typedef {{ total: number, length: number, truncated: boolean, steps: Cell[] }} Episode */

/**
 * @typedef {object} Simulation
 * @property {number} max_steps
 * @property {number} mean
 * @property {number} standard_error
 * @property {Record<string, number | string>} quantiles
 * @property {number} truncated
 * @property {Episode[]} samples
 */

const EPISODES = 1000;
/** Play that is cut short where the discount has fallen this far has lost nothing worth telling. */
const NEGLIGIBLE_WEIGHT = 1e-8;
const LEAD = "The value is an average over many runs. A single run can turn out better or worse.";

/** @param {number} level */
function share(level) {
  if (level === 0) return "The lowest run";
  return level === 1 ? "The highest run" : `${format.percent(level)} of runs get at most`;
}

/**
 * @param {Episode} episode
 * @param {number} index
 * @param {Game} game
 */
function episodeDetails({ total, length, steps }, index, game) {
  const headings = ["State", format.playerName(game, "row"), format.playerName(game, "column"), "Payoff"];
  const rows = steps.map(({ state, row_action, column_action, payoff }) => [
    ...[state, row_action, column_action].map(userText),
    format.number(payoff),
  ]);
  const summary = h("summary", {}, `Run ${index + 1}: ${format.number(total, 4)} in ${format.count(length, "step")}`);
  const cut = steps.length < length && h("p", { class: "muted small" }, `These are the first ${steps.length} steps.`);
  const details = h("details", {}, summary);
  details.addEventListener("toggle", () => details.append(plainTable(headings, rows), cut || ""), { once: true });
  return details;
}

/**
 * @param {Simulation} simulation
 * @param {Game} game
 */
function findings({ mean, standard_error, quantiles, truncated, max_steps, samples }, game) {
  const levels = Object.entries(quantiles).sort(([a], [b]) => Number(a) - Number(b));
  const rows = levels.map(([level, total]) => [share(Number(level)), format.number(Number(total), 4)]);
  const cut = `${format.count(truncated, "run")} had not ended after ${format.count(max_steps, "step")}, and count as they stood.`;
  return [
    h("p", {}, `The mean is ${format.number(mean, 4)}, with a standard error of ${format.number(standard_error, 2)}.`),
    plainTable(["Runs", "Total payoff"], rows),
    truncated > 0 && game.discount ** max_steps > NEGLIGIBLE_WEIGHT && h("p", { class: "muted small" }, cut),
    ...samples.map((episode, index) => episodeDetails(episode, index, game)),
  ];
}

/**
 * @param {Solved} solved
 * @param {AbortSignal} signal
 */
export function simulationCard({ job, game }, signal) {
  let seed = 0;
  const content = h("div", { class: "stack", "aria-live": "polite" });
  const report = h("div", { role: "alert" });
  const simulate = attempt(report, "The runs were not played", async () => {
    const policy = { job_id: job.id };
    const body = { row_policy: policy, column_policy: policy, episodes: EPISODES, seed: seed++ };
    fill(content, findings(await post(`games/${game.id}/simulation`, body, signal), game));
  });
  const button = h("button", { onclick: simulate }, `Play ${format.count(EPISODES, "run")}`);
  return h(
    "section",
    { class: "card stack", "aria-label": "How a single run can go" },
    h("header", {}, h("h2", {}, "How a single run can go"), button),
    h("p", { class: "muted" }, LEAD),
    content,
    report,
  );
}
