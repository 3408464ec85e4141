// Learning methods side by side: on a job's game, or as any sweep has them.

import { get } from "../common/api.js";
import { fill, h, userText } from "../common/dom.js";
import { gameName } from "../common/format.js";
import { remember } from "../common/route.js";
import { emptyState } from "../common/widgets.js";
import { jobHeader } from "../job/header.js";
import { comparisonForm } from "./form.js";
import { sweepResults } from "./results.js";
/** @import { Game, Job, Page } from "../common/types.js" */

/**
 * @param {Page} page
 * @param {string} id
 */
export async function showComparison({ params, signal, show }, id) {
  /** @type {Job} */
  const job = await get(`jobs/${id}`, signal);
  /** @type {Game} */
  const game = await get(`games/${job.game_id}`, signal);
  const header = jobHeader(job, game, "Compare", signal);
  header.update(job);
  const title = `Compare on ${gameName(game)}`;
  if (game.horizon !== null) {
    const reason = "They learn one policy for all steps, and a horizon needs a policy for each.";
    show(title, header.element, emptyState("The learning methods cannot play this game", reason));
    return;
  }

  const results = h("div");
  let following = new AbortController();
  signal.addEventListener("abort", () => following.abort());

  /**
   * @param {string} label
   * @param {string | null} axis
   */
  function follow(label, axis) {
    following.abort();
    following = new AbortController();
    remember({ sweep: label, axis });
    fill(results, sweepResults(label, axis, following.signal));
  }

  show(
    title,
    header.element,
    comparisonForm(game, (label) => follow(label, null), signal),
    results,
  );
  const linked = params.get("sweep");
  if (linked !== null && /^\w[\w.=:-]*$/.test(linked)) follow(linked, params.get("axis"));
}

/**
 * @param {Page} page
 * @param {string} label
 */
export async function showSweep({ params, signal, show }, label) {
  await get(`sweeps/${label}`, signal);
  const heading = h("header", {}, h("h1", {}, "Sweep ", userText(label)));
  show(`Sweep ${label}`, heading, sweepResults(label, params.get("axis"), signal));
}
