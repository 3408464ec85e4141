// The methods and settings that the server offers. It makes this file from the tables that its API goes by.

/**
 * @typedef {object} Method
 * @property {string} name
 * @property {string} title
 * @property {string} description
 * @property {boolean} is_compared Whether a comparison has it by default.
 * @property {number} exploration Its default.
 */

/**
 * @typedef {object} Setting
 * @property {string} name
 * @property {string} label
 * @property {string} default In words.
 * @property {string[]} choices Empty if the value is typed.
 * @property {string[]} methods Those that use it. Empty if all do.
 */

const reply = await fetch(new URL("../settings.json", import.meta.url));

/** @type {{ methods: Method[], settings: Setting[] }} */
export const OFFER = await reply.json();
