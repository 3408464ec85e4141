// One player's probabilities in one state: a bar, and the actions that are played.

import { fill, h, userText } from "./dom.js";
import { count, percent } from "./format.js";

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
 * @param {(action: string) => boolean} isSought Such an action is listed even if it is never played.
 */
export function mix(actions, probabilities, isSought) {
  const all = [...actions.keys()];
  const likeliest = all
    .filter((action) => probabilities[action] > 0)
    .sort((a, b) => probabilities[b] - probabilities[a]);
  const segments = likeliest.slice(0, MOST_SEGMENTS).sort((a, b) => a - b);
  const bar = segments.map((action) =>
    h("i", {
      title: `${actions[action]}: ${probabilities[action]}`,
      style: { width: `${100 * probabilities[action]}%`, background: `var(${seriesColor(action)})` },
    }),
  );

  /** @param {number} action */
  const entry = (action) =>
    h("li", {}, swatch(action), userText(actions[action]), " ", h("b", {}, percent(probabilities[action])));
  const sought = all.filter((action) => isSought(actions[action]));
  const listed = [...new Set([...sought, ...likeliest])].slice(0, MOST_LISTED).sort((a, b) => a - b);
  const list = h("ul", { tabindex: -1 }, listed.map(entry));
  const unlisted = likeliest.filter((action) => !listed.includes(action));
  if (unlisted.length > 0) {
    const showAll = () => {
      fill(list);
      for (const action of likeliest) list.append(entry(action));
      list.focus();
    };
    list.append(h("li", {}, h("button", { class: "link", onclick: showAll }, `and ${count(unlisted.length)} more`)));
  }
  return h("div", { class: "mix" }, h("div", { class: "bar", "aria-hidden": "true" }, bar), list);
}
