// The card with the chart: this job's gap, and those of other jobs on the same game.

import { extendHistory, get, nullIfAbsent } from "../common/api.js";
import { h } from "../common/dom.js";
import { METHODS, approach } from "../common/format.js";
import { swatch } from "../common/mix.js";
import { remember, withQuery } from "../common/route.js";
import { submitJob } from "../common/submit.js";
import { oneAtATime, poll } from "../common/timing.js";
import { attempt, menu, segmented } from "../common/widgets.js";
import { X_AXES } from "./axes.js";
import { gapChart } from "./chart.js";
/** @import { Game, Job, Metric, Page } from "../common/types.js" */

/** @typedef {{ job: Job, label: string, color: number, metrics: Metric[], complete: boolean, shown: boolean }} Track */

const MOST_OTHERS = 7;
const SHOWN_AT_FIRST = 3;
const REFRESH_MS = 1500;

/**
 * An infinite gap has no place on the axis.
 * @param {Track} track
 */
const drawable = ({ metrics }) => metrics.filter(({ gap }) => Number.isFinite(gap));

/**
 * @param {Job} first
 * @param {Game} game
 * @param {Page} page
 * @param {(iteration: number) => void} onPick
 */
export function convergence(first, game, { params, signal }, onPick) {
  /** @type {Track} */
  const own = { job: first, label: approach(first), color: 0, metrics: [], complete: false, shown: true };
  /** @type {Track[]} */
  const others = [];
  const linked = params
    .get("compare")
    ?.split(",")
    .filter((id) => /^[\da-f-]{36}$/.test(id))
    .slice(0, MOST_OTHERS);
  /** @type {keyof typeof X_AXES} */
  let axis = params.get("axis") === "seconds" ? "seconds" : "iterations";
  /** @type {number | null} */
  let marked = null;

  const chart = gapChart(onPick, signal);
  const report = h("div", { role: "alert" });
  const legend = h("div", { class: "legend" }, h("span", { class: "chip" }, swatch(0), `${own.label} (this job)`));
  const axes = segmented("Horizontal axis", { iterations: "Iterations", seconds: "Time" }, axis, (chosen) => {
    axis = chosen;
    remember({ axis: chosen === "seconds" ? chosen : null });
    draw();
  });
  const rivals = Object.entries(METHODS).filter(([method]) => method !== first.settings.method);
  const race = menu(
    "Run another method",
    rivals.map(([method, name]) => h("button", { onclick: runRival(method) }, name)),
  );
  const heading = h("h2", {}, first.settings.opponent ? "Regret" : "Duality gap");
  const header = h("header", {}, heading, h("div", { class: "buttons" }, !first.settings.opponent && race, axes));
  const element = h("section", { class: "card stack", hidden: true }, header, report, chart.element, legend);

  function draw() {
    element.hidden = drawable(own).length === 0;
    if (element.hidden) return;
    const curves = [own, ...others]
      .filter(({ shown }) => shown)
      .map((track) => ({ ...track, metrics: drawable(track) }));
    chart.draw({ curves, axis: X_AXES[axis], tolerance: first.settings.tolerance, marked });
  }

  /** @param {Track} track */
  async function extend(track) {
    if (track.complete || !track.shown) return false;
    const { id, done, progress } = track.job;
    // Once the job is done the whole list is read again, as thinning may have changed it.
    const metrics = await extendHistory(`jobs/${id}/metrics`, done ? [] : track.metrics, signal).catch(nullIfAbsent);
    // A long history is only sampled, but the curve must end where the job did.
    if (done && progress && progress.iteration > (metrics?.at(-1)?.iteration ?? Infinity)) metrics?.push(progress);
    Object.assign(track, { metrics: metrics ?? [], complete: done || metrics === null });
    return true;
  }

  const extendOthers = oneAtATime(async () => {
    if ((await Promise.all(others.map(extend))).includes(true)) draw();
  });

  function rememberOthers() {
    remember({
      compare:
        others
          .filter(({ shown }) => shown)
          .map(({ job }) => job.id)
          .join(",") || "none",
    });
  }

  /**
   * @param {Job} job
   * @param {boolean} shown
   */
  function addTrack(job, shown) {
    const twins = [own, ...others].filter((other) => approach(other.job) === approach(job)).length;
    const label = approach(job) + (twins > 0 ? ` (${twins + 1})` : "");
    const track = { job, label, color: 1 + (others.length % MOST_OTHERS), metrics: [], complete: false, shown };
    const onchange = () => {
      track.shown = box.checked;
      rememberOthers();
      draw();
      attempt(report, "The other job cannot be shown", extendOthers)();
    };
    const box = h("input", { type: "checkbox", checked: shown, onchange });
    const link = h("a", { href: `#/jobs/${job.id}`, "aria-label": `Open the job ${label}` }, "open");
    legend.append(h("span", { class: "chip" }, h("label", {}, box, swatch(track.color), label), link));
    others.push(track);
  }

  /** @param {string} method */
  function runRival(method) {
    return () =>
      attempt(report, "The job was not accepted", async () => {
        const { tolerance, time_limit_seconds } = first.settings;
        const settings = { method, tolerance: String(tolerance), time_limit_seconds: String(time_limit_seconds) };
        const job = await submitJob(game, settings, signal);
        if (!others.some((track) => track.job.id === job.id)) addTrack(job, true);
        rememberOthers();
        await follow(others.filter((track) => track.job.id === job.id));
      })();
  }

  /** @param {Track[]} tracks */
  function follow(tracks) {
    const step = async () => {
      for (const track of tracks.filter(({ job }) => !job.done)) {
        track.job = (await get(`jobs/${track.job.id}`, signal).catch(nullIfAbsent)) ?? { ...track.job, done: true };
      }
      await extendOthers();
      return tracks.every(({ job }) => job.done);
    };
    return poll(step, REFRESH_MS, signal);
  }

  attempt(report, "Other jobs cannot be shown", async () => {
    const [{ items }, ...named] = await Promise.all([
      get(withQuery("jobs", { game_id: first.game_id, limit: MOST_OTHERS + 1 }), signal),
      ...(linked ?? []).map((id) => get(`jobs/${id}`, signal).catch(nullIfAbsent)),
    ]);
    for (const job of [...named, ...items]) {
      const isNew = job?.game_id === first.game_id && [own, ...others].every((track) => track.job.id !== job.id);
      if (!isNew || others.length >= MOST_OTHERS) continue;
      // A regret and a duality gap are different measures, so they share the chart only on request.
      const isAlike = job.settings.opponent?.player === first.settings.opponent?.player;
      addTrack(job, linked?.includes(job.id) ?? (isAlike && others.length < SHOWN_AT_FIRST));
    }
    await follow([...others]);
  })();

  return {
    element,

    /** @param {Job} job */
    async update(job) {
      own.job = job;
      if (await extend(own)) draw();
    },

    /** @param {number | null} iteration */
    mark(iteration) {
      marked = iteration;
      draw();
    },
  };
}
