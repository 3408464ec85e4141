// When work is done: again and again, after a pause, or one run at a time.

import { Problem } from "./api.js";

const FIRST_PAUSE_MS = 60;
const IDLE_PAUSE_MS = 3000;

/**
 * Repeats `step` until it gives true or the view is left, riding out a server that is away for a while.
 * @param {() => Promise<boolean>} step
 * @param {number} longestPauseMs The pauses start short, as most jobs end at once.
 * @param {AbortSignal} signal
 */
export async function poll(step, longestPauseMs, signal) {
  const banner = /** @type {HTMLElement} */ (document.getElementById("offline"));
  signal.addEventListener("abort", () => (banner.hidden = true));
  for (let pause = FIRST_PAUSE_MS; !signal.aborted; pause = Math.min(2 * pause, longestPauseMs)) {
    try {
      const finished = await step();
      banner.hidden = true;
      if (finished) return;
    } catch (error) {
      if (!(error instanceof Problem && error.mayPass)) throw error;
      banner.hidden = false;
    }
    await new Promise((resolve) => setTimeout(resolve, document.hidden || !banner.hidden ? IDLE_PAUSE_MS : pause));
  }
}

/**
 * @param {() => unknown} task
 * @param {number} pauseMs
 */
export function debounced(task, pauseMs) {
  let timer = 0;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(task, pauseMs);
  };
}

/**
 * Calls that come while `task` runs are answered by one more run, so a dragged slider never queues up requests.
 * @param {() => Promise<void>} task
 */
export function oneAtATime(task) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    try {
      while (wanted) {
        wanted = false;
        await task();
      }
    } finally {
      running = false;
    }
  };
}
