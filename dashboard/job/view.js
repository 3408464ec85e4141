// A job's page, which follows it until it is done.

import { get, nullIfAbsent } from "../common/api.js";
import { h } from "../common/dom.js";
import { gameName } from "../common/format.js";
import { fitsInBrowser, getPolicies } from "../common/policies.js";
import { poll } from "../common/timing.js";
import { convergence } from "./convergence.js";
import { jobHeader } from "./header.js";
import { solution } from "./solution.js";
import { verdict } from "./verdict.js";
/** @import { Game, Job, Page, Result } from "../common/types.js" */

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
  const { signal } = page;
  /** @type {Job} */
  const first = await get(`jobs/${id}`, signal);
  /** @type {Game} */
  const game = await get(`games/${first.game_id}`, signal);
  const [header, summary] = [jobHeader(first, game, "Solution", signal), verdict(game)];
  const chart = convergence(first, game, page, (iteration) => policies.choose(iteration));
  const policies = solution(first, game, page, chart.mark);
  const loading = h("p", { class: "loading", hidden: true }, "Loading the result…");
  header.update(first);
  summary.update(first, null);
  page.show(
    gameName(game),
    header.element,
    summary.element,
    chart.element,
    loading,
    policies.element,
    settingsCard(first),
  );

  async function refresh() {
    /** @type {Job} */
    const job = await get(`jobs/${id}`, signal);
    header.update(job);
    summary.update(job, null);
    await chart.update(job);
    const wantsResult = job.done && fitsInBrowser(game);
    loading.hidden = !wantsResult;
    /** @type {Result | null} */
    const result = wantsResult ? await getPolicies(`jobs/${id}/result`, game, signal).catch(nullIfAbsent) : null;
    summary.update(job, result);
    await policies.update(job, result);
    loading.hidden = true;
    return job.done;
  }

  await poll(refresh, REFRESH_MS, signal);
}
