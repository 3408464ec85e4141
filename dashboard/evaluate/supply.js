// A whole policy for the opponent, pasted or from a file.

import { Problem } from "../common/api.js";
import { fill, h } from "../common/dom.js";
import { faultReport } from "../common/faults.js";

const PLACEHOLDER = `By name:   {"state": {"action": 0.25, "another action": 0.75}}
In order:  [[0.25, 0.75], [1]]`;

/** @param {(text: string) => Promise<void>} use Fails if the server refuses the policy. */
export function supplyForm(use) {
  const editor = h("textarea", {
    rows: 5,
    wrap: "off",
    spellcheck: "false",
    placeholder: PLACEHOLDER,
    "aria-label": "Policy as JSON",
  });
  const report = h("div", { role: "alert" });
  const picker = h("input", { type: "file", accept: ".json,application/json", onchange: readFile });

  /** @param {string} text */
  async function submit(text) {
    fill(report);
    try {
      await use(text);
    } catch (error) {
      // The server names places in the whole request, of which the user wrote only the policy.
      for (const fault of error instanceof Problem ? error.faults : []) {
        fault.at = fault.at.replace(/^opponent\.policy\.?/, "") || "policy";
      }
      fill(report, faultReport("This policy cannot be used", error, text, text === editor.value ? editor : null));
    }
  }

  async function readFile() {
    const text = await picker.files?.[0]?.text();
    picker.value = "";
    if (text !== undefined) await submit(text);
  }

  const buttons = h(
    "div",
    { class: "buttons" },
    h("button", { onclick: () => submit(editor.value) }, "Use this policy"),
    h("label", { class: "button" }, picker, "Choose a file"),
  );
  return h(
    "details",
    {},
    h("summary", {}, "Supply a policy as JSON"),
    h("div", { class: "stack" }, editor, buttons, report),
  );
}
