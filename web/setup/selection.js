// Selecting streets, and what can be done with them before a plan is made.

import { part } from "../dom.js";
import { dropTool, toggleTool } from "../map/tools.js";
import { change, state, watch } from "../state.js";
import { counted } from "../units.js";
import { clockInput, numberInput, windowOf } from "./fields.js";
import { addRule, clearRules } from "./street-rules.js";

const HOUR = 3600;

/** A school street is best left until the children are in. */
const times = [9 * HOUR, 14 * HOUR];
let priority = 1;

const timeFields = ["Window opens", "Window closes"].map((label, end) =>
  clockInput(label, times[end], (time) => {
    if (time === undefined) throw new Error("Write a clock time, such as 09:00.");
    times[end] = time;
  }),
);
const priorityField = numberInput("Priority", priority, (value) => (priority = value ?? 1), {
  isWhole: true,
  most: 100,
});

/** @param {import("./street-rules.js").Rule} rule */
function apply(rule) {
  addRule(state.selection, rule);
  finish();
}

export function finish() {
  dropTool();
  change({ selection: new Set() });
}

/**
 * @param {import("../types.js").Point} _
 * @param {string | undefined} street
 */
function toggleStreet(_, street) {
  if (street === undefined) return;
  const selection = new Set(state.selection);
  if (!selection.delete(street)) selection.add(street);
  change({ selection });
}

/** @param {import("../types.js").Point[]} ring */
function addWithin(ring) {
  change({ selection: new Set([...state.selection, ...(state.network?.streetsWithin(ring) ?? [])]) });
}

function draw() {
  const { selection, network } = state;
  part("selection").hidden = selection.size === 0;
  if (!network || selection.size === 0) return;

  const streets = [...selection].flatMap((id) => network.streets.get(id) ?? []);
  part("selection-text").textContent = `${counted(selection.size, "street")}: ${network.namesOf(selection)}`;
  part("close-streets").hidden = streets.every((street) => street.closed);
  part("open-streets").hidden = !streets.some((street) => street.closed);
  part("skip-streets").hidden = !streets.some((street) => street.required);
  part("serve-streets").hidden = streets.every((street) => street.required);
  part("window-fields").hidden = !network.hasTimes;
}

watch(["selection", "network"], draw);
part("window-fields").prepend(...timeFields);
part("priority-fields").prepend(priorityField);

part("select").onclick = () =>
  toggleTool(part("select"), {
    hint: "Click streets to select them, and again to let them go.",
    click: toggleStreet,
  });
part("lasso").onclick = () =>
  toggleTool(part("lasso"), {
    hint: "Drag a loop round the streets to select.",
    click: toggleStreet,
    lasso: addWithin,
  });

part("close-streets").onclick = () => apply({ closed: true });
part("open-streets").onclick = () => apply({ closed: false });
part("skip-streets").onclick = () => apply({ required: false });
part("serve-streets").onclick = () => apply({ required: true });
part("set-window").onclick = () => {
  if (timeFields.every((field) => field.reportValidity())) apply({ windows: [windowOf(times[0], times[1])] });
};
part("set-priority").onclick = () => {
  if (priorityField.reportValidity()) apply({ priority });
};
part("clear-rules").onclick = () => {
  clearRules(state.selection);
  finish();
};
part("deselect").onclick = finish;
