// Draws the gap of one or more jobs, with the first one's phases, tolerance and chosen snapshot.

import { fill, h } from "../common/dom.js";
import * as format from "../common/format.js";
import { seriesColor, swatch } from "../common/mix.js";
import uPlot from "../vendor/uPlot.esm.js";
import { X_AXES, gapLabel, ticks } from "./axes.js";
/** @import { Metric } from "../common/types.js" */
/** @import { Axis } from "./axes.js" */

/** @typedef {{ label: string, color: number, metrics: Metric[] }} Curve */
/** @typedef {{ curves: Curve[], axis: Axis, tolerance: number, marked: number | null }} Scene */

const HEIGHT = 280;
const MOST_DOTS = 60;
const NARROWEST_DECADES = 0.5;

/** @param {string} variable */
const css = (variable) => getComputedStyle(document.documentElement).getPropertyValue(variable);
/** @param {number} pixels */
const font = (pixels) => `${pixels}px ${css("--sans")}`;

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
 * The data, and the decades that it spans on each axis. A gap of 0 is drawn a decade below all else.
 * @param {Scene} scene
 */
function layOut({ curves, axis, tolerance }) {
  const gaps = curves.flatMap(({ metrics }) => metrics.map(({ gap }) => gap));
  const hasZero = gaps.includes(0);
  const places = [...gaps, tolerance].filter((gap) => gap > 0).map(Math.log10);
  const top = Math.floor(places.reduce((a, b) => Math.max(a, b), places[0] ?? 0)) + 1;
  const bottom = Math.ceil(places.reduce((a, b) => Math.min(a, b), places[0] ?? 0)) - (hasZero ? 2 : 1);
  const tables = curves.map(({ metrics }) => {
    const points = new Map(metrics.map((metric) => [axis.place(metric), Math.max(Math.log10(metric.gap), bottom)]));
    const sorted = [...points].sort(([a], [b]) => a - b);
    return /** @type {uPlot.AlignedData} */ ([sorted.map(([x]) => x), sorted.map(([, y]) => y)]);
  });
  const data = uPlot.join(tables);
  const left = Math.min(data[0][0], axis.origin);
  return { data, hasZero, bottom, top, left, right: Math.max(data[0][data[0].length - 1], left + NARROWEST_DECADES) };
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
  /** @type {uPlot | null} */
  let plot = null;
  let decades = { hasZero: false, bottom: 0, top: 1, left: 0, right: 1 };
  const tooltip = h("div", { class: "tooltip", hidden: true });
  const element = h("div", { class: "chart", role: "img", style: { height: `${HEIGHT}px` } });
  const size = () => ({ width: element.clientWidth, height: HEIGHT });

  /** @param {uPlot} self */
  function showReadings(self) {
    const left = self.cursor.left ?? -1;
    tooltip.hidden = left < 0;
    if (left < 0) return;
    const readings = scene.curves
      .filter(({ metrics }) => metrics.length > 0)
      .map(({ label, color, metrics }) => {
        const { gap, iteration, elapsed_seconds } = nearest(metrics, scene.axis, self.posToVal(left, "x"));
        const when = ` at iteration ${format.count(iteration)}, ${format.duration(elapsed_seconds)}`;
        return h("div", {}, swatch(color), `${label}: `, h("b", {}, format.gap(gap)), when);
      });
    fill(tooltip, readings);
    tooltip.style.left = `${Math.max(0, Math.min(left + 12, self.over.clientWidth - tooltip.offsetWidth))}px`;
  }

  /** @param {uPlot} self */
  function annotate(self) {
    self.ctx.save();
    Object.assign(self.ctx, { font: font(12 * uPlot.pxRatio), textAlign: "left", textBaseline: "alphabetic" });
    drawPhases(self, scene);
    drawGuides(self, scene);
    self.ctx.restore();
  }

  /** @param {uPlot.AlignedData} data */
  function create(data) {
    const look = {
      stroke: () => css("--muted"),
      font: font(12),
      ticks: { show: false },
      grid: { stroke: () => css("--line"), width: 1 },
    };
    /** @type {uPlot.Options} */
    const options = {
      ...size(),
      padding: [24, 18, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
      scales: {
        x: { time: false, range: () => [decades.left, decades.right] },
        y: { range: () => [decades.bottom, decades.top] },
      },
      axes: [
        {
          ...look,
          size: 28,
          splits: (_, __, least, most) => ticks(least, most, size().width / 75),
          values: (_, all) => all.map(scene.axis.label),
        },
        {
          ...look,
          size: 52,
          splits: (_, __, least, most) => ticks(least, most, 7),
          values: (_, all) => all.map((place) => (decades.hasZero && place === decades.bottom ? "0" : gapLabel(place))),
        },
      ],
      series: [{}, ...scene.curves.map((_, index) => series(index))],
      hooks: { drawAxes: [annotate], setCursor: [showReadings] },
    };
    const created = new uPlot(options, data, element);
    created.over.append(tooltip);
    created.over.addEventListener("click", ({ offsetX }) => {
      const [{ metrics }] = scene.curves;
      if (metrics.length > 0) onPick(nearest(metrics, scene.axis, created.posToVal(offsetX, "x")).iteration);
    });
    return created;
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

  const resizing = new ResizeObserver(() => element.clientWidth > 0 && plot?.setSize(size()));
  resizing.observe(element);
  addEventListener("themechange", () => plot?.redraw(), { signal });
  signal.addEventListener("abort", () => {
    resizing.disconnect();
    plot?.destroy();
  });

  return {
    element,
    /** @param {Scene} shown */
    draw(shown) {
      scene = shown;
      const { data, ...span } = layOut(scene);
      decades = span;
      if (plot?.series.length === data.length) {
        plot.setData(data);
      } else {
        plot?.destroy();
        plot = create(data);
      }
      const summaries = scene.curves.map(({ label, metrics }) => {
        const last = metrics.at(-1);
        return last ? `${label}: ${format.gap(last.gap)} after ${format.count(last.iteration, "iteration")}.` : "";
      });
      element.ariaLabel = `The gap on a logarithmic axis. ${summaries.join(" ")}`;
    },
  };
}
