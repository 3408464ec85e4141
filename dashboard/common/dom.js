// Builds elements. Strings only ever become text nodes or attribute values, so no name can turn into markup.

/** @import { Child } from "./types.js" */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, unknown>} [attributes] A function is a listener; false, null and undefined are left out.
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") {
      element.addEventListener(name.replace(/^on/, ""), /** @type {EventListener} */ (value));
    } else if (name === "style") {
      // The content security policy forbids the attribute, but not the object.
      Object.assign(element.style, value);
    } else if (value !== false && value !== null && value !== undefined) {
      element.setAttribute(name, value === true ? "" : String(value));
    }
  }
  fill(element, ...children);
  return element;
}

/**
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat().filter((child) => typeof child === "string" || child instanceof Node));
}

/**
 * Fills an element only if its text would change, so that polling disturbs no selection, focus or screen reader.
 * @param {Element} element
 * @param {Child[]} children
 */
export function refill(element, ...children) {
  const draft = h("div", {}, ...children);
  if (draft.textContent !== element.textContent) fill(element, [...draft.childNodes]);
}

/**
 * A user's name for something, isolated so that right-to-left text cannot reorder what is around it.
 * @param {string} name
 */
export function userText(name) {
  return h("bdi", {}, name);
}

/**
 * Has the browser download a file that is in memory.
 * @param {Blob} content
 * @param {string} fileName
 */
export function save(content, fileName) {
  const href = URL.createObjectURL(content);
  h("a", { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
