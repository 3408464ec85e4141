// What the server found wrong with an input, each fault with the piece of text that it is about.

import { Problem } from "./api.js";
import { h } from "./dom.js";
import { locate } from "./locate.js";
import { explain, notice } from "./widgets.js";
/** @import { Span } from "./locate.js" */

/** Each fault costs a scan of the text. */
export const LONGEST_QUOTED_TEXT = 2 << 20;
const CONTEXT = 36;

/**
 * @param {string} text
 * @param {Span} span
 */
function excerpt(text, { from, to }) {
  const before = text.slice(0, from).split("\n");
  const lead = before[before.length - 1].trimStart();
  const [marked] = text
    .slice(from, to)
    .replace(/\s*\n\s*/g, " ")
    .match(/^.{0,120}/su) ?? [""];
  const [tail] = text.slice(to, to + CONTEXT).split("\n");
  return h(
    "pre",
    {},
    h("span", { class: "line-number" }, String(before.length)),
    lead.length > CONTEXT ? `…${lead.slice(-CONTEXT)}` : lead,
    h("mark", {}, marked || " "),
    tail,
  );
}

/**
 * @param {HTMLTextAreaElement} editor
 * @param {Span} span
 */
function reveal(editor, { from, to }) {
  editor.focus();
  editor.setSelectionRange(from, to);
  const line = editor.value.slice(0, from).split("\n").length;
  editor.scrollTop = line * parseFloat(getComputedStyle(editor).lineHeight) - editor.clientHeight / 2;
}

/**
 * @param {string} heading
 * @param {unknown} error
 * @param {string} text What was sent, if it is at hand.
 * @param {HTMLTextAreaElement | null} editor Where that text can be mended.
 */
export function faultReport(heading, error, text, editor) {
  if (!(error instanceof Problem) || error.faults.length === 0)
    return notice("bad", heading, h("p", {}, explain(error)));
  const items = error.faults.map(({ at, message }) => {
    const span = text && text.length <= LONGEST_QUOTED_TEXT ? locate(text, at) : null;
    const place = h("code", {}, at);
    const link =
      span && editor && h("button", { type: "button", class: "link", onclick: () => reveal(editor, span) }, place);
    return h("li", {}, link || place, " ", message, span && excerpt(text, span));
  });
  return notice("bad", heading, h("ul", { class: "faults" }, items));
}
