// Draws each method's median gap, in a band from its lowest to its highest.

import { h } from "../common/dom.js";
import * as format from "../common/format.js";
import { seriesColor, swatch } from "../common/mix.js";
import { X_AXES, decadesOf, heightOf } from "../job/axes.js";
import { css, logPlot } from "../job/log-plot.js";
import uPlot from "../vendor/uPlot.esm.js";

/** @typedef {{ work: number, lowest: number, median: number, highest: number }} Point */
/** @typedef {{ name: string, method: string, is_regret: boolean, runs: number, points: Point[], color: number }} Curve */

const EDGES = /** @type {const} */ (["highest", "lowest", "median"]);
/** A band's opacity, as the last two digits of a colour. */
const BAND_ALPHA = "2e";

/** @param {AbortSignal} signal */
export function bandChart(signal) {
  /** @type {Curve[]} */
  let curves = [];

  /** @param {number} place */
  function readings(place) {
    return curves.flatMap(({ name, color, points }) => {
      const point = points.filter(({ work }) => Math.log10(work) <= place).at(-1);
      return point ? h("div", {}, swatch(color), `${name}: `, h("b", {}, format.gap(point.median))) : [];
    });
  }

  /** @param {number} index */
  const colorOf = (index) => css(seriesColor(curves[index].color)).trim();

  /**
   * @param {number} index
   * @returns {uPlot.Series[]}
   */
  function series(index) {
    const stroke = () => colorOf(index);
    const edge = () => ({ stroke: "transparent", points: { show: false }, spanGaps: true });
    const points = { show: () => curves[index].points.length < 3, size: 5, stroke, fill: stroke };
    return [edge(), edge(), { stroke, points, width: 2, spanGaps: true }];
  }

  /**
   * @param {number} index
   * @returns {uPlot.Band}
   */
  function band(index) {
    const highest = 1 + EDGES.length * index;
    return { series: [highest, highest + 1], fill: () => colorOf(index) + BAND_ALPHA };
  }

  const { element, show } = logPlot({ height: 380, readings }, signal);

  return {
    element,
    /**
     * @param {Curve[]} shown Not empty.
     * @param {boolean} inSeconds
     */
    draw(shown, inSeconds) {
      curves = shown;
      const vertical = decadesOf(
        curves.flatMap(({ points }) => points.flatMap(({ lowest, highest }) => [lowest, highest])),
      );
      const tables = curves.map(({ points }) => {
        const heights = EDGES.map((edge) => points.map((point) => heightOf(point[edge], vertical)));
        return /** @type {uPlot.AlignedData} */ ([points.map(({ work }) => Math.log10(work)), ...heights]);
      });
      show({
        data: uPlot.join(tables),
        vertical,
        axis: { origin: Infinity, label: (inSeconds ? X_AXES.seconds : X_AXES.iterations).label },
        series: curves.flatMap((_, index) => series(index)),
        bands: curves.map((_, index) => band(index)),
      });
      element.ariaLabel = "The gap against work, on logarithmic axes. The table below has the last figures.";
    },
  };
}
