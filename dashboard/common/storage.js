// What the browser keeps for us. Where storage is forbidden, a value lasts until the page is reloaded.

/**
 * @param {"localStorage" | "sessionStorage"} area
 * @param {string} name
 */
export function stored(area, name) {
  const key = `saddlepoint.${name}`;
  let fallback = "";
  return {
    get() {
      try {
        return window[area].getItem(key) ?? fallback;
      } catch {
        return fallback;
      }
    },
    /** @param {string} value */
    set(value) {
      try {
        window[area].setItem(key, value);
      } catch {
        fallback = value;
      }
    },
  };
}
