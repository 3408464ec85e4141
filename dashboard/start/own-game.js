// A game that the user brings, as a file or as text. It is checked as it changes, before anything is stored.

import { Problem, post } from "../common/api.js";
import { fill, h, userText } from "../common/dom.js";
import { LONGEST_QUOTED_TEXT, faultReport } from "../common/faults.js";
import { count } from "../common/format.js";
import { icon } from "../common/icons.js";
import { withQuery } from "../common/route.js";
import { debounced } from "../common/timing.js";
import { notice, readAs, warningList } from "../common/widgets.js";
import { ROLES, preview } from "./preview.js";
import { field } from "./settings.js";
import { templateLinks } from "./templates.js";
/** @import { Game } from "../common/types.js" */

/** A larger file is sent only once, when it is to be solved. */
const LARGEST_CHECKED = 20 << 20;
const TYPING_PAUSE_MS = 400;
const PLACEHOLDER = `A payoff matrix, such as

  [[3, -1],
   [-2, 1]]

or a whole game as JSON, a table or Gambit's .nfg.`;

const FORMATS = "JSON, NumPy .npz, CSV, TSV, Excel, Gambit .nfg, or a PRISM or Storm export with all its files";
/** @type {Parameters<typeof field>[0][]} */
const READING = [
  {
    name: "layout",
    label: "Layout",
    options: {
      "": "As the content shows",
      matrix: "Matrix",
      long: "Long: a line for each cell",
      pairs: "Pairs: both players' payoffs",
    },
  },
  { name: "aggregate", label: "Aggregate", options: { "": "Refuse repeated cells", mean: "Mean of repeated cells" } },
  {
    name: "orient",
    label: "Orient",
    options: {
      "": "As the content shows",
      index: "Index: outer keys are rows",
      columns: "Columns: outer keys are columns",
    },
  },
  ...Object.keys(ROLES).map((role) => ({
    name: `column.${role}`,
    label: `Column of ${role}`,
    hint: "heading or number",
  })),
];
/** A message that names one of those parameters opens their fields. */
const NAMES_READING = /`(layout|aggregate|orient|column\.)/;

/**
 * The text of a small file, to quote beside its faults.
 * @param {File} file
 */
async function quotableText(file) {
  const text = file.size <= LONGEST_QUOTED_TEXT ? await file.text().catch(() => "") : "";
  return text.includes("\0") ? "" : text.replace(/\r\n?/g, "\n");
}

/** @param {AbortSignal} signal */
export function ownGame(signal) {
  /**
   * Only a model checker's export has more than one.
   * @type {File[]}
   */
  let files = [];
  let usesFile = true;
  /** A file's name stands in for the name of a game that has none. */
  let fallbackName = "";
  let checking = new AbortController();

  const picker = h("input", {
    type: "file",
    multiple: true,
    onchange: () => picker.files?.[0] && setFiles([...picker.files]),
  });
  const caption = h("strong", {}, "Drop a file here, or choose one");
  const formats = h("span", { class: "muted" }, FORMATS);
  const dropZone = h("label", { class: "drop-zone" }, picker, icon("upload"), caption, formats);
  const editor = h("textarea", {
    rows: 13,
    wrap: "off",
    spellcheck: "false",
    placeholder: PLACEHOLDER,
    "aria-label": "Game",
  });
  const overrides = [
    field({ name: "name", label: "Name", hint: "as in the game" }, null),
    field({ name: "discount", label: "Discount", hint: "as in the game" }, null),
    field({ name: "horizon", label: "Horizon", hint: "as in the game" }, null),
    field(
      {
        name: "objective",
        label: "Row player",
        options: { "": "As in the game", maximize: "Maximizes", minimize: "Minimizes" },
      },
      null,
    ),
  ];
  const reading = READING.map((setting) => field(setting, null));
  const property = field({ name: "property", label: "Property", hint: '<<1>>Pmax=?[F "goal"]' }, null);
  property.element.hidden = true;
  const parameters = [...overrides, property, ...reading];
  const unclear = h(
    "details",
    {},
    h("summary", {}, "How to read a table"),
    h(
      "div",
      { class: "fields three" },
      reading.map(({ element }) => element),
    ),
  );
  const fieldOf = (/** @type {string} */ role) =>
    reading[READING.findIndex(({ name }) => name === `column.${role}`)].control;
  const firstLook = preview(fieldOf);
  const report = h("div", { "aria-live": "polite" });
  const fields = h(
    "div",
    { class: "fields" },
    overrides.map(({ element }) => element),
  );
  const element = h(
    "div",
    { class: "stack", oninput: debounced(check, TYPING_PAUSE_MS) },
    dropZone,
    editor,
    templateLinks(),
    report,
    firstLook.element,
    unclear,
    property.element,
    fields,
  );

  function content() {
    if (!usesFile) return editor.value.trim() && editor.value;
    if (files.length <= 1) return files[0] ?? null;
    const form = new FormData();
    for (const file of files) form.append("file", file);
    return form;
  }

  const size = () => files.reduce((total, file) => total + file.size, 0);

  /**
   * @param {string} route
   * @param {Record<string, string>} extra
   */
  function path(route, extra) {
    const given = parameters.map(({ control }) => [control.name, control.value.trim()]).filter(([, text]) => text);
    return withQuery(route, { ...extra, ...Object.fromEntries(given) });
  }

  /** @param {unknown} error */
  async function showFaults(error) {
    const text = !usesFile ? editor.value : files.length === 1 ? await quotableText(files[0]) : "";
    const faults = error instanceof Problem ? error.faults : [];
    for (const { control } of parameters)
      control.ariaInvalid = faults.some(({ at }) => at.split(",")[0] === control.name) ? "true" : null;
    if (faults.some(({ message }) => message.includes("`property`"))) property.element.hidden = false;
    unclear.open ||= faults.some(({ at, message }) => NAMES_READING.test(at + message));
    fill(report, faultReport("This game cannot be read", error, text, usesFile ? null : editor));
  }

  async function check() {
    checking.abort();
    checking = new AbortController();
    const [current, body] = [AbortSignal.any([signal, checking.signal]), content()];
    if (!body || (usesFile && size() > LARGEST_CHECKED)) {
      firstLook.show(null, false);
      return fill(report);
    }
    try {
      /** @type {Game} */
      const game = await post(path("games", { validate_only: "true" }), body, current);
      if (usesFile && game.name === null) fallbackName = files[0].name;
      for (const { setFault } of parameters) setFault("");
      unclear.open ||= game.warnings.some((warning) => NAMES_READING.test(warning));
      const tone = game.warnings.length > 0 ? "warn" : "good";
      fill(report, notice(tone, "Ready to solve", readAs(game), warningList(game.warnings)));
    } catch (error) {
      if (!current.aborted) await showFaults(error);
    }
    // Whatever keeps a file from being previewed has just been reported.
    const look = await post(path("preview", {}), body, current).catch(() => null);
    if (!current.aborted) firstLook.show(look, unclear.open);
  }

  /** @param {File[]} chosen */
  function setFiles(chosen) {
    files = chosen;
    fallbackName = "";
    if (chosen.some(({ name }) => /\.(pexp|tra|drn)(\.gz)?$/.test(name))) property.element.hidden = false;
    // Choosing the same file again, once it is mended, must count as a change.
    picker.value = "";
    fill(caption, userText(chosen.map(({ name }) => name).join(", ")), ` (${count(Math.ceil(size() / 1000))} kB)`);
    check();
  }

  return {
    element,
    editor,
    setFiles,

    /** @param {boolean} fromFile */
    use(fromFile) {
      usesFile = fromFile;
      [dropZone.hidden, editor.hidden] = [!fromFile, fromFile];
      check();
    },

    /**
     * Gives null, with the reason on show, if there is no valid game.
     * @returns {Promise<Game | null>}
     */
    async store() {
      const body = content();
      if (!body) {
        fill(report, notice("warn", usesFile ? "Choose a file first" : "Paste a game first"));
        (usesFile ? picker : editor).focus();
        return null;
      }
      return post(path("games", { name: usesFile ? fallbackName : "" }), body, signal).catch(async (error) => {
        await showFaults(error);
        report.scrollIntoView({ block: "nearest" });
        return null;
      });
    },
  };
}
