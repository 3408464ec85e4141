// The opponent under edit: a base policy, and the states in which the user has changed it.

import { number } from "../common/format.js";
import { remember } from "../common/route.js";
/** @import { Forbidden, Player, Result } from "../common/types.js" */

/** Longer links are cut short by mail and chat programs. */
const LONGEST_LINKED = 1500;

/** @param {number[]} weights */
const sum = (weights) => weights.reduce((total, weight) => total + weight, 0);

/** @param {number[]} weights */
function normalized(weights) {
  const total = sum(weights);
  return weights.map((weight) => (total > 0 ? weight / total : 1 / weights.length));
}

/**
 * The edits in a link, less any that do not fit the game.
 * @param {string} text As "state:weight,weight;state:weight,weight".
 * @param {string[][]} actions
 */
function parseEdits(text, actions) {
  /** @type {Map<number, number[]>} */
  const edits = new Map();
  for (const [state, list = ""] of text.split(";").map((edit) => edit.split(":"))) {
    const weights = list.split(",").map(Number);
    const fits = list !== "" && weights.length === actions[Number(state)]?.length;
    if (fits && weights.every((weight) => weight >= 0 && weight <= 1)) edits.set(Number(state), normalized(weights));
  }
  return edits;
}

export class Opponent {
  /**
   * By state and action, the probabilities that the user has typed. Nothing else changes them.
   * @type {Map<number, Map<number, number>>}
   */
  typed = new Map();

  /**
   * @param {Result} result
   * @param {Forbidden | null} forbidden
   * @param {URLSearchParams} params
   * @param {Player} usualPlayer
   */
  constructor(result, forbidden, params, usualPlayer) {
    this.result = result;
    this.forbidden = forbidden;
    /** @type {Player} */
    this.player =
      /** @type {const} */ (["row", "column"]).find((player) => player === params.get("player")) ?? usualPlayer;
    /** @type {"uniform" | "job"} */
    this.base = params.get("base") === "job" ? "job" : "uniform";
    this.edits = parseEdits(params.get("edits") ?? "", this.actions);
  }

  get actions() {
    return this.result.names[this.player];
  }

  /** @param {number} state */
  at(state) {
    const solved = this.result[`${this.player}_policy`][state];
    return this.edits.get(state) ?? (this.base === "job" ? solved : this.uniform(state));
  }

  /**
   * @param {number} state
   * @param {number} action
   */
  allows(state, action) {
    return !this.forbidden?.[this.player][state][action];
  }

  /** @param {number} state */
  uniform(state) {
    return normalized(this.actions[state].map((_, action) => Number(this.allows(state, action))));
  }

  /**
   * The policy as the API takes it. The job's own may differ from step to step, so it is named while it has no edits.
   * @param {string} jobId
   */
  policy(jobId) {
    if (this.edits.size > 0) return this.actions.map((_, state) => this.at(state));
    return this.base === "uniform" ? "uniform" : { job_id: jobId };
  }

  /**
   * Sets one probability as typed. The actions that were not typed share the rest, in the proportions that they had.
   * @param {number} state
   * @param {number} action
   * @param {number | null} probability Null makes it one of those again.
   */
  type(state, action, probability) {
    const typed = this.typed.get(state) ?? new Map();
    if (probability === null) typed.delete(action);
    else typed.set(action, probability);
    this.typed.set(state, typed);

    const free = (/** @type {number[]} */ mix) => mix.map((weight, at) => (typed.has(at) ? 0 : Math.max(0, weight)));
    const weights = sum(free(this.at(state))) > 0 ? free(this.at(state)) : free(this.uniform(state));
    const scale = Math.max(0, 1 - sum([...typed.values()])) / (sum(weights) || 1);
    const mix = weights.map((weight, at) => typed.get(at) ?? scale * weight);
    this.edits.set(state, mix);
  }

  /**
   * Sets one probability with a slider, which moves all the others.
   * @param {number} state
   * @param {number} action
   * @param {number} probability
   */
  slide(state, action, probability) {
    this.typed.delete(state);
    this.type(state, action, probability);
  }

  /**
   * Why what was typed in a state is no policy. Empty if it is one.
   * @param {number} state
   */
  fault(state) {
    const mix = this.at(state);
    if (mix.some((probability) => probability < 0)) return "A share cannot be below 0%.";
    return Math.abs(sum(mix) - 1) > 1e-9 ? `The shares add up to ${number(100 * sum(mix), 10)}%, not 100%.` : "";
  }

  /** The same for the first state that has a fault, with its name. */
  firstFault() {
    const state = [...this.typed.keys()].find((index) => this.fault(index));
    return state === undefined ? "" : `${this.result.names.states[state]}: ${this.fault(state)}`;
  }

  /** @param {Partial<Pick<Opponent, "player" | "base">>} changes */
  reset(changes) {
    Object.assign(this, changes);
    this.edits.clear();
    this.typed.clear();
  }

  /** @param {"uniform" | number[][] | Record<string, Record<string, number>>} policy One that the server accepted. */
  adopt(policy) {
    this.reset({ base: "uniform" });
    if (policy === "uniform") return;
    const byName = new Map(Object.entries(policy));
    for (const [state, name] of this.result.names.states.entries()) {
      const given = (Array.isArray(policy) ? policy[state] : byName.get(name)) ?? {};
      const weights = Array.isArray(given)
        ? given
        : this.actions[state].map((action) => (Object.hasOwn(given, action) ? given[action] : 0));
      this.edits.set(state, normalized(weights));
    }
  }

  /** Puts the opponent in the address. Gives false if its edits do not fit. */
  link() {
    const shorten = (/** @type {number} */ probability) => Number(probability.toPrecision(9));
    const few = [...this.edits].slice(0, LONGEST_LINKED);
    const edits = few.map(([state, probabilities]) => `${state}:${probabilities.map(shorten)}`).join(";");
    const fits = edits.length <= LONGEST_LINKED;
    remember({ player: this.player, base: this.base, edits: fits ? edits : null });
    return fits;
  }
}
