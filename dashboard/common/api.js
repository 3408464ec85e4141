// Requests to the public API. Paths are relative, so that the dashboard also works under a proxy's prefix.

import { apiKey, askForKey } from "./key.js";
import { withQuery } from "./route.js";
/** @import { Fault } from "./types.js" */

const MOST_READ_IN_FULL = 2000;
const BUSY_PAUSE_MS = 500;
const SAMPLE = { size: 20, stride: 1.05 };

/** The fields whose numbers may be infinite, and those that hold more such fields. */
const EXTENDED = [
  ...["gap", "value", "regret", "value_bounds", "values", "lower", "upper", "critic"],
  ...["visits", "cost", "action_value", "payoff", "rate", "mean", "standard_error", "total"],
  ...["lowest", "median", "highest"],
];
const NESTED = ["items", "progress", "best_response", "row", "column", "samples", "steps", "points"];

/**
 * JSON spells an infinity as text. Only these fields are converted, since a state too may be named "Infinity".
 * @param {any} reply
 */
export function withInfinities(reply) {
  for (const field of EXTENDED.filter((name) => reply?.[name] !== undefined)) {
    reply[field] = Array.isArray(reply[field]) ? reply[field].map(Number) : Number(reply[field]);
  }
  for (const field of NESTED) [reply?.[field] ?? []].flat().forEach(withInfinities);
  return reply;
}

/** A refusal by the server, or status 0 if it did not answer. */
export class Problem extends Error {
  /**
   * @param {number} status
   * @param {string} detail
   * @param {Fault[]} [faults]
   */
  constructor(status, detail, faults = []) {
    super(detail);
    this.status = status;
    this.faults = faults;
  }

  get mayPass() {
    return [0, 429, 502, 503, 504].includes(this.status);
  }
}

/**
 * Gives null in place of a reply that is not there (404) or not to be had (409).
 * @param {unknown} error
 */
export function nullIfAbsent(error) {
  if (error instanceof Problem && [404, 409].includes(error.status)) return null;
  throw error;
}

/**
 * @template T
 * @param {Promise<T>} transfer
 * @param {AbortSignal | null} [signal]
 */
function overNetwork(transfer, signal) {
  return transfer.catch(() => {
    signal?.throwIfAborted();
    throw new Problem(0, "The server did not answer. Check that it is running and can be reached.");
  });
}

/**
 * @param {string} path Below /v1.
 * @param {RequestInit} [options]
 * @param {number} [retries] How often a busy server is asked again for what changes nothing.
 * @returns {Promise<Blob>}
 */
export async function request(path, options = {}, retries = 10) {
  const key = apiKey.get();
  const headers = new Headers(key ? { Authorization: `Bearer ${key}` } : {});
  const response = await overNetwork(fetch(`v1/${path}`, { ...options, headers }), options.signal);
  if (response.ok) return overNetwork(response.blob(), options.signal);
  if (response.status === 401 && (key !== apiKey.get() || (await askForKey()))) return request(path, options);
  if (response.status === 429 && !options.method && retries > 0) {
    await new Promise((resolve) => setTimeout(resolve, BUSY_PAUSE_MS));
    return request(path, options, retries - 1);
  }
  // A proxy's errors are not JSON.
  const { detail, errors } = (await response.json().catch(() => null)) ?? {};
  const message = response.status === 401 ? "This server needs an API key." : detail;
  throw new Problem(response.status, message ?? `The server answered with status ${response.status}.`, errors);
}

/**
 * @param {string} path
 * @param {RequestInit} options
 */
export async function requestText(path, options) {
  const text = await (await request(path, options)).text();
  options.signal?.throwIfAborted();
  return text;
}

/**
 * @param {string} path
 * @param {AbortSignal} signal
 * @returns {Promise<any>}
 */
export async function get(path, signal) {
  return withInfinities(JSON.parse(await requestText(path, { signal })));
}

/**
 * @param {string} path
 * @param {Blob | string | object | null} content A file, a form or a text is sent as it is, and anything else as JSON.
 * @param {AbortSignal} signal
 * @returns {Promise<any>}
 */
export async function post(path, content, signal) {
  const isRaw =
    content === null || content instanceof Blob || content instanceof FormData || typeof content === "string";
  const body = isRaw ? content : JSON.stringify(content);
  return withInfinities(JSON.parse(await requestText(path, { method: "POST", body, signal })));
}

/**
 * Extends a job's metrics or snapshots with those that came after the last. There can be millions, so beyond the
 * first ones they are sampled at geometric steps, which are even on the chart's axis.
 * @template {{ iteration: number }} T
 * @param {string} path
 * @param {T[]} known
 * @param {AbortSignal} signal
 * @returns {Promise<T[]>}
 */
export async function extendHistory(path, known, signal) {
  const last = known.at(-1)?.iteration;
  const span =
    last !== undefined && known.length >= MOST_READ_IN_FULL
      ? { after: Math.floor(last * SAMPLE.stride), limit: SAMPLE.size }
      : { after: last, limit: MOST_READ_IN_FULL };
  const { items, next } = await get(withQuery(path, span), signal);
  return next === null ? known.concat(items) : extendHistory(path, known.concat(items), signal);
}
