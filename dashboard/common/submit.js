// Submits a job whose chart is worth looking at.

import { post } from "./api.js";
/** @import { Game, Job } from "./types.js" */

/** Up to this size, measuring the gap after every iteration costs less time than a person notices. */
const MOST_CELLS_MEASURED = 100_000;

/**
 * Text that is no JSON number or truth value goes as a word. Numbers keep their digits, as a seed may need all 64 bits.
 * @param {string} text
 */
function asJson(text) {
  if (/^(true|false|0|[1-9]\d*)$/.test(text)) return text;
  return JSON.stringify(Number.isFinite(Number(text)) ? Number(text) : text);
}

/**
 * Settings as the members of a JSON object.
 * @param {Record<string, string>} settings As typed.
 */
export function jsonMembers(settings) {
  return Object.entries(settings).map(([name, text]) => `"${name}": ${asJson(text)}`);
}

/**
 * The server measures the gap sparingly, which leaves a solve of a dozen iterations with two or three points.
 * @param {Game} game
 * @param {Record<string, string>} settings As typed.
 * @param {AbortSignal} signal
 * @returns {Promise<Job>}
 */
export function submitJob(game, settings, signal) {
  const { method = "ogda", polish } = settings;
  const endsSoon = method === "policy_iteration" || (method === "ogda" && polish !== "false");
  const all = endsSoon && game.cell_count <= MOST_CELLS_MEASURED ? { metrics_every: "1", ...settings } : settings;
  return post("jobs", `{"game_id": "${game.id}", "settings": {${jsonMembers(all)}}}`, signal);
}
