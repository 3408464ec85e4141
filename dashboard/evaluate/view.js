// How a job's policy fares against an opponent of the user's making, beside the best response to that opponent.

import { jobHeader } from "../job/header.js";
import { get, nullIfAbsent, post } from "../common/api.js";
import { fill, h } from "../common/dom.js";
import * as format from "../common/format.js";
import { localStates } from "../common/local-states.js";
import { mix, named } from "../common/mix.js";
import { fitsInBrowser, getPolicies } from "../common/policies.js";
import { stateTable } from "../common/states.js";
import { debounced, oneAtATime, poll } from "../common/timing.js";
import { emptyState, explain, notice, segmented, tile, warningList } from "../common/widgets.js";
import { Opponent } from "./opponent.js";
import { sliders } from "./sliders.js";
import { supplyForm } from "./supply.js";
/** @import { Content } from "../common/local-states.js" */
/** @import { Evaluation, Forbidden, Game, Item, Job, Page, Result } from "../common/types.js" */

const EDITING_PAUSE_MS = 120;
const WAITING_MS = 1000;
const ORDERS = { game: "In the game's order", forgone: "Most left on the table first" };
const BY_STEP = "An opponent that you edit plays alike in every step. The table shows the first step.";

/**
 * What the best response gains over the job's policy from a state, whichever way the responder counts.
 * @param {Evaluation} evaluation
 * @param {number} state
 */
function forgone({ values, best_response }, state) {
  return difference(best_response.values[state], values[state]);
}

/**
 * How far two values lie apart, beyond their rounding.
 * @param {number} one
 * @param {number} other
 */
function difference(one, other) {
  const distance = one === other ? 0 : Math.abs(one - other);
  return distance < 1e-12 * Math.abs(one) ? 0 : distance;
}

/**
 * For each player, whether each action of each state is forbidden. A best response gives such an action no finite value.
 * @param {Game} game
 * @param {AbortSignal} signal
 * @returns {Promise<Forbidden | null>}
 */
async function getForbidden(game, signal) {
  if (game.forbidden_count === 0) return null;
  if (game.has_undiscounted_cycles) return forbiddenByPayoffs(await get(`games/${game.id}/definition`, signal));
  const against = async (/** @type {string} */ player) => {
    const body = JSON.stringify({ opponent: { player, policy: "uniform" } });
    /** @type {{ action_values: (number | string)[][] }} */
    const { action_values } = await post(`games/${game.id}/best-response`, body, signal);
    return action_values.map((values) => values.map((value) => typeof value === "string"));
  };
  return { row: await against("column"), column: await against("row") };
}

/**
 * Without a discount an allowed action too may have an infinite value, so only the payoffs tell.
 * @param {{ states: { payoffs: (number | string)[][] }[] }} definition
 * @returns {Forbidden}
 */
function forbiddenByPayoffs({ states }) {
  const isInfinite = (/** @type {(number | string)[]} */ line) => line.every((payoff) => typeof payoff === "string");
  return {
    row: states.map(({ payoffs }) => payoffs.map(isInfinite)),
    column: states.map(({ payoffs }) => payoffs[0].map((_, column) => isInfinite(payoffs.map((row) => row[column])))),
  };
}

/**
 * A number in the game's units. A huge payoff that nobody meets must not make an ordinary one count as noise.
 * @param {number} value
 * @param {Game} game
 */
function amount(value, game) {
  return format.computed(value, Math.min(game.payoff_scale, 1));
}

/**
 * @param {Evaluation} evaluation
 * @param {Game} game
 * @param {Opponent} opponent
 */
function tiles(evaluation, game, { player }) {
  const wantsMore = (player === "column") === (game.objective === "maximize");
  const direction = `${wantsMore ? "higher" : "lower"} is better for the ${player === "row" ? "column" : "row"} player`;
  const givenAway = evaluation.opponent_exploitability;
  const error = 1e-6 * Math.max(Math.abs(evaluation.best_response.value), Math.min(game.payoff_scale, 1));
  const most = evaluation.values.reduce((largest, _, state) => Math.max(largest, forgone(evaluation, state)), 0);
  return [
    tile("The job's policy gets", amount(evaluation.value, game), direction),
    tile("The best response gets", amount(evaluation.best_response.value, game), "by exploiting this very opponent"),
    tile(
      "Left on the table",
      amount(difference(evaluation.best_response.value, evaluation.value), game),
      `at the start; up to ${amount(most, game)} in any state`,
    ),
    givenAway !== null &&
      tile(
        "The opponent gives away",
        format.rounded(Number(givenAway), error),
        "to that response, beyond the game's value",
      ),
  ];
}

/**
 * @param {Job} job
 * @param {Game} game
 * @param {Result} result
 * @param {Forbidden | null} forbidden
 * @param {Page} page
 * @returns {Item[]}
 */
