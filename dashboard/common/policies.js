// Results and snapshots as arrays in the game's order, with the names that go with them.

import { get, requestText, withInfinities } from "./api.js";
/** @import { Game, Names } from "./types.js" */

/** Beyond this many actions, a reply with names outgrows what a browser tab can parse. */
const MOST_ACTIONS = 4_000_000;
const PER_STATE = ["values", "lower", "upper", "critic"];

/** @type {{ gameId: string, names: Names } | null} */
let latest = null;

/** @param {Game} game */
export function fitsInBrowser(game) {
  return game.action_count <= MOST_ACTIONS;
}

/**
 * JavaScript sorts keys that look like integers, which would lose the game's order. They get a "#" in front, and so
 * do those that could be taken for the outcome. A quote after a brace or comma and before a digit opens a string.
 * @param {string} text
 */
function parseInOrder(text) {
  return JSON.parse(text.replace(/(?<=[{,]\s*)"(?=#*\d+"\s*:)/g, '"#'));
}

/** @param {object} keyed */
function keysInOrder(keyed) {
  return Object.keys(keyed).map((key) => (key[0] === "#" && /^#+\d+$/.test(key) ? key.slice(1) : key));
}

/**
 * Fetches a result or a snapshot. Names come with the first of a game; the others travel as bare arrays.
 * @param {string} path
 * @param {Game} game
 * @param {AbortSignal} signal
 * @returns {Promise<any>}
 */
export async function getPolicies(path, game, signal) {
  if (latest?.gameId === game.id) return { names: latest.names, ...(await get(path, signal)) };

  const reply = parseInOrder(await requestText(`${path}${path.includes("?") ? "&" : "?"}labels=true`, { signal }));
  /** @type {Names} */
  const names = { states: keysInOrder(reply.row_policy), row: [], column: [] };
  for (const player of /** @type {const} */ (["row", "column"])) {
    const states = Object.values(reply[`${player}_policy`]);
    names[player] = states.map(keysInOrder);
    reply[`${player}_policy`] = states.map(Object.values);
  }
  for (const field of PER_STATE.filter((name) => name in reply)) reply[field] = Object.values(reply[field]);
  latest = { gameId: game.id, names };
  return { names, ...withInfinities(reply) };
}
