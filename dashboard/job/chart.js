// Draws the gap of one or more jobs, with the first one's phases, tolerance and chosen snapshot.

import { h } from "../common/dom.js";
import * as format from "../common/format.js";
import { seriesColor, swatch } from "../common/mix.js";
import uPlot from "../vendor/uPlot.esm.js";
import { X_AXES, decadesOf, heightOf } from "./axes.js";
import { css, font, logPlot } from "./log-plot.js";
/** @import { Metric } from "../common/types.js" */
/** @import { Axis } from "./axes.js" */

/** @typedef {{ label: string, color: number, metrics: Metric[] }} Curve */
/** @typedef {{ curves: Curve[], axis: Axis, tolerance: number, marked: number | null }} Scene */

const MOST_DOTS = 60;

/**
 * @param {Metric[]} metrics Not empty.
 * @param {Axis} axis
 * @param {number} place
 */
function nearest(metrics, axis, place) {
  const distance = (/** @type {Metric} */ metric) => Math.abs(axis.place(metric) - place);
  return metrics.reduce((best, metric) => (distance(metric) < distance(best) ? metric : best));
}

/**
 * The data, and the decades that it spans on each axis.
 * @param {Scene} scene
 */
function layOut({ curves, axis, tolerance }) {
  const gaps = curves.flatMap(({ metrics }) => metrics.map(({ gap }) => gap));
  const vertical = decadesOf(gaps, tolerance);
  const tables = curves.map(({ metrics }) => {
    const points = new Map(metrics.map((metric) => [axis.place(metric), heightOf(metric.gap, vertical)]));
    const sorted = [...points].sort(([a], [b]) => a - b);
    return /** @type {uPlot.AlignedData} */ ([sorted.map(([x]) => x), sorted.map(([, y]) => y)]);
  });
  return { data: uPlot.join(tables), vertical };
}

/**
 * Shades every second phase, and names each above the plot.
 * @param {uPlot} plot
 * @param {Scene} scene
 */
function drawPhases(plot, { curves: [{ metrics }], axis }) {
  const { ctx, bbox } = plot;
  const ends = metrics.filter((metric, index) => metric.phase !== metrics[index + 1]?.phase);
  let [left, freeFrom] = [bbox.left, bbox.left];
  for (const [index, end] of ends.entries()) {
    const right = plot.valToPos(axis.place(end), "x", true);
    ctx.fillStyle = css("--band");
    if (index % 2 === 1) ctx.fillRect(left, bbox.top, Math.max(right - left, 2), bbox.height);
    const name = format.title(end.phase);
    const width = ctx.measureText(name).width;
    const from = Math.max(freeFrom, Math.min((left + right - width) / 2, ctx.canvas.width - width));
    ctx.fillStyle = css("--muted");
    ctx.fillText(name, from, bbox.top - 7 * uPlot.pxRatio);
    [left, freeFrom] = [right, from + width + 8 * uPlot.pxRatio];
  }
}

/**
 * @param {uPlot} plot
 * @param {Scene} scene
 */
function drawGuides(plot, { curves: [{ metrics }], axis, tolerance, marked }) {
  const { ctx, bbox } = plot;
  const unit = uPlot.pxRatio;
  if (tolerance > 0) {
    const y = plot.valToPos(Math.log10(tolerance), "y", true);
    ctx.fillStyle = css("--good");
    for (let x = 0; x < bbox.width - 5 * unit; x += 9 * unit) ctx.fillRect(bbox.left + x, y, 5 * unit, unit);
    ctx.fillText("tolerance", bbox.left + 6 * unit, y - 5 * unit);
  }
  const metric = marked === null ? undefined : metrics.find(({ iteration }) => iteration >= marked);
  if (metric) {
    ctx.fillStyle = css("--accent");
    ctx.fillRect(plot.valToPos(axis.place(metric), "x", true) - unit, bbox.top, 2 * unit, bbox.height);
  }
}

/**
 * @param {(iteration: number) => void} onPick Called with the iteration under a click.
 * @param {AbortSignal} signal
 */
export function gapChart(onPick, signal) {
  /** @type {Scene} */
  let scene = { curves: [], axis: X_AXES.iterations, tolerance: 0, marked: null };

  /** @param {number} place */
  function readings(place) {
    return scene.curves
      .filter(({ metrics }) => metrics.length > 0)
      .map(({ label, color, metrics }) => {
        const { gap, iteration, elapsed_seconds } = nearest(metrics, scene.axis, place);
        const when = ` at iteration ${format.count(iteration)}, ${format.duration(elapsed_seconds)}`;
        return h("div", {}, swatch(color), `${label}: `, h("b", {}, format.gap(gap)), when);
      });
  }

  /** @param {number} place */
  function onClick(place) {
    const [{ metrics }] = scene.curves;
    if (metrics.length > 0) onPick(nearest(metrics, scene.axis, place).iteration);
  }

  /** @param {uPlot} self */
  function annotate(self) {
    self.ctx.save();
    Object.assign(self.ctx, { font: font(12 * uPlot.pxRatio), textAlign: "left", textBaseline: "alphabetic" });
    drawPhases(self, scene);
    drawGuides(self, scene);
    self.ctx.restore();
  }

  /**
   * @param {number} index
   * @returns {uPlot.Series}
   */
  function series(index) {
    const stroke = () => css(seriesColor(scene.curves[index].color));
    const points = { show: () => scene.curves[index].metrics.length <= MOST_DOTS, size: 5, stroke, fill: stroke };
    return { stroke, points, width: index === 0 ? 2.25 : 1.5, spanGaps: true };
  }

  const { element, show } = logPlot({ height: 280, readings, annotate, onClick }, signal);

  return {
    element,
    /** @param {Scene} shown */
    draw(shown) {
      scene = shown;
      show({ ...layOut(scene), axis: scene.axis, series: scene.curves.map((_, index) => series(index)) });
      const summaries = scene.curves.map(({ label, metrics }) => {
        const last = metrics.at(-1);
        return last ? `${label}: ${format.gap(last.gap)} after ${format.count(last.iteration, "iteration")}.` : "";
      });
      element.ariaLabel = `The gap on a logarithmic axis. ${summaries.join(" ")}`;
    },
  };
}
