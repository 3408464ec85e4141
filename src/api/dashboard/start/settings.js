// The form for a job's settings. The server judges the values, and its faults are shown beside their fields.

import { fill, h } from "../common/dom.js";
import { METHODS } from "../common/format.js";
import { remember } from "../common/route.js";
/** @import { Fault } from "../common/types.js" */

/**
 * @typedef {object} Setting
 * @property {string} name
 * @property {string} label
 * @property {string} [hint] What an empty field means.
 * @property {Record<string, string>} [options] The first is the default.
 * @property {string[]} [methods] Those that use it, if not all do.
 */

const SAMPLED = ["ogda_sampled"];
const GRADIENT = ["ogda", "ogda_plain", ...SAMPLED];

/** @type {Record<string, string>} */
const METHOD_NOTES = {
  ogda: "Optimistic gradient steps, then an exact polish. Needs no tuning.",
  ogda_plain: "The published algorithm to the letter. Slow to reach a small gap.",
  ogda_sampled: "Each player learns from sampled play alone. The gap stays noisy.",
  policy_iteration: "A classical baseline that solves every stage exactly.",
  value_iteration: "Shapley's baseline. Slow when the discount is near 1.",
};

/** @type {Setting[]} */
const COMMON = [
  { name: "method", label: "Method", options: METHODS },
  { name: "tolerance", label: "Tolerance", hint: "1e-6 of the payoff range" },
];

/** @type {Setting[]} */
const RARE = [
  { name: "relative_tolerance", label: "Share of the stakes", hint: "1e-6, or off" },
  { name: "max_iterations", label: "Most iterations", hint: "default" },
  { name: "time_limit_seconds", label: "Time limit (s)", hint: "default" },
  { name: "step_size", label: "Step size", hint: "auto", methods: GRADIENT },
  { name: "critic_rate", label: "Critic rate", hint: "auto", methods: GRADIENT },
  { name: "snapshot_every", label: "Snapshot every", hint: "geometric" },
  { name: "metrics_every", label: "Metrics every", hint: "auto" },
  { name: "polish", label: "Exact polish", options: { true: "On", false: "Off" }, methods: ["ogda"] },
  { name: "trajectory_length", label: "Trajectory length", hint: "default", methods: SAMPLED },
  { name: "exploration", label: "Exploration", hint: "default", methods: SAMPLED },
  { name: "unvisited", label: "Unvisited actions", options: { neutral: "Neutral", zero: "Zero" }, methods: SAMPLED },
  { name: "seed", label: "Seed", hint: "0", methods: SAMPLED },
];

/**
 * @param {Setting} setting
 * @param {string | null} given
 */
export function field({ name, label, hint, options }, given) {
  const choices = Object.entries(options ?? {}).map(([value, text]) =>
    h("option", { value, selected: value === given }, text),
  );
  const attributes = { name, "aria-label": label, "aria-describedby": `${name}-fault` };
  const control = options
    ? h("select", attributes, choices)
    : h("input", { ...attributes, placeholder: hint, value: given, autocomplete: "off", spellcheck: "false" });
  const fault = h("span", { class: "fault", id: `${name}-fault` });

  /** @param {string} message */
  function setFault(message) {
    fill(fault, message);
    control.ariaInvalid = message ? "true" : null;
  }
  control.addEventListener("input", () => setFault(""));
  return { control, setFault, element: h("label", { class: "field" }, label, control, fault) };
}

/** @param {URLSearchParams} params */
export function settingsForm(params) {
  const fields = [...COMMON, ...RARE].map((setting) => ({ ...setting, ...field(setting, params.get(setting.name)) }));
  const [method, tolerance, ...rare] = fields;
  const note = h("p", { class: "muted small" });
  const more = h(
    "details",
    { open: RARE.some(({ name }) => params.has(name)) },
    h("summary", {}, "More settings"),
    h(
      "div",
      { class: "fields" },
      rare.map(({ element }) => element),
    ),
  );

  /** The fields that the method uses, and that are not at their defaults. */
  function chosen() {
    const isSet = (/** @type {typeof method} */ { element, control, options }) =>
      !element.hidden && control.value.trim() !== Object.keys(options ?? { "": "" })[0];
    return fields.filter(isSet).map(({ name, control }) => [name, control.value.trim()]);
  }

  function fitToMethod() {
    fill(note, METHOD_NOTES[method.control.value]);
    for (const { element, methods } of fields) element.hidden = !(methods?.includes(method.control.value) ?? true);
  }

  function onchange() {
    fitToMethod();
    remember(Object.fromEntries([...fields.map(({ name }) => [name, null]), ...chosen()]));
  }

  fitToMethod();
  return {
    element: h("div", { class: "stack", onchange }, method.element, note, tolerance.element, more),
    values: () => Object.fromEntries(chosen()),

    /**
     * Gives whether every fault found its field.
     * @param {Fault[]} faults
     */
    showFaults(faults) {
      const faulty = fields.filter(({ name, setFault }) => {
        const message = faults.find(({ at }) => at === `settings.${name}`)?.message ?? "";
        setFault(message);
        return message !== "";
      });
      more.open ||= faulty.some((one) => rare.includes(one));
      faulty[0]?.control.focus();
      return faults.length > 0 && faulty.length === faults.length;
    },
  };
}
