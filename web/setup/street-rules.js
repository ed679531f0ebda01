// The rules on chosen streets: making them, and their list.

import { button, html, part, refill, sentence } from "../dom.js";
import { map } from "../map/map.js";
import { change, state, watch } from "../state.js";
import { windowText } from "../units.js";
import { edit } from "./draft.js";

/** @typedef {{ids?: string[], names?: string[]} & Record<string, any>} Rule */

/** @param {Rule} rule */
const fieldsOf = (rule) => Object.keys(rule).filter((key) => key !== "ids" && key !== "names");

/**
 * @param {Rule[]} rules
 * @param {Set<string>} ids
 * @param {(rule: Rule) => boolean} isAffected
 */
function without(rules, ids, isAffected) {
  const kept = rules.map((rule) =>
    isAffected(rule) ? { ...rule, ids: rule.ids?.filter((id) => !ids.has(id)) } : rule,
  );
  return kept.filter((rule) => rule.ids?.length || rule.names?.length);
}

/**
 * It replaces any earlier rule of its kind on these streets.
 * @param {Set<string>} ids
 * @param {Rule} rule
 */
export function addRule(ids, rule) {
  const isOfKind = (/** @type {Rule} */ other) => fieldsOf(other)[0] === fieldsOf(rule)[0];
  edit((settings) => {
    settings.street_rules = [
      ...without(settings.street_rules ?? [], ids, isOfKind),
      { ids: [...ids], ...rule },
    ];
  });
}

/** @param {Set<string>} ids */
export function clearRules(ids) {
  edit((settings) => (settings.street_rules = without(settings.street_rules ?? [], ids, () => true)));
}

/**
 * @param {string} key
 * @param {any} value
 */
function fieldText(key, value) {
  if (key === "closed") return value ? "closed" : "open";
  if (key === "required") return value ? "served" : "skipped";
  if (key === "windows") return value.map(windowText).join(", ");
  return `${key.replaceAll("_", " ")} ${JSON.stringify(value)}`;
}

function draw() {
  /** @type {Rule[]} */
  const rules = state.settings.street_rules ?? [];

  const items = rules.map((rule, index) => {
    const streets = rule.names?.join(", ") || state.network?.namesOf(rule.ids ?? []);
    const text = `${sentence(
      fieldsOf(rule)
        .map((key) => fieldText(key, rule[key]))
        .join(", "),
    )}: ${streets}`;
    const show = () => {
      change({ selection: new Set(rule.ids) });
      map.showStreets(state.selection);
    };

    const remove = () => edit((settings) => settings.street_rules.splice(index, 1));
    return html(
      "li",
      { class: "row spread" },
      button(text, show, { class: "quiet link" }),
      button("✕", remove, { class: "quiet", "aria-label": `Remove the rule ${text}` }),
    );
  });
  refill(part("street-rules"), items);
}

watch(["settings"], draw);
