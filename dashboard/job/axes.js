// The chart's logarithmic axes. They are worked out here because iterations and gaps can both be 0.

import { count, duration, number } from "../common/format.js";
/** @import { Metric } from "../common/types.js" */

/**
 * @typedef {object} Axis
 * @property {number} origin The axis starts here at the latest.
 * @property {(metric: Metric) => number} place
 * @property {(place: number) => string} label
 */

const SHORTEST_SECONDS = 1e-6;
/** Iteration 0 stands a little to the left of iteration 1. */
const ITERATION_ZERO = Math.log10(0.5);
const COMPACT = new Intl.NumberFormat("en", { notation: "compact" });

/** @type {Record<"iterations" | "seconds", Axis>} */
export const X_AXES = {
  iterations: {
    origin: 0,
    place: ({ iteration }) => Math.max(Math.log10(iteration), ITERATION_ZERO),
    label(place) {
      const iteration = Math.floor(10 ** place + 0.25);
      return iteration < 10_000 ? count(iteration) : COMPACT.format(iteration);
    },
  },
  seconds: {
    origin: Infinity,
    place: ({ elapsed_seconds }) => Math.log10(Math.max(elapsed_seconds, SHORTEST_SECONDS)),
    label: (place) => duration(10 ** place),
  },
};

/** @typedef {{ bottom: number, top: number, hasZero: boolean }} Decades */

/**
 * The decades around some gaps. A gap of 0 is drawn a decade below all else.
 * @param {number[]} gaps
 * @param {number} [tolerance] Also gets room, unless it is 0.
 * @returns {Decades}
 */
export function decadesOf(gaps, tolerance = 0) {
  const hasZero = gaps.includes(0);
  const places = [...gaps, tolerance].map(Math.log10).filter(Number.isFinite);
  const top = Math.floor(places.reduce((a, b) => Math.max(a, b), places[0] ?? 0)) + 1;
  const bottom = Math.ceil(places.reduce((a, b) => Math.min(a, b), places[0] ?? 0)) - (hasZero ? 2 : 1);
  return { bottom, top, hasZero };
}

/**
 * @param {number} gap
 * @param {Decades} decades
 */
export function heightOf(gap, { bottom, top }) {
  return Math.min(Math.max(Math.log10(gap), bottom), top);
}

/** @param {number} place */
export function gapLabel(place) {
  return number(10 ** place, 1);
}

/**
 * Ticks at powers of ten; also at 2 and 5 times those where there is room, and at fewer where there is not.
 * @param {number} least
 * @param {number} most
 * @param {number} room How many fit.
 */
export function ticks(least, most, room) {
  const stride = Math.max(1, Math.ceil((most - least) / Math.max(room, 1)));
  const multiples = 3.3 * (most - least) <= room ? [1, 2, 5] : [1];
  const places = [];
  for (let decade = stride * Math.floor(least / stride); decade <= most; decade += stride) {
    places.push(...multiples.map((multiple) => decade + Math.log10(multiple)));
  }
  return places.filter((place) => place >= least - 1e-9 && place <= most + 1e-9);
}
