// The address holds what is on screen, so that any view can be shared as a link.

/** @typedef {Record<string, string | number | null | undefined>} Params */

export function currentRoute() {
  const [path, ...query] = location.hash.slice(1).split("?");
  return { path: path || "/", params: new URLSearchParams(query.join("?")) };
}

/**
 * A path with those of the parameters that have a value.
 * @param {string} path
 * @param {Params} params
 */
export function withQuery(path, params) {
  const given = Object.entries(params).filter(([, value]) => (value ?? "") !== "");
  const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return query ? `${path}?${query}` : path;
}

/**
 * Changes parameters in the address, without a new visit.
 * @param {Params} changes
 */
export function remember(changes) {
  const { path, params } = currentRoute();
  try {
    history.replaceState(null, "", withQuery(`#${path}`, { ...Object.fromEntries(params), ...changes }));
  } catch {
    // Safari refuses more than a few changes a second. The view works on without them.
  }
}
