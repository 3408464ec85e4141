// The card that explains one state, and in which a variant of the game is made.

import { get } from "../common/api.js";
import { fill, h, userText } from "../common/dom.js";
import * as format from "../common/format.js";
import { remember, withQuery } from "../common/route.js";
import { oneAtATime } from "../common/timing.js";
import { attempt, explain, scrolling, segmented } from "../common/widgets.js";
import { Changes } from "./changes.js";
import { heatMap } from "./heat-map.js";
import { visitsInWords } from "./state-rows.js";
/** @import { Game, Page, Player, Solved, StateView } from "../common/types.js" */

const PAGE_SIZE = 10;
const MODES = { read: "Read", edit: "What if" };
const EDITING = "Change payoffs or forbid actions, here or in other states. The game itself stays as it is.";
const TIES = " Other mixes may be just as good here.";

/**
 * The state that the address names, or else the start.
 * @param {Game} game
 * @param {URLSearchParams} params
 */
export function chosenState(game, params) {
  const state = /^\d+$/.test(params.get("state") ?? "") ? Number(params.get("state")) : Infinity;
  return state < game.state_count ? state : game.start;
}

/**
 * @param {Game} game
 * @param {StateView} view
 */
function legend(game, view) {
  const entries = game.entry_count > 0 ? "Each cell is its payoff plus the value of what follows. " : "";
  return [
    ...[entries, "Blue favours ", userText(format.playerInText(game, "row"))],
    ...[", and orange favours ", userText(format.playerInText(game, "column"))],
    ". An action's cost is what its player loses by playing it once, against the other's mix.",
    view.has_ties && TIES,
  ];
}

/**
 * @param {Solved} solved
 * @param {Page} page
 */
export function stageCard(solved, { params, signal }) {
  const { job, game } = solved;
  const changes = new Changes(solved);
  let state = chosenState(game, params);
  let step = game.horizon === null ? null : Number(params.get("step")) || null;
  let offsets = { row: 0, column: 0 };
  let isEditing = false;

  const heading = h("h2", { tabindex: -1 }, "Why these actions");
  const lead = h("p", { class: "muted" });
  const map = scrolling("The stage");
  const pagers = { row: pager("row"), column: pager("column") };
  const report = h("div", { role: "alert" });
  const tally = h("span", { class: "muted", role: "status" });
  const solve = h("button", { class: "primary", disabled: true }, "Solve the variant");
  const footer = h("div", { class: "buttons", hidden: true }, solve, tally);
  const modes = segmented("Mode", MODES, "read", (mode) => {
    isEditing = mode === "edit";
    refresh();
  });
  const onSolve = attempt(report, "The variant was not solved", async () => {
    const { id } = await changes.solve(signal);
    location.hash = withQuery(`/jobs/${id}`, { against: job.id, state: state === game.start ? null : state });
  });
  const element = h(
    "form",
    { class: "card stack", "aria-label": "Why these actions", oninput: countChanges },
    h("header", {}, heading, modes),
    [lead, map, pagers.row.element, pagers.column.element, footer, report],
  );
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    onSolve();
  });

  function countChanges() {
    solve.disabled = changes.count === 0;
    fill(tally, format.count(changes.count, "change"));
  }

  /** @param {Player} player */
  function pager(player) {
    const position = h("span", { class: "muted" });
    /** @type {(text: string, pages: number) => HTMLButtonElement} */
    const button = (text, pages) => {
      const turn = () => {
        offsets[player] += pages * PAGE_SIZE;
        refresh();
      };
      return h("button", { type: "button", onclick: turn }, `${text} ${player}s`);
    };
    const previous = button("Previous", -1);
    const next = button("Next", 1);
    const line = h("div", { class: "pager", hidden: true }, position, previous, next);
    return {
      element: line,
      /** @param {number} total */
      update(total) {
        const last = Math.min(offsets[player] + PAGE_SIZE, total);
        line.hidden = total <= PAGE_SIZE;
        previous.disabled = offsets[player] === 0;
        next.disabled = last === total;
        fill(position, `${offsets[player] + 1}–${last} of ${format.count(total, player)}, the likeliest first`);
      },
    };
  }

  async function draw() {
    const part = { limit: PAGE_SIZE, row_offset: offsets.row, column_offset: offsets.column };
    const path = withQuery(`jobs/${job.id}/states/${state}`, { ...part, step, order: "probability" });
    const view = inReadingOrder(await get(path, signal));
    const where = [" in ", userText(view.state), step !== null && `, at step ${step}`];
    const visits = h(
      "span",
      { class: "muted small" },
      ` ${visitsInWords(view.visits)}`,
      game.horizon !== null && " over all steps",
    );
    fill(heading, "Why these actions", game.state_count > 1 && [...where, visits]);
    fill(lead, isEditing ? EDITING : legend(game, view));
    fill(map, heatMap(view, solved, isEditing ? changes : null));
    pagers.row.update(view.row_count);
    pagers.column.update(view.column_count);
    footer.hidden = !isEditing;
    countChanges();
  }

  const refresh = oneAtATime(() =>
    draw().catch((error) => {
      fill(map);
      fill(lead, explain(error));
    }),
  );
  refresh();

  return {
    element,

    /** @param {number} wanted */
    open(wanted) {
      state = wanted;
      offsets = { row: 0, column: 0 };
      remember({ state });
      refresh();
      heading.focus({ preventScroll: true });
      element.scrollIntoView({ block: "nearest" });
    },

    /** @param {number | null} wanted */
    turnStep(wanted) {
      step = wanted;
      refresh();
    },
  };
}

/**
 * A player whose actions all fit on one page gets them in the game's order, which its author knows.
 * @param {StateView} view With the likeliest actions first.
 * @returns {StateView}
 */
function inReadingOrder(view) {
  const [rows, columns] = /** @type {const} */ (["row", "column"]).map((player) => {
    const places = [...view[player].keys()];
    const fits = view[`${player}_count`] <= PAGE_SIZE;
    return fits ? places.sort((a, b) => view[player][a].index - view[player][b].index) : places;
  });
  const reorder = (/** @type {StateView["stage"]} */ matrix) =>
    rows.map((row) => columns.map((column) => matrix[row][column]));
  return {
    ...view,
    row: rows.map((row) => view.row[row]),
    column: columns.map((column) => view.column[column]),
    payoffs: reorder(view.payoffs),
    stage: reorder(view.stage),
  };
}
