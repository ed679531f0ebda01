// Inputs that know their unit. They are text, since a number input silently drops a decimal comma.

import { html } from "../dom.js";
import { clock, readClock, readNumber } from "../units.js";

/** @typedef {(value: number | undefined) => unknown} Take Gets `undefined` for a blank. */

/**
 * @param {string} label
 * @param {string} text
 * @param {string} placeholder
 * @param {(text: string, field: HTMLInputElement) => unknown} take May throw an error that says what to type.
 */
export function textInput(label, text, placeholder, take) {
  const field = html("input", { "aria-label": label, "data-key": label, placeholder, autocomplete: "off" });
  field.value = text;

  field.oninput = () => field.setCustomValidity("");
  field.onchange = () => {
    try {
      take(field.value.trim(), field);
    } catch (error) {
      field.setCustomValidity(error instanceof Error ? error.message : "");
      field.reportValidity();
    }
  };
  return field;
}

/**
 * @param {string} label
 * @param {number | undefined | null} value In the API's unit.
 * @param {Take} take
 * @param {{unit?: number, placeholder?: string, least?: number, most?: number, isWhole?: boolean}} options
 *   `unit` is the size of what is typed, in the API's unit. `least` and `most` are as typed.
 */
export function numberInput(
  label,
  value,
  take,
  { unit = 1, placeholder = "", least = 1e-6, most = 1e9, isWhole } = {},
) {
  const rounded = (/** @type {number} */ exact) => Number(exact.toPrecision(9));
  const text = typeof value === "number" ? `${rounded(value / unit)}` : "";

  const field = textInput(label, text, placeholder, (typed) => {
    if (!typed) return take(undefined);

    const number = readNumber(typed);
    if (isWhole && !Number.isInteger(number)) throw new Error("Write a whole number.");
    if (number < least)
      throw new Error(number === 0 ? "Write more than 0, or nothing." : `Write at least ${least}.`);
    if (number > most) throw new Error(`Write at most ${most}. Is the unit right?`);
    take(rounded(number * unit));
  });
  field.inputMode = "decimal";
  return field;
}

/**
 * @param {string} label
 * @param {number | undefined} seconds
 * @param {Take} take
 */
export function clockInput(label, seconds, take) {
  return textInput(label, seconds === undefined ? "" : clock(seconds), "--:--", (typed, field) => {
    const time = typed ? readClock(typed) : undefined;
    if (time !== undefined) field.value = clock(time);
    take(time);
  });
}

/**
 * A window that closes before it opens runs past midnight.
 * @param {number} opens
 * @param {number} closes
 * @returns {[number, number]}
 */
export const windowOf = (opens, closes) => [opens, closes < opens ? closes + 24 * 3600 : closes];

/**
 * @param {string} label
 * @param {Record<string, string> | [string, string][]} choices The text for each value.
 * @param {string} value
 * @param {(value: string) => unknown} take
 */
export function choice(label, choices, value, take) {
  const entries = Array.isArray(choices) ? choices : Object.entries(choices);
  const options = entries.map(([key, text]) => html("option", { value: key }, text));

  const field = html("select", { "aria-label": label, "data-key": label }, ...options);
  field.value = value;
  field.onchange = () => take(field.value);
  return field;
}

/**
 * @param {string} label
 * @param {boolean} isOn
 * @param {(isOn: boolean) => unknown} take
 */
export function toggle(label, isOn, take) {
  const box = html("input", { type: "checkbox", "data-key": label });
  box.checked = isOn;
  box.onchange = () => take(box.checked);
  return html("label", { class: "check" }, box, label);
}

/**
 * Shows a field's label above it.
 * @param {HTMLElement} field
 * @param {string} [text] In place of the label, where that is long because it names a row.
 */
export const labelled = (field, text) =>
  html("label", {}, text ?? field.getAttribute("aria-label") ?? "", field);

/**
 * Hands over each file that is chosen, also the same one again once it is mended.
 * @param {HTMLInputElement} field
 * @param {(file: File) => unknown} take
 */
export function onFile(field, take) {
  field.onchange = () => {
    const file = field.files?.[0];
    if (file) take(file);
    field.value = "";
  };
}
