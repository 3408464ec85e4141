// The first page: choose a game and settings, and solve.

import { Problem, get, request } from "../common/api.js";
import { fill, h, userText } from "../common/dom.js";
import { gameFacts, gameName } from "../common/format.js";
import { remember } from "../common/route.js";
import { submitJob } from "../common/submit.js";
import { attempt, segmented } from "../common/widgets.js";
import { exampleCards } from "./examples.js";
import { ownGame } from "./own-game.js";
import { settingsForm } from "./settings.js";
/** @import { Example, Game, Page } from "../common/types.js" */

/**
 * @typedef {object} Source
 * @property {HTMLElement[]} content
 * @property {() => Promise<Game | null>} store
 * @property {() => boolean} isUpload Whether `store` makes a game that nothing else refers to.
 */

const TABS = { example: "Examples", file: "File", paste: "Paste" };

/**
 * @param {Game} game
 * @returns {Source}
 */
function storedSource(game) {
  const summary = h("div", {}, h("h3", {}, userText(gameName(game))), h("p", { class: "muted" }, gameFacts(game)));
  const content = [h("h2", {}, "Game"), summary, h("a", { href: "#/" }, "Choose another game")];
  return { content, store: async () => game, isUpload: () => false };
}

/**
 * @param {Example[]} examples
 * @param {Page} page
 * @returns {Source}
 */
function newSource(examples, page) {
  const { params, signal } = page;
  const [cards, own] = [exampleCards(examples, page), ownGame(signal)];
  const report = h("div", { role: "alert" });
  const edit = attempt(report, "The example cannot be opened", async () => {
    own.editor.value = await cards.text();
    choose("paste");
    own.editor.setSelectionRange(0, 0);
    own.editor.focus();
  });
  const editLink = h(
    "p",
    {},
    h("button", { type: "button", class: "link", onclick: edit }, "View or edit this example"),
  );
  const examplePanel = h("div", { class: "stack" }, cards.element, editLink, report);
  const tabs = segmented("Source", TABS, "", choose);

  /** @param {string} tab */
  function choose(tab) {
    for (const radio of tabs.querySelectorAll("input")) radio.checked = radio.value === tab;
    [examplePanel.hidden, own.element.hidden] = [tab !== "example", tab === "example"];
    if (tab !== "example") own.use(tab === "file");
    remember({ from: tab === "example" ? null : tab });
  }

  /** @param {DragEvent} event */
  function acceptFile(event) {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    if (event.dataTransfer.files.length > 0) own.setFiles([...event.dataTransfer.files]);
    if (own.element.hidden || !own.editor.hidden) choose("file");
  }

  addEventListener("dragover", acceptFile, { signal });
  addEventListener("drop", acceptFile, { signal });
  choose(Object.keys(TABS).find((tab) => tab === params.get("from")) ?? "example");
  return {
    content: [h("header", {}, h("h2", {}, "Game"), tabs), examplePanel, own.element],
    store: () => (own.element.hidden ? cards : own).store(),
    isUpload: () => !own.element.hidden,
  };
}

/** @param {Page} page */
export async function showStart(page) {
  const { params, signal } = page;
  const gameId = params.get("game");
  const source = gameId
    ? storedSource(await get(`games/${encodeURIComponent(gameId)}`, signal))
    : newSource((await get("examples", signal)).items, page);
  const settings = settingsForm(params);
  const report = h("div", { role: "alert" });
  const button = h("button", { class: "primary large" }, "Solve");

  async function submit() {
    const isUpload = source.isUpload();
    const game = await source.store();
    if (!game) return;
    try {
      const job = await submitJob(game, settings.values(), signal);
      location.hash = `/jobs/${job.id}`;
    } catch (error) {
      // The next try uploads the game again, so this copy would be litter.
      if (isUpload) await request(`games/${game.id}`, { method: "DELETE" }).catch(() => {});
      if (!(error instanceof Problem && settings.showFaults(error.faults))) throw error;
    }
  }

  const solve = attempt(report, "The job was not accepted", () => {
    fill(button, "Sending…");
    return submit().finally(() => fill(button, "Solve"));
  });
  const form = h(
    "form",
    { class: "start" },
    h("section", { class: "card stack" }, source.content),
    h("section", { class: "card stack" }, h("h2", {}, "Settings"), settings.element, button, report),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    solve();
  });
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) solve();
  });
  const lead = "Both players' best policies in a zero-sum Markov game, with proof of how close to perfect they are.";
  page.show("Solve a game", h("div", {}, h("h1", {}, "Solve a game"), h("p", { class: "muted" }, lead)), form);
}
