// A first look at the user's file: its first cells, each column's role, and the start state as it was read.

import { fill, h, userText } from "../common/dom.js";
import { number } from "../common/format.js";
import { scrolling } from "../common/widgets.js";

/** @typedef {{ state: string, row_actions: string[], column_actions: string[], payoffs: (number | string)[][] }} Start */

/** @type {Record<string, string>} */
export const ROLES = {
  state: "State",
  row_action: "Row player's action",
  column_action: "Column player's action",
  action: "The only player's action",
  payoff: "Payoff",
  next_state: "Next state",
  probability: "Probability",
  done: "Whether play ends",
};

/**
 * @param {HTMLElement} head
 * @param {HTMLElement[]} lines
 */
const grid = (head, lines) => h("table", { class: "grid" }, h("thead", {}, head), h("tbody", {}, lines));

/** @param {Start} start */
function startTable({ row_actions, column_actions, payoffs }) {
  const head = h(
    "tr",
    {},
    h("td"),
    column_actions.map((action) => h("th", { scope: "col" }, userText(action))),
  );
  const lines = row_actions.map((action, row) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, userText(action)),
      payoffs[row].map((payoff) => h("td", {}, number(Number(payoff)))),
    ),
  );
  return grid(head, lines);
}

/** @param {(role: string) => { value: string }} fieldOf The field that names the column with a role. */
export function preview(fieldOf) {
  let shownCells = "";
  /** @type {HTMLSelectElement[]} */
  let pickers = [];
  const roles = h("tr");
  const advice = h("p", { class: "muted" }, "If each line is one pair of actions, choose what its columns hold.");
  const source = h("div", { class: "stack", hidden: true });
  const reading = h("div", { class: "stack", hidden: true });

  /** @param {number} column From 1. */
  function picker(column) {
    const options = Object.entries({ "": "Choose a role", ...ROLES }).map(([value, text]) =>
      h("option", { value }, text),
    );
    const select = h("select", { "aria-label": `Role of column ${column}` }, options);
    select.addEventListener("input", () => {
      for (const field of Object.keys(ROLES).map(fieldOf)) {
        if (field.value === String(column)) field.value = "";
      }
      if (select.value) fieldOf(select.value).value = String(column);
      showRoles();
    });
    return select;
  }

  function showRoles() {
    for (const [index, select] of pickers.entries()) {
      select.value = Object.keys(ROLES).find((role) => fieldOf(role).value === String(index + 1)) ?? "";
    }
  }

  /** @param {string[][]} cells */
  function showCells(cells) {
    const width = Math.max(0, ...cells.map((row) => row.length));
    pickers = Array.from({ length: width }, (_, index) => picker(index + 1));
    fill(
      roles,
      pickers.map((select) => h("td", {}, select)),
    );
    const lines = cells.map((row) =>
      h(
        "tr",
        {},
        pickers.map((_, column) => h("td", {}, userText(row[column] ?? ""))),
      ),
    );
    fill(
      source,
      h("strong", {}, "The file's first lines"),
      advice,
      scrolling("The file's first lines", grid(roles, lines)),
    );
  }

  return {
    element: h("div", { class: "stack preview" }, source, reading),

    /**
     * @param {{ cells: string[][], start: Start | null } | null} reply
     * @param {boolean} isUnclear Whether the columns' roles are for the user to settle.
     */
    show(reply, isUnclear) {
      const { cells = [], start = null } = reply ?? {};
      // Drawing the same cells again would take the focus from a picker.
      if (JSON.stringify(cells) !== shownCells) showCells(cells);
      shownCells = JSON.stringify(cells);
      showRoles();
      roles.hidden = advice.hidden = !isUnclear;
      source.hidden = cells.length === 0 || (start !== null && !isUnclear);
      reading.hidden = start === null;
      const caption = "The first payoffs, as they were read";
      fill(reading, start && [h("strong", {}, caption), scrolling(caption, startTable(start))]);
    },
  };
}
