// The changes that the user has made to a game, and the solving of that variant.

import { post, request } from "../common/api.js";
import { gameName } from "../common/format.js";
/** @import { Job, Played, Player, Solved, StateView } from "../common/types.js" */

const MOST_NAMED = 2;
const LONGEST_NAME = 300;

/** @typedef {{ item: object, words: string }} Change What the API takes, and the same in words. */

export class Changes {
  /** @type {Map<string, Change & { text: string }>} */
  payoffs = new Map();
  /** @type {Map<string, Change>} */
  forbidden = new Map();

  /** @param {Solved} solved */
  constructor(solved) {
    this.solved = solved;
  }

  get count() {
    return this.payoffs.size + this.forbidden.size;
  }

  /** @param {StateView} view */
  where(view) {
    return this.solved.game.state_count > 1 ? ` in ${view.state}` : "";
  }

  /**
   * @param {StateView} view
   * @param {Played} row
   * @param {Played} column
   */
  payoff(view, row, column) {
    return this.payoffs.get(`${view.index} ${row.index} ${column.index}`)?.text;
  }

  /**
   * @param {StateView} view
   * @param {Played} row
   * @param {Played} column
   * @param {string | null} text As typed. Null takes the change back.
   */
  setPayoff(view, row, column, text) {
    const key = `${view.index} ${row.index} ${column.index}`;
    if (text === null) return void this.payoffs.delete(key);
    const item = { state: view.index, row_action: row.index, column_action: column.index, payoff: Number(text) };
    const words = `${row.action} against ${column.action}${this.where(view)} pays ${text}`;
    this.payoffs.set(key, { item, words, text });
  }

  /**
   * @param {StateView} view
   * @param {Player} player
   * @param {Played} action
   */
  forbids(view, player, action) {
    return this.forbidden.has(`${view.index} ${player} ${action.index}`);
  }

  /**
   * @param {StateView} view
   * @param {Player} player
   * @param {Played} action
   */
  toggle(view, player, action) {
    const key = `${view.index} ${player} ${action.index}`;
    if (this.forbidden.delete(key)) return;
    const item = { player, state: view.index, action: action.index };
    this.forbidden.set(key, { item, words: `${action.action} is forbidden${this.where(view)}` });
  }

  name() {
    const all = [...this.payoffs.values(), ...this.forbidden.values()].map(({ words }) => words);
    const more = all.length > MOST_NAMED ? `, and ${all.length - MOST_NAMED} more` : "";
    const name = [...`${gameName(this.solved.game)}, if ${all.slice(0, MOST_NAMED).join(" and ")}${more}`];
    return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME).join("")}…` : name.join("");
  }

  /**
   * Stores the variant, and solves it from its parent's answer.
   * @param {AbortSignal} signal
   * @returns {Promise<Job>}
   */
  async solve(signal) {
    const { job, game } = this.solved;
    const items = (/** @type {Map<string, Change>} */ changes) => [...changes.values()].map(({ item }) => item);
    const changes = { name: this.name(), payoffs: items(this.payoffs), forbid: items(this.forbidden) };
    const variant = await post(`games/${game.id}/variants`, changes, signal);
    const { equilibrium, opponent } = job.settings;
    const ofParent = { job_id: job.id };
    const settings = { equilibrium, initial: ofParent, opponent: opponent && { ...opponent, policy: ofParent } };
    return post("jobs", { game_id: variant.id, settings }, signal).catch(async (error) => {
      // The next try stores the variant again, so this copy would be litter.
      await request(`games/${variant.id}`, { method: "DELETE" }).catch(() => {});
      throw error;
    });
  }
}
