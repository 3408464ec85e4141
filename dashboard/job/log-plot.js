// A plot of gaps with two logarithmic axes, which follows the theme and its own width.

import { fill, h } from "../common/dom.js";
import uPlot from "../vendor/uPlot.esm.js";
import { gapLabel, ticks } from "./axes.js";
/** @import { Axis, Decades } from "./axes.js" */

/**
 * @typedef {object} Content
 * @property {uPlot.AlignedData} data Logarithms.
 * @property {Decades} vertical
 * @property {Pick<Axis, "origin" | "label">} axis
 * @property {uPlot.Series[]} series They are taken anew only when their number changes.
 * @property {uPlot.Band[]} [bands]
 */

/**
 * @typedef {object} Options
 * @property {number} height
 * @property {(place: number) => HTMLElement[]} readings What the tooltip tells of a place on the horizontal axis.
 * @property {(plot: uPlot) => void} [annotate] Draws under the lines.
 * @property {(place: number) => void} [onClick]
 */

const NARROWEST_DECADES = 0.5;

/** @param {string} variable */
export const css = (variable) => getComputedStyle(document.documentElement).getPropertyValue(variable);
/** @param {number} pixels */
export const font = (pixels) => `${pixels}px ${css("--sans")}`;

/**
 * @param {Content} content
 * @returns {[number, number]}
 */
function horizontalSpan({ data: [places], axis }) {
  const left = Math.min(places[0], axis.origin);
  return [left, Math.max(places[places.length - 1], left + NARROWEST_DECADES)];
}

/**
 * @param {Options} options
 * @param {AbortSignal} signal
 */
export function logPlot({ height, readings, annotate, onClick }, signal) {
  /** @type {Content} */
  let content;
  /** @type {uPlot | null} */
  let plot = null;
  const tooltip = h("div", { class: "tooltip", hidden: true });
  const element = h("div", { class: "chart", role: "img", style: { height: `${height}px` } });
  const size = () => ({ width: element.clientWidth, height });

  /** @param {uPlot} self */
  function showReadings(self) {
    const left = self.cursor.left ?? -1;
    tooltip.hidden = left < 0;
    if (left < 0) return;
    fill(tooltip, readings(self.posToVal(left, "x")));
    tooltip.style.left = `${Math.max(0, Math.min(left + 12, self.over.clientWidth - tooltip.offsetWidth))}px`;
  }

  /** @param {number} place */
  function verticalLabel(place) {
    return content.vertical.hasZero && place === content.vertical.bottom ? "0" : gapLabel(place);
  }

  function create() {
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
        x: { time: false, range: () => horizontalSpan(content) },
        y: { range: () => [content.vertical.bottom, content.vertical.top] },
      },
      axes: [
        {
          ...look,
          size: 28,
          splits: (_, __, least, most) => ticks(least, most, size().width / 75),
          values: (_, all) => all.map(content.axis.label),
        },
        {
          ...look,
          size: 52,
          splits: (_, __, least, most) => ticks(least, most, 7),
          values: (_, all) => all.map(verticalLabel),
        },
      ],
      series: [{}, ...content.series],
      bands: content.bands ?? [],
      hooks: { drawAxes: annotate ? [annotate] : [], setCursor: [showReadings] },
    };
    const created = new uPlot(options, content.data, element);
    created.over.append(tooltip);
    created.over.addEventListener("click", ({ offsetX }) => onClick?.(created.posToVal(offsetX, "x")));
    return created;
  }

  const resizing = new ResizeObserver(() => element.clientWidth > 0 && plot?.setSize(size()));
  resizing.observe(element);
  addEventListener("themechange", () => plot?.redraw(), { signal });
  signal.addEventListener("abort", () => {
    resizing.disconnect();
    plot?.destroy();
  });

  /** @param {Content} shown */
  function show(shown) {
    content = shown;
    if (plot?.series.length === content.data.length) {
      plot.setData(content.data);
    } else {
      plot?.destroy();
      plot = create();
    }
  }

  return { element, show };
}
