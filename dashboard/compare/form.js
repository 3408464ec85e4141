// The form that starts a comparison. The server plans the runs and judges the values.

import { Problem, post } from "../common/api.js";
import { fill, h } from "../common/dom.js";
import { faultReport } from "../common/faults.js";
import { OFFER } from "../common/offer.js";
import { jsonMembers } from "../common/submit.js";
import { field } from "../start/settings.js";
/** @import { Game } from "../common/types.js" */

const OPPONENTS = { none: "None", column: "Column", row: "Row" };

/**
 * @param {Game} game
 * @param {(label: string) => void} onStart
 * @param {AbortSignal} signal
 */
export function comparisonForm(game, onStart, signal) {
  const sampled = OFFER.settings.find(({ name }) => name === "trajectory_length")?.methods ?? [];
  const boxes = OFFER.methods.map(({ name, title, description, is_compared }) => {
    const checked = is_compared && (!game.has_undiscounted_cycles || sampled.includes(name));
    const box = h("input", { type: "checkbox", value: name, checked });
    return { box, element: h("span", { class: "chip", title: description }, h("label", {}, box, title)) };
  });
  const seeds = field({ name: "seeds", label: "Seeds", hint: "5" }, null);
  const passes = field({ name: "max_passes", label: "Most passes", hint: "by game size" }, null);
  const fixed = field({ name: "opponent", label: "Fixed opponent", options: OPPONENTS }, null);
  const policy = h("textarea", {
    rows: 3,
    spellcheck: "false",
    placeholder: "Uniform play. Or paste a policy as JSON.",
  });
  const policyField = h("label", { class: "field", hidden: true }, "The opponent's policy", policy);
  fixed.control.addEventListener("change", () => (policyField.hidden = fixed.control.value === "none"));
  const report = h("div", { role: "alert" });
  const start = h("button", { class: "primary", type: "submit" }, "Compare");

  /** @param {Record<string, string>} typed */
  const given = (typed) => jsonMembers(Object.fromEntries(Object.entries(typed).filter(([, text]) => text !== "")));

  /** @param {string} label */
  function body(label) {
    const settings = given({ max_passes: passes.control.value.trim() });
    if (!policyField.hidden) {
      const opponent = { player: fixed.control.value, policy: JSON.parse(policy.value.trim() || '"uniform"') };
      settings.push(`"opponent": ${JSON.stringify(opponent)}`);
    }
    const methods = JSON.stringify(boxes.filter(({ box }) => box.checked).map(({ box }) => box.value));
    const members = given({ label, game_id: game.id, seeds: seeds.control.value.trim() });
    return `{${members}, "methods": ${methods}, "settings": {${settings}}}`;
  }

  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    const label = `compare-${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 6)}`;
    fill(report);
    start.disabled = true;
    try {
      await post("comparisons", body(label), signal);
      onStart(label);
    } catch (error) {
      const refusal =
        error instanceof SyntaxError ? new Problem(422, `The policy is not JSON: ${error.message}`) : error;
      fill(report, faultReport("The comparison was not accepted", refusal, "", null));
    }
    start.disabled = false;
  }

  return h(
    "form",
    { class: "card stack", onsubmit },
    h("h2", {}, "Compare learning methods"),
    h("p", { class: "muted" }, "Each method starts from the same random policies, and gets the same work."),
    h(
      "div",
      { class: "legend", role: "group", "aria-label": "Methods" },
      boxes.map(({ element }) => element),
    ),
    h("div", { class: "fields three" }, seeds.element, passes.element, fixed.element),
    policyField,
    h("div", { class: "buttons" }, start),
    report,
  );
}
