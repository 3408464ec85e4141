// Whether a job converged, in plain words, and its main figures.

import { h, refill } from "../common/dom.js";
import * as format from "../common/format.js";
import { notice, readAs, standing, tile, warningList } from "../common/widgets.js";
/** @import { Game, Job, Summary } from "../common/types.js" */

/** @type {Record<string, string>} */
const ENDINGS = {
  converged: "Converged",
  iteration_limit: "Not converged: it reached the iteration limit",
  pass_limit: "Not converged: it reached the limit of passes",
  time_limit: "Not converged: it reached the time limit",
  precision_limit: "Not converged: the tolerance is finer than the arithmetic can certify",
  cancelled: "Cancelled before it converged",
};

/**
 * @param {Job} job
 * @param {Summary | null} result
 * @returns {[string, string]}
 */
function wording({ status, termination, error, attempt, settings }, result) {
  if (status === "queued") return ["Waiting for a worker", "The job is stored, and starts when a worker is free."];
  if (status === "failed") return ["The job failed", error ?? ""];
  if (status === "running") {
    return [
      attempt > 1 ? "Solving, after an interruption" : "Solving",
      "If you cancel, the best answer so far is kept.",
    ];
  }
  const heading = ENDINGS[termination ?? "cancelled"] ?? "Not converged";
  if (!result) return [heading, ""];
  if (result.gap === Infinity)
    return [heading, "In some state only one of the bounds is finite. Each state's bounds hold."];
  const gap = format.gap(result.gap);
  const promise = settings.opponent
    ? `Against the fixed ${settings.opponent.player} player, no policy does more than ${gap} better than this one`
    : `Neither player can gain more than ${gap} by changing its policy`;
  return [heading, `${promise}, from any state.`];
}

/**
 * @param {Job} job
 * @param {Summary | null} result
 */
function tiles({ progress, settings, created_at }, result) {
  const latest = result ? { ...result, iteration: result.iterations } : progress;
  if (!latest) return [];
  const relative = settings.relative_tolerance;
  const share = typeof relative === "number" ? `, and ${format.number(relative, 3)} of the stakes` : "";
  const phases = result?.phases.map(({ phase, iterations }) => `${format.title(phase)} ${format.count(iterations)}`);
  return [
    !result && tile("Value at the start", format.number(latest.value), "latest estimate"),
    tile(
      settings.opponent ? "Regret" : "Gap",
      format.gap(latest.gap),
      `tolerance ${format.number(settings.tolerance, 3)}${share}`,
    ),
    tile(
      "Iterations",
      format.count(latest.iteration),
      phases?.join(" · ") ?? (progress && format.title(progress.phase)),
    ),
    tile("Solving time", format.duration(latest.elapsed_seconds), `submitted ${format.ago(created_at)}`),
  ];
}

/** @param {Game} game */
export function verdict(game) {
  const words = h("div", { role: "status" });
  const bar = h("progress", { "aria-label": "Progress", hidden: true });
  const figures = h("dl", { class: "tiles" });
  return {
    element: h("div", { class: "verdict" }, words, bar),
    figures,

    /**
     * @param {Job} job
     * @param {Summary | null} result
     */
    update(job, result) {
      const [heading, text] = wording(job, result);
      const warnings = warningList(result?.warnings ?? [...game.warnings, ...job.warnings]);
      refill(words, notice(standing(job)[0], heading, text !== "" && h("p", {}, text), readAs(game), warnings));
      bar.hidden = job.status !== "running";
      bar.value = job.progress?.fraction ?? 0;
      refill(figures, tiles(job, result));
    },
  };
}
