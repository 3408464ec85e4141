// The form for a job's settings. The server judges the values, and its faults are shown beside their fields.

import { fill, h } from "../common/dom.js";
import { title } from "../common/format.js";
import { OFFER } from "../common/offer.js";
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

/** @type {Record<string, string>} */
const SWITCH = { true: "On", false: "Off" };
/** How many settings stand outside "More settings". */
const COMMON = 2;

/** @type {Setting[]} */
const SETTINGS = OFFER.settings.map(({ name, label, default: hint, choices, methods }) => {
  const defaultFirst = [hint, ...choices.filter((choice) => choice !== hint)];
  const options = Object.fromEntries(defaultFirst.map((choice) => [choice, SWITCH[choice] ?? title(choice)]));
  return { name, label, hint, ...(choices.length > 0 && { options }), ...(methods.length > 0 && { methods }) };
});
SETTINGS.push({ name: "initial", label: "First policies", options: { uniform: "Uniform", random: "Random" } });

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
  const fields = SETTINGS.map((setting) => ({ ...setting, ...field(setting, params.get(setting.name)) }));
  const [method, tolerance, ...rare] = fields;
  const note = h("p", { class: "muted small" });
  const more = h(
    "details",
    { open: SETTINGS.slice(COMMON).some(({ name }) => params.has(name)) },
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
    const offered = OFFER.methods.find(({ name }) => name === method.control.value);
    const isRandom = fields.some(({ name, control }) => name === "initial" && control.value === "random");
    fill(note, offered?.description);
    for (const { name, element, control, methods } of fields) {
      element.hidden = !(methods?.includes(method.control.value) ?? true) && !(name === "seed" && isRandom);
      if (name === "exploration") control.setAttribute("placeholder", String(offered?.exploration));
    }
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
