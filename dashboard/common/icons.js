// Line drawings on a 24 by 24 grid.

const SVG = "http://www.w3.org/2000/svg";

/** @type {Record<string, string>} */
const PATHS = {
  good: "M5 12.5l4.5 4.5L19 7.5",
  warn: "M12 6v8M12 18v.01",
  bad: "M7 7l10 10M17 7L7 17",
  busy: "M12 4a8 8 0 1 1-8 8",
  idle: "M9 7v10M15 7v10",
  light: "M12 8a4 4 0 1 0 .01 0M12 2v2M12 20v2M2 12h2M20 12h2M5 5l1.4 1.4M17.6 17.6L19 19M5 19l1.4-1.4M17.6 6.4L19 5",
  dark: "M20 14.5A8.5 8.5 0 0 1 9.5 4 8.5 8.5 0 1 0 20 14.5z",
  upload: "M12 16V4M7 9l5-5 5 5M4 16v4h16v-4",
  game: "M4 4h16v16H4zM12 4v16M4 12h16",
  soccer: "M2 5h20v14H2zM12 5v14M12 9.5a2.5 2.5 0 1 0 .01 0M2 9h3v6H2M22 9h-3v6h3",
  "intrusion-response": "M12 3l8 3v6c0 4.5-3.5 7.5-8 9-4.5-1.5-8-4.5-8-9V6zM12 8v5M12 16v.01",
  "big-match": "M6 3h12M6 21h12M7 3c0 6 10 12 10 18M17 3c0 6-10 12-10 18",
  pig: "M4 4h16v16H4zM8.5 8.5v.01M12 12v.01M15.5 15.5v.01",
  pursuit: "M5 21V4M5 5h13l-3 4 3 4H5",
  inspection: "M10 4a6 6 0 1 0 .01 0M14.5 14.5L21 21",
  "rock-paper-scissors": "M6 4a3 3 0 1 0 .01 0M6 14a3 3 0 1 0 .01 0M8.5 8.7L21 18M8.5 15.3L21 6",
};

/** @param {string} name */
export function icon(name) {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("aria-hidden", "true");
  svg.classList.add("icon");
  svg.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", PATHS[name] ?? PATHS.game);
  return svg;
}
