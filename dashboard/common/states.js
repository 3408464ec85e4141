// A table with a row for each state, searchable and sortable. Only one page of it exists, however large the game.

import { fill, h, userText } from "./dom.js";
import { count } from "./format.js";
import { remember } from "./route.js";
import { oneAtATime } from "./timing.js";
import { explain } from "./widgets.js";
/** @import { Child } from "./types.js" */

/**
 * @typedef {object} Row
 * @property {number} index
 * @property {string} name
 * @property {() => Child[]} cells Those after the state's name.
 * @property {string} [note]
 * @property {() => void} [open]
 */

/** @typedef {{ find: string, order: string, first: number, limit: number }} Wanted */

/**
 * @typedef {object} Source
 * @property {string[]} headings Those after "State".
 * @property {(wanted: Wanted) => Promise<{ rows: Row[], total: number }>} page
 */

const PAGE_SIZE = 15;
const LAST_PAGE = 10_000_000;

/**
 * @param {Row} row
 * @param {string[]} headings
 * @param {number} start
 */
function line({ index, name, cells, note, open }, headings, start) {
  const heading = h(
    "th",
    { scope: "row" },
    open ? h("button", { class: "link", onclick: open }, userText(name)) : userText(name),
    index === start && [" ", h("span", { class: "tag" }, "start")],
    note && h("div", { class: "muted small" }, note),
  );
  const data = cells().map((cell, column) => h("td", { "data-label": headings[column] }, cell));
  return h("tr", {}, heading, data);
}

/**
 * @param {number} start The start state.
 * @param {Record<string, string>} orders Their labels. The first is the default.
 * @param {URLSearchParams} params
 */
export function stateTable(start, orders, params) {
  /** @type {Source | null} */
  let source = null;
  let page = Math.min(Math.max(0, Math.floor(Number(params.get("page"))) - 1 || 0), LAST_PAGE);

  const label = "Find a state or action";
  const query = h("input", {
    type: "search",
    placeholder: label,
    "aria-label": label,
    value: params.get("find"),
    maxlength: 200,
    oninput: () => turnTo(0),
  });
  const order = h(
    "select",
    { "aria-label": "Order of states", onchange: () => turnTo(0) },
    Object.entries(orders).map(([value, text]) =>
      h("option", { value, selected: value === params.get("order") }, text),
    ),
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

  /** @param {number} wanted */
  function turnTo(wanted) {
    page = wanted;
    refresh();
    const chosenOrder = order.selectedIndex > 0 ? order.value : null;
    remember({ find: query.value, order: chosenOrder, page: page > 0 ? page + 1 : null });
  }

  /** @param {Source} shown */
  async function draw(shown) {
    const first = page * PAGE_SIZE;
    const { rows, total } = await shown.page({ find: query.value, order: order.value, first, limit: PAGE_SIZE });
    const lastPage = Math.max(0, Math.ceil(total / PAGE_SIZE) - 1);
    if (page > lastPage) return turnTo(lastPage);
    const { headings } = shown;
    const nothing = h("td", { class: "nothing", colspan: headings.length + 1 }, "No state or action has such a name.");
    fill(
      head,
      ["State", ...headings].map((heading) => h("th", { scope: "col" }, heading)),
    );
    fill(body, rows.length > 0 ? rows.map((row) => line(row, headings, start)) : h("tr", {}, nothing));
    fill(position, lastPage > 0 && `${count(first + 1)}–${count(first + rows.length)} of `, count(total, "state"));
    previous.hidden = next.hidden = lastPage === 0;
    previous.disabled = page === 0;
    next.disabled = page === lastPage;
  }

  const refresh = oneAtATime(async () => {
    if (!source) return;
    await draw(source).catch((error) => {
      fill(body);
      fill(position, explain(error));
    });
  });

  return {
    element,
    /** @param {Source} shown */
    show(shown) {
      source = shown;
      element.hidden = false;
      return refresh();
    },
  };
}
