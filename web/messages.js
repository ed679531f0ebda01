// The service's warnings and faults, in a planner's words and with their remedies as buttons.

import { Refusal } from "./api.js";
import { button, html, part, sentence } from "./dom.js";

/** @import { Fault, Settings } from "./types.js" */
/** @typedef {(settings: Settings) => unknown} Remedy Lays settings over the present ones. */

/** A file with a fault on every line would bury the page. */
const FAULTS_SHOWN = 8;
/** A longer message is a list of ids, which is folded away. */
const LONGEST_MESSAGE = 260;

/** A message that settings would mend ends in this way. */
const OFFER = /^(?:(.*); )?(?:to ([^;]*?), |([^;]*), or )?give the settings (\{.*\})$/s;
/** Clauses that tell a program which setting to write. The form has a field for each. */
const FOR_PROGRAMS =
  /; (\S+ changes (it|them|that)|for seconds, set cost to "time"|inspecting lists them all|plans list them under unserved)/g;

/** The form's own remedy for a fleet that cannot do the work. */
export const TOO_SMALL = "Add vehicles, hours or a tip, or tick “Leave work out if the fleet is too small”.";

/** @param {string} json */
function parsed(json) {
  try {
    return JSON.parse(json);
  } catch {
    return null;
  }
}

/**
 * @param {string} text
 * @param {Remedy} [apply]
 * @returns {(Node | string)[]}
 */
export function message(text, apply) {
  const [, finding = "", purpose, alternative, json] = text.match(OFFER) ?? [];
  const settings = apply && json ? parsed(json) : null;
  const kept = settings ? [finding, alternative].filter(Boolean).join("; ") : text;
  const plain = sentence(kept.replace(FOR_PROGRAMS, ""));

  /** @type {(Node | string)[]} */
  const parts = [`${plain}.`];
  if (plain.length > LONGEST_MESSAGE) {
    const cut = plain.slice(0, LONGEST_MESSAGE).lastIndexOf(": ") + 1 || LONGEST_MESSAGE;
    parts[0] = html("details", {}, html("summary", {}, plain.slice(0, cut)), plain.slice(cut));
  }
  if (apply && settings)
    parts.push(
      " ",
      button(sentence(purpose ?? "apply the remedy"), () => apply(settings)),
    );
  return parts;
}

/**
 * @param {Fault[]} faults
 * @param {Remedy} [apply]
 */
export function faultLines(faults, apply) {
  const lines = faults.slice(0, FAULTS_SHOWN).map(({ code, line, pointer, cause, remedy }) => {
    if (code === "fleet_too_small") return html("p", {}, `${sentence(cause)}. ${TOO_SMALL}`);

    const feature = pointer?.match(/\/features\/(\d+)/);
    let place = "";
    if (line) place = `Line ${line}: `;
    else if (feature) place = `Feature ${Number(feature[1]) + 1}: `;
    else if (pointer) place = `${sentence(pointer.slice(1).split("/").map(placeName).join(", "))}: `;
    return html("p", {}, `${sentence(place + cause)}. `, ...message(remedy, apply));
  });

  if (faults.length > FAULTS_SHOWN) lines.push(html("p", {}, `And ${faults.length - FAULTS_SHOWN} more.`));
  return lines;
}

/** @param {string} key A part of a JSON pointer, whose indices count from 0. */
const placeName = (key) => (/^\d+$/.test(key) ? `number ${Number(key) + 1}` : key.replaceAll("_", " "));

/**
 * @param {string} heading
 * @param {unknown} error
 * @param {Remedy} [apply]
 */
export function showError(heading, error, apply) {
  if (error instanceof DOMException && error.name === "AbortError") return;

  const text = error instanceof Error ? error.message : String(error);
  const lines = error instanceof Refusal ? faultLines(error.faults, apply) : [html("p", {}, sentence(text))];
  part("error-text").replaceChildren(html("strong", {}, heading), ...lines);
  part("error").hidden = false;
  part("error").scrollIntoView({ block: "nearest" });
}

export function hideError() {
  part("error").hidden = true;
}

/**
 * Does what the user asked for, says so meanwhile, and shows why if it fails.
 * @param {string} doing
 * @param {string} failure
 * @param {() => Promise<unknown>} work
 */
export async function attempt(doing, failure, work) {
  const busy = Object.assign(part("busy"), { textContent: doing, hidden: false });
  hideError();
  await work().catch((error) => showError(failure, error));
  if (busy.textContent === doing) busy.hidden = true;
}

part("dismiss").onclick = hideError;
