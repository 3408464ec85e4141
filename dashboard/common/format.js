// Numbers, times and the API's words, as people read them.

import { OFFER } from "./offer.js";
/** @import { Game, Job } from "./types.js" */

/** @type {Record<string, string>} */
export const METHODS = Object.fromEntries(OFFER.methods.map((method) => [method.name, method.title]));

/** @param {string} word A method or a phase. */
export function title(word) {
  return METHODS[word] ?? word[0].toUpperCase() + word.slice(1).replaceAll("_", " ");
}

/**
 * @param {number} value
 * @param {number} [digits]
 */
export function number(value, digits = 6) {
  if (Math.abs(value) === Infinity) return value > 0 ? "∞" : "−∞";
  const short = Number(value.toPrecision(digits));
  const size = Math.abs(short);
  const text = size !== 0 && (size < 1e-3 || size >= 1e9) ? short.toExponential().replace("+", "") : String(short);
  return text.replace(/^-/, "−");
}

/**
 * A number that was computed from others of the given size. Mere rounding noise is shown as 0.
 * @param {number} value
 * @param {number} size
 */
export function computed(value, size) {
  return number(Math.abs(value) < 1e-12 * size ? 0 : value);
}

/**
 * Rounds to a multiple of a power of ten, towards minus (-1) or plus (1) infinity.
 * @param {number} value
 * @param {number} exponent
 * @param {-1 | 1} direction
 */
function roundTowards(value, exponent, direction) {
  const units = Math.round(value / 10 ** exponent);
  if (!Number.isSafeInteger(units)) return value;
  const nearest = Number(`${units}e${exponent}`);
  return direction * (nearest - value) >= 0 ? nearest : Number(`${units + direction}e${exponent}`);
}

/** @param {number} value */
const exponentOf = (value) => Math.floor(Math.log10(Math.abs(value)));

/**
 * Rounded up, so that it claims no more than was certified.
 * @param {number} value
 */
export function gap(value) {
  return number(roundTowards(value, exponentOf(value) - 1, 1));
}

const MOST_DIGITS = 12;
/** Wide bounds still get this many, so that they do not round to a range that says nothing. */
const FEWEST_DIGITS = 3;

/**
 * A value and its bounds, to the digits that the bounds support. They are rounded outwards, so they still hold.
 * @param {number} value
 * @param {number} lower
 * @param {number} upper
 * @param {number} [mostDigits]
 */
export function certified(value, lower, upper, mostDigits = MOST_DIGITS) {
  if (!Number.isFinite(upper - lower)) {
    const outwards = (/** @type {number} */ bound, /** @type {-1 | 1} */ direction) =>
      number(roundTowards(bound, exponentOf(bound) + 1 - FEWEST_DIGITS, direction));
    return withBounds(number(value, FEWEST_DIGITS), outwards(lower, -1), outwards(upper, 1));
  }
  const size = Math.max(-lower, upper, Number.MIN_VALUE);
  const first = exponentOf(size);
  const last = Math.min(Math.max(exponentOf(upper - lower), first + 1 - mostDigits), first + 1 - FEWEST_DIGITS);
  const [below, above] = [roundTowards(lower, last, -1), roundTowards(upper, last, 1)];
  const nearest = Number(`${Math.round(value / 10 ** last) || 0}e${last}`);
  const isZero = lower <= 0 && upper >= 0 && size < 1e-9;
  const shown = isZero ? 0 : Math.min(Math.max(nearest, below), above);
  return withBounds(number(shown, 17), number(below, 17), number(above, 17));
}

/**
 * @param {string} value
 * @param {string} lower
 * @param {string} upper
 */
function withBounds(value, lower, upper) {
  return { value, lower, upper, bounds: `${lower} to ${upper}` };
}

/**
 * A number that may be off by `error`, to four digits at the most. What the error could account for is 0.
 * @param {number} value
 * @param {number} error
 */
export function rounded(value, error) {
  if (!Number.isFinite(value) || !Number.isFinite(error)) return number(value, 2);
  if (Math.abs(value) <= error) return "0";
  return number(value, Math.min(4, Math.max(2, exponentOf(value / error))));
}

/** @param {number} probability */
export function percent(probability) {
  // A rare action may be what the answer hangs on, so it keeps two digits.
  if (probability > 0 && probability < 0.0005) return `${number(100 * probability, 2)}%`;
  return probability < 1 && probability >= 0.9995 ? ">99.9%" : `${Number((100 * probability).toFixed(1))}%`;
}

/**
 * @param {number} amount
 * @param {string} [noun]
 */
export function count(amount, noun) {
  return amount.toLocaleString("en") + (noun ? ` ${noun}${amount === 1 ? "" : "s"}` : "");
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 0.9995) return `${number(1000 * seconds, seconds < 0.01 ? 2 : 3)} ms`;
  if (seconds < 120) return `${number(seconds, 3)} s`;
  return seconds < 7200 ? `${number(seconds / 60, 3)} min` : `${number(seconds / 3600, 3)} h`;
}

/** @param {string} time */
export function ago(time) {
  const minutes = Math.floor((Date.now() - Date.parse(time)) / 60_000);
  if (minutes < 60) return minutes < 1 ? "just now" : `${minutes} min ago`;
  return minutes < 24 * 60 ? `${Math.floor(minutes / 60)} h ago` : new Date(time).toLocaleDateString();
}

/**
 * The method, and the settings that most change its course.
 * @param {Job} job
 */
export function approach({ settings: { method, step_size, polish, opponent } }) {
  const notes = [
    step_size !== undefined && step_size !== "auto" && `step ${step_size}`,
    polish === false && "no polish",
    opponent && `against a fixed ${opponent.player} player`,
  ];
  return [title(method), ...notes].filter(Boolean).join(", ");
}

/** @param {Game} game */
export function gameName(game) {
  return game.name?.trim() || "Unnamed game";
}

/** @param {Game} game */
export function gameFacts(game) {
  const size = `${count(game.state_count, "state")} · ${count(game.cell_count, "cell")}`;
  const horizon = game.horizon === null ? "" : ` · horizon ${count(game.horizon)}`;
  return `${size} · ${game.entry_count > 0 ? `discount ${game.discount}` : "played once"}${horizon} · row ${game.objective}s`;
}

/**
 * A player by its name, if it has one.
 * @param {Game} game
 * @param {"row" | "column"} player
 */
export function playerName(game, player) {
  const name = game.players[player];
  return name ? `${name} (${player})` : `${title(player)} player`;
}

/**
 * A player as a sentence speaks of it.
 * @param {Game} game
 * @param {"row" | "column"} player
 */
export function playerInText(game, player) {
  return game.players[player] ?? `the ${player} player`;
}
