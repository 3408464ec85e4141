// The API key: asked for when the server wants one, and kept until the tab is closed.

import { h } from "./dom.js";
import { stored } from "./storage.js";

export const apiKey = stored("sessionStorage", "key");
const forgetButton = h("button", { class: "quiet", hidden: !apiKey.get(), onclick: forget }, "Forget key");
/** @type {Promise<boolean> | null} */
let asking = null;

function forget() {
  apiKey.set("");
  location.reload();
}

export function forgetKeyButton() {
  return forgetButton;
}

/** Gives false if the user declines. Requests that are refused together share one prompt. */
export function askForKey() {
  asking ??= new Promise((resolve) => {
    // A header can carry nothing else.
    const printable = { pattern: "[ -~]+", title: "A key has only ASCII letters, digits and punctuation." };
    const input = h("input", { type: "password", required: true, autocomplete: "off", autofocus: true, ...printable });
    const form = h(
      "form",
      { method: "dialog", class: "stack" },
      h("h2", { id: "key-title" }, "This server needs an API key"),
      h("p", { class: "muted" }, "Enter a key that it was started with. This tab keeps it until you close it."),
      h("label", { class: "field" }, "API key", input),
      apiKey.get() !== "" && h("p", { class: "fault", role: "alert" }, "The server did not accept that key."),
      h(
        "div",
        { class: "buttons" },
        h("button", { class: "primary", value: "given" }, "Continue"),
        h("button", { formnovalidate: true }, "Not now"),
      ),
    );
    const dialog = h("dialog", { "aria-labelledby": "key-title" }, form);
    dialog.addEventListener("close", () => {
      const given = dialog.returnValue === "given";
      apiKey.set(given ? input.value.trim() : "");
      forgetButton.hidden = !given;
      dialog.remove();
      asking = null;
      resolve(given);
    });
    document.body.appendChild(dialog).showModal();
  });
  return asking;
}
