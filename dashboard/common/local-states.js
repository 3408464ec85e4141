// Pages of states that the browser holds in full: a snapshot's, or those of an opponent under edit.

/** @import { Source } from "./states.js" */
/** @import { Child, Names } from "./types.js" */

/**
 * @typedef {object} Content
 * @property {Names} names
 * @property {string[]} headings Those after "State".
 * @property {(state: number, isSought: (action: string) => boolean) => Child[]} cells
 * @property {Record<string, (state: number) => number>} ranks For each order, a key by which the largest come first.
 */

/**
 * The states whose names hold every word; failing those, the states with an action whose name does.
 * @param {Names} names
 * @param {string} query
 */
function search(names, query) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const all = [...names.states.keys()];
  if (words.length === 0) return { found: all, isSought: () => false };

  /** @param {string} name */
  const matches = (name) => words.every((word) => name.toLowerCase().includes(word));
  const phrase = words.join(" ");
  /** @type {number[][]} */
  const [exact, close, loose] = [[], [], []];
  for (const state of all.filter((index) => matches(names.states[index]))) {
    const name = names.states[state].toLowerCase();
    (name === phrase ? exact : name.includes(phrase) ? close : loose).push(state);
  }
  const found = exact.concat(close, loose);
  if (found.length > 0) return { found, isSought: () => false };
  return {
    found: all.filter((state) => names.row[state].some(matches) || names.column[state].some(matches)),
    isSought: matches,
  };
}

/**
 * An order that the content has no rank for is the game's.
 * @param {Content} content
 * @param {number} start The start state.
 * @returns {Source}
 */
export function localStates({ names, headings, cells, ranks }, start) {
  return {
    headings,
    async page({ find, order, first, limit }) {
      const { found, isSought } = search(names, find);
      const keys = ranks[order] && names.states.map((_, state) => ranks[order](state));
      if (keys) found.sort((a, b) => keys[b] - keys[a]);
      else if (find.trim() === "") found.unshift(...found.splice(start, 1));
      const rows = found
        .slice(first, first + limit)
        .map((index) => ({ index, name: names.states[index], cells: () => cells(index, isSought) }));
      return { rows, total: found.length };
    },
  };
}
