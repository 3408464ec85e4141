// Light or dark: the system's choice, until the user makes another.

import { fill, h } from "./dom.js";
import { icon } from "./icons.js";
import { stored } from "./storage.js";

const choice = stored("localStorage", "theme");
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
const systemTheme = () => (systemIsDark.matches ? "dark" : "light");
const otherTheme = () => (document.documentElement.dataset.theme === "dark" ? "light" : "dark");

export function themeButton() {
  const button = h("button", { class: "quiet square", onclick: toggle });

  function apply() {
    document.documentElement.dataset.theme = choice.get() || systemTheme();
    button.title = button.ariaLabel = `Switch to the ${otherTheme()} theme`;
    fill(button, icon(otherTheme()));
    dispatchEvent(new Event("themechange"));
  }

  function toggle() {
    choice.set(otherTheme() === systemTheme() ? "" : otherTheme());
    apply();
  }

  systemIsDark.addEventListener("change", apply);
  apply();
  return button;
}