function workbench(job, game, result, forbidden, { params, signal }) {
  const opponent = new Opponent(result, forbidden, params, job.settings.opponent?.player ?? "column");
  /** @type {Evaluation | null} */
  let evaluation = null;
  /**
   * For each state on show, what draws its answers. They are redrawn alone, so that a slider keeps the focus.
   * @type {Map<Element, () => void>}
   */
  const answers = new Map();

  const table = stateTable(game.start, ORDERS, params);
  const figures = h("dl", { class: "tiles pinned", "aria-live": "polite" });
  const report = h("div", { role: "alert" });
  const linkNote = h(
    "p",
    { class: "muted small", hidden: true },
    "This opponent is too large to be part of the page's link.",
  );

  /** @param {string} policy As JSON. */
  const evaluate = (policy) =>
    post(`jobs/${job.id}/evaluation`, `{"opponent": {"player": "${opponent.player}", "policy": ${policy}}}`, signal);

  const refresh = oneAtATime(async () => {
    const { player } = opponent;
    const fault = opponent.firstFault();
    if (!fault) linkNote.hidden = opponent.link();
    figures.ariaBusy = "true";
    const reply = fault || (await evaluate(JSON.stringify(opponent.policy(job.id))).catch(explain));
    if (player !== opponent.player) return;
    const isFirst = evaluation === null;
    evaluation = typeof reply === "string" ? null : reply;
    figures.ariaBusy = null;
    fill(report, !evaluation && notice("bad", "The opponent was not evaluated", h("p", {}, reply)));
    fill(figures, evaluation && tiles(evaluation, game, opponent));
    if (isFirst && !table.element.querySelector("tbody :focus")) showTable();
    for (const [cell, draw] of answers) {
      if (cell.isConnected) draw();
      else answers.delete(cell);
    }
  });
  const onEdit = debounced(() => signal.aborted || refresh(), EDITING_PAUSE_MS);

  function showTable() {
    const responder = opponent.player === "row" ? "column" : "row";
    const actions = result.names[responder];
    /** @type {Content} */
    const content = {
      names: result.names,
      headings: [`Opponent (${opponent.player})`, "The job's policy", "Best response", "Left on the table"],
      ranks: { forgone: (state) => (evaluation ? forgone(evaluation, state) : 0) },
      cells(state, isSought) {
        const [best, left] = [h("div"), h("b")];
        const draw = () => {
          fill(best, evaluation && mix(named(actions[state], evaluation.best_response.policy[state]), isSought));
          fill(left, evaluation && amount(forgone(evaluation, state), game));
        };
        answers.set(best, draw);
        draw();
        const own = mix(named(actions[state], result[`${responder}_policy`][state]), isSought);
        return [sliders(opponent, state, isSought, onEdit), own, best, left];
      },
    };
    table.show(localStates(content, game.start));
  }

  function startOver() {
    evaluation = null;
    showTable();
    refresh();
  }

  /** @param {Parameters<Opponent["reset"]>[0]} changes */
  function reset(changes) {
    opponent.reset(changes);
    fill(supplyWarnings);
    startOver();
  }

  const supplyWarnings = h("div", { role: "status" });
  const supply = supplyForm(async (text) => {
    const policy = JSON.parse(text);
    const { warnings } = await evaluate(text);
    fill(supplyWarnings, warnings.length > 0 && notice("warn", "The policy was adjusted", warningList(warnings)));
    opponent.adopt(policy);
    startOver();
  });
  const controls = h(
    "div",
    { class: "buttons" },
    segmented("The opponent plays", { row: "Plays row", column: "Plays column" }, opponent.player, (player) =>
      reset({ player }),
    ),
    h("button", { onclick: () => reset({ base: "uniform" }) }, "Reset to uniform"),
    h("button", { onclick: () => reset({ base: "job" }) }, "Reset to the job's policy"),
  );
  const lead =
    "An equilibrium is safe against anyone, but does not punish mistakes. Type shares or move the sliders to see what that costs.";
  const header = h("header", {}, h("h2", {}, "Opponent"), controls);
  table.element.classList.add("workbench");
  startOver();
  return [
    figures,
    report,
    h(
      "section",
      { class: "card stack" },
      header,
      h("p", { class: "muted" }, lead, game.horizon !== null && ` ${BY_STEP}`),
      supply,
      supplyWarnings,
      linkNote,
      table.element,
    ),
  ];
}

/**
 * @param {Page} page
 * @param {string} id
 */
export async function showEvaluation(page, id) {
  const { signal } = page;
  /** @type {Job} */
  let job = await get(`jobs/${id}`, signal);
  /** @type {Game} */
  const game = await get(`games/${job.game_id}`, signal);
  const header = jobHeader(job, game, "Evaluate", signal);
  /** @param {Item[]} content */
  function show(...content) {
    header.update(job);
    page.show(`Evaluate ${format.gameName(game)}`, header.element, ...content);
  }

  if (!job.done) {
    show(
      emptyState("The job is not done yet", "Its policy can be evaluated here as soon as it ends, or is cancelled."),
    );
    await poll(async () => (job = await get(`jobs/${id}`, signal)).done, WAITING_MS, signal);
  }
  if (!fitsInBrowser(game)) {
    return show(
      emptyState("This game is too large to edit here", `Send the opponent to /v1/jobs/${id}/evaluation instead.`),
    );
  }
  show(h("p", { class: "loading" }, "Loading the result…"));
  const result = await getPolicies(`jobs/${id}/result`, game, signal).catch(nullIfAbsent);
  if (result) show(...workbench(job, game, result, await getForbidden(game, signal), page));
  else show(emptyState("There is no policy to evaluate", "The job ended without a result."));
}
