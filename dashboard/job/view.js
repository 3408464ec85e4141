// A job's page, which follows it until it is done.

import { get } from "../common/api.js";
import { fill, h } from "../common/dom.js";
import { gameName } from "../common/format.js";
import { poll } from "../common/timing.js";
import { answers, getSolved } from "./answer.js";
import { convergence } from "./convergence.js";
import { jobHeader } from "./header.js";
import { sensitivityCard } from "./sensitivity.js";
import { simulationCard } from "./simulation.js";
import { solution } from "./solution.js";
import { chosenState, stageCard } from "./stage.js";
import { verdict } from "./verdict.js";
/** @import { Game, Job, Page, Solved } from "../common/types.js" */

const REFRESH_MS = 400;

/** @param {Job} job */
function settingsCard({ id, game_id, settings }) {
  const text = JSON.stringify({ id, game_id, settings }, null, 2);
  return h("details", { class: "card" }, h("summary", {}, "Settings and ids"), h("pre", {}, text));
}

/**
 * @param {Page} page
 * @param {string} id
 */
export async function showJob(page, id) {
  const { params, signal } = page;
  /** @type {Job} */
  const first = await get(`jobs/${id}`, signal);
  /** @type {Game} */
  const game = await get(`games/${first.game_id}`, signal);
  /** @type {ReturnType<typeof stageCard> | null} */
  let stage = null;
  const onOpen = (/** @type {number} */ state) => stage?.open(state);

  const header = jobHeader(first, game, "Solution", signal);
  const status = verdict(game);
  const chart = convergence(first, game, page, (iteration) => policies.choose(iteration));
  const policies = solution(first, game, page, { onMove: chart.mark, onOpen, onStep: (step) => stage?.turnStep(step) });
  const answer = h("div", { class: "stack", hidden: true });
  const progress = h("div", { class: "stack" }, status.figures, chart.element);
  header.update(first);
  status.update(first, null);
  page.show(gameName(game), header.element, answer, status.element, progress, policies.element, settingsCard(first));

  /**
   * The answer leads, and how it was reached comes last.
   * @param {Solved} solved
   */
  async function showAnswer(solved) {
    fill(answer, await answers(solved, params, chosenState(game, params), signal));
    answer.hidden = false;
    await policies.update(solved.job, true);
    stage = stageCard(solved, page);
    const sensitivity = sensitivityCard(solved, onOpen, signal);
    const questions = h("div", { class: "side-by-side" }, sensitivity.element, simulationCard(solved, signal));
    status.element.after(stage.element, questions);
    policies.element.after(progress);
    sensitivity.load();
  }

  async function refresh() {
    /** @type {Job} */
    const job = await get(`jobs/${id}`, signal);
    const solved = job.done ? await getSolved(job, signal) : null;
    header.update(job);
    status.update(job, solved?.summary ?? null);
    await chart.update(job);
    await (solved ? showAnswer(solved) : policies.update(job, false));
    return job.done;
  }

  await poll(refresh, REFRESH_MS, signal);
}
