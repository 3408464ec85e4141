// A table with a row for each state, searchable and sortable. Only one page of it exists, however large the game.

import { fill, h, userText } from "./dom.js";
import { count } from "./format.js";
import { remember } from "./route.js";
/** @import { Child, Names } from "./types.js" */

/**
 * @typedef {object} Content
 * @property {Names} names
 * @property {string[]} headings Those after "State".
 * @property {(state: number, isSought: (action: string) => boolean) => Child[]} cells
 * @property {Record<string, (state: number) => number>} ranks For each order, a key by which the largest come first.
 */

const PAGE_SIZE = 15;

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
 * @param {number} start The start state.
 * @param {Record<string, string>} orders The labels of the content's `ranks`.
 * @param {URLSearchParams} params
 */
export function stateTable(start, orders, params) {
  /** @type {Content | null} */
  let content = null;
  let page = Math.max(0, Math.floor(Number(params.get("page"))) - 1 || 0);
  /** @type {ReturnType<typeof search>} */
  let selection = { found: [], isSought: () => false };

  const label = "Find a state or action";
  const query = h("input", {
    type: "search",
    placeholder: label,
    "aria-label": label,
    value: params.get("find"),
    oninput: restart,
  });
  const options = Object.entries({ "": "In the game's order", ...orders });
  const order = h(
    "select",
    { "aria-label": "Order of states", onchange: restart },
    options.map(([value, text]) => h("option", { value, selected: value === params.get("order") }, text)),
  );
  const head = h("tr");
  const body = h("tbody");
  const position = h("span", { class: "muted", role: "status" });
  const previous = h("button", { onclick: () => turnTo(page - 1) }, "Previous");
  const next = h("button", { onclick: () => turnTo(page + 1) }, "Next");
  const element = h(
    "div",
    { class: "stack", hidden: true },
    h("div", { class: "toolbar" }, query, order),
    h("table", { class: "states" }, h("thead", {}, head), body),
    h("div", { class: "pager" }, position, previous, next),
  );

  function restart() {
    select();
    turnTo(0);
  }

  /** @param {number} wanted */
  function turnTo(wanted) {
    page = wanted;
    draw();
    remember({ find: query.value, order: order.value, page: page > 0 ? page + 1 : null });
  }

  function select() {
    if (!content) return;
    selection = search(content.names, query.value);
    const rank = order.value ? content.ranks[order.value] : null;
    const keys = rank && content.names.states.map((_, state) => rank(state));
    if (keys) selection.found.sort((a, b) => keys[b] - keys[a]);
    else if (query.value.trim() === "") selection.found.unshift(...selection.found.splice(start, 1));
  }

  function draw() {
    if (!content) return;
    const { names, headings, cells } = content;
    const { found, isSought } = selection;
    const lastPage = Math.max(0, Math.ceil(found.length / PAGE_SIZE) - 1);
    page = Math.min(page, lastPage);
    const first = page * PAGE_SIZE;
    const rows = found.slice(first, first + PAGE_SIZE).map((state) =>
      h(
        "tr",
        {},
        h(
          "th",
          { scope: "row" },
          userText(names.states[state]),
          state === start && [" ", h("span", { class: "tag" }, "start")],
        ),
        cells(state, isSought).map((cell, column) => h("td", { "data-label": headings[column] }, cell)),
      ),
    );
    const nothing = h("td", { class: "nothing", colspan: headings.length + 1 }, "No state or action has such a name.");
    fill(
      head,
      ["State", ...headings].map((heading) => h("th", { scope: "col" }, heading)),
    );
    fill(body, rows.length > 0 ? rows : h("tr", {}, nothing));
    fill(
      position,
      lastPage > 0 && `${count(first + 1)}–${count(first + rows.length)} of `,
      count(found.length, "state"),
    );
    previous.hidden = next.hidden = lastPage === 0;
    previous.disabled = page === 0;
    next.disabled = page === lastPage;
  }

  return {
    element,
    /** @param {Content} shown */
    show(shown) {
      content = shown;
      element.hidden = false;
      select();
      draw();
    },
  };
}
