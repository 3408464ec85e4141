// The card with the payoffs to which the value responds most.

import { get } from "../common/api.js";
import { fill, h, userText } from "../common/dom.js";
import * as format from "../common/format.js";
import { explain, plainTable } from "../common/widgets.js";
/** @import { Cell, Solved } from "../common/types.js" */

/** @typedef {Cell & { rate: number, one_sided: boolean }} Rate */

const MOST_SHOWN = 6;
const LEAD = "If a payoff rises a little, the value rises by its rate times as much.";
const ONE_SIDED = "* Other policies may be as good here, so a rise and a fall may have different rates.";

/**
 * @param {Solved} solved
 * @param {(state: number) => void} onOpen
 * @param {AbortSignal} signal
 */
export function sensitivityCard({ job, game }, onOpen, signal) {
  const firstColumn = game.state_count > 1 ? 0 : 1;
  const headings = ["State", format.playerName(game, "row"), format.playerName(game, "column"), "Payoff", "Rate"];
  /** @param {Rate} item */
  const cells = ({ state, state_index, row_action, column_action, payoff, rate, one_sided }) => [
    h("button", { class: "link", onclick: () => onOpen(state_index) }, userText(state)),
    userText(row_action),
    userText(column_action),
    format.number(payoff),
    format.number(rate, 3) + (one_sided ? " *" : ""),
  ];

  const content = h("div", { class: "stack" });
  /** @param {{ items: Rate[] }} reply */
  function show({ items }) {
    const rows = items.map((item) => cells(item).slice(firstColumn));
    const note = items.some(({ one_sided }) => one_sided) && h("p", { class: "muted small" }, ONE_SIDED);
    fill(content, plainTable(headings.slice(firstColumn), rows), note);
  }
  return {
    element: h(
      "section",
      { class: "card stack", "aria-label": "Which payoffs matter" },
      h("h2", {}, "Which payoffs matter"),
      h("p", { class: "muted" }, LEAD),
      content,
    ),
    load: () =>
      get(`jobs/${job.id}/sensitivity?limit=${MOST_SHOWN}`, signal).then(show, (error) =>
        fill(content, explain(error)),
      ),
  };
}
