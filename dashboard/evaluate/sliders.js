// The controls for the opponent's probabilities in one state. What is typed stays as it is.

import { fill, h, userText } from "../common/dom.js";
import { count } from "../common/format.js";
/** @import { Opponent } from "./opponent.js" */

const SHOWN_AT_ONCE = 12;

/**
 * @param {Opponent} opponent
 * @param {number} state
 * @param {(action: string) => boolean} isSought Such an action comes first.
 * @param {() => void} onEdit
 */
export function sliders(opponent, state, isSought, onEdit) {
  const actions = opponent.actions[state];
  const waiting = [...actions.keys()].sort((a, b) => Number(isSought(actions[b])) - Number(isSought(actions[a])));
  /** @type {{ action: number, input: HTMLInputElement }[]} */
  const controls = [];
  const more = h("button", { class: "link", onclick: () => addControls()?.focus() });
  const fault = h("p", { class: "fault" });
  const element = h("div", { class: "sliders" }, more, fault);

  /** @param {HTMLInputElement | null} edited It is left as the user has it. */
  function sync(edited) {
    const probabilities = opponent.at(state);
    for (const { action, input } of controls) {
      const share = 100 * probabilities[action];
      const isTyped = opponent.typed.get(state)?.has(action);
      if (input !== edited) input.value = String(Number(isTyped ? share.toPrecision(12) : share.toFixed(1)));
    }
    fill(fault, opponent.fault(state) || null);
  }

  /**
   * @param {number} action
   * @param {"range" | "number"} type
   */
  function control(action, type) {
    const label = `${actions[action]} in ${opponent.result.names.states[state]}, percent`;
    const step = type === "range" ? 1 : "any";
    const disabled = !opponent.allows(state, action) || opponent.uniform(state)[action] === 1;
    const input = h("input", { type, min: 0, max: 100, step, disabled, "aria-label": label });
    input.addEventListener("input", () => {
      const probability = input.valueAsNumber / 100;
      if (type === "range") opponent.slide(state, action, probability);
      else opponent.type(state, action, Number.isNaN(probability) ? null : probability);
      sync(input);
      onEdit();
    });
    input.addEventListener("change", () => sync(null));
    controls.push({ action, input });
    return input;
  }

  /** Gives the first control that it added. */
  function addControls() {
    const first = controls.length;
    for (const action of waiting.splice(0, SHOWN_AT_ONCE)) {
      more.before(userText(actions[action]), control(action, "range"), h("span", {}, control(action, "number"), "%"));
    }
    more.textContent = `and ${count(waiting.length)} more`;
    more.hidden = waiting.length === 0;
    sync(null);
    return controls[first]?.input;
  }

  addControls();
  return element;
}
