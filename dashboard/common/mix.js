// One player's probabilities in one state: a bar, and the actions that are played.

import { fill, h, userText } from "./dom.js";
import { count, percent } from "./format.js";
/** @import { Played } from "./types.js" */

const COLORS = 8;
const MOST_LISTED = 8;
const MOST_SEGMENTS = 60;

/** @param {number} index */
export function seriesColor(index) {
  return `--series-${index % COLORS}`;
}

/**
 * @param {number} index
 */
export function swatch(index) {
  return h("i", { class: "swatch", style: { background: `var(${seriesColor(index)})` } });
}

/**
 * @param {string[]} actions
 * @param {number[]} probabilities
 * @returns {Played[]}
 */
export function named(actions, probabilities) {
  return actions.map((action, index) => ({ action, index, probability: probabilities[index] }));
}

/** @type {(a: Played, b: Played) => number} */
const inGameOrder = (a, b) => a.index - b.index;

/** @param {Played} played */
function entry({ action, index, probability }) {
  return h("li", {}, swatch(index), userText(action), " ", h("b", {}, percent(probability)));
}

/**
 * @param {Played[]} actions They may be the likeliest alone.
 * @param {(action: string) => boolean} [isSought] Such an action is listed even if it is never played.
 */
export function mix(actions, isSought = () => false) {
  const likeliest = actions.filter(({ probability }) => probability > 0).sort((a, b) => b.probability - a.probability);
  const segments = likeliest.slice(0, MOST_SEGMENTS).sort(inGameOrder);
  const bar = segments.map(({ action, index, probability }) =>
    h("i", {
      title: `${action}: ${probability}`,
      style: { width: `${100 * probability}%`, background: `var(${seriesColor(index)})` },
    }),
  );

  const sought = actions.filter(({ action }) => isSought(action));
  const listed = [...new Set([...sought, ...likeliest])].slice(0, MOST_LISTED).sort(inGameOrder);
  const list = h("ul", { tabindex: -1 }, listed.map(entry));
  const unlisted = likeliest.filter((action) => !listed.includes(action));
  const missing = likeliest.reduce((rest, { probability }) => rest - probability, 1);
  const others = missing > 1e-6 && h("li", { class: "muted" }, `others ${percent(missing)}`);
  if (unlisted.length > 0) {
    const showAll = () => {
      fill(list);
      for (const action of likeliest) list.append(entry(action));
      list.append(others || "");
      list.focus();
    };
    const text = others ? "and more" : `and ${count(unlisted.length)} more`;
    list.append(h("li", {}, h("button", { class: "link", onclick: showAll }, text)));
  }
  return h("div", { class: "mix" }, h("div", { class: "bar", "aria-hidden": "true" }, bar), list);
}
