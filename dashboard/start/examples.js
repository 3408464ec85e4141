// The built-in games, as cards to choose from.

import { get, nullIfAbsent, post, request, requestText } from "../common/api.js";
import { h } from "../common/dom.js";
import { icon } from "../common/icons.js";
import { remember } from "../common/route.js";
import { stored } from "../common/storage.js";
/** @import { Example, Game, Page } from "../common/types.js" */

/**
 * @param {Example[]} examples
 * @param {Page} page
 */
export function exampleCards(examples, { params, signal }) {
  let chosen = (examples.find(({ name }) => name === params.get("example")) ?? examples[0]).name;
  const cards = examples.map(({ name, title, description }) => {
    const onchange = () => {
      chosen = name;
      remember({ example: name });
    };
    const radio = h("input", { type: "radio", name: "example", checked: name === chosen, onchange });
    return h("label", { class: "example" }, radio, icon(name), h("strong", {}, title), h("span", {}, description));
  });

  return {
    element: h("div", { class: "examples", role: "radiogroup", "aria-label": "Examples" }, cards),
    text: () => requestText(`examples/${chosen}`, { signal }),

    /**
     * An example is stored once for a tab, so that its jobs can be compared on one chart.
     * @returns {Promise<Game>}
     */
    async store() {
      const [name, id] = [chosen, stored("sessionStorage", `example.${chosen}`)];
      const earlier = id.get() && (await get(`games/${id.get()}`, signal).catch(nullIfAbsent));
      const game = earlier || (await post("games", await request(`examples/${name}`, { signal }), signal));
      id.set(game.id);
      return game;
    },
  };
}
