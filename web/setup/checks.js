// What there is to do, and all that the service has to say of how it read the files.

import { button, html, part, sentence } from "../dom.js";
import { map } from "../map/map.js";
import { message } from "../messages.js";
import { change, state, watch } from "../state.js";
import { counted, kilometres, load, number } from "../units.js";
import { applyRemedy } from "./draft.js";

/** @import { Street } from "../types.js" */

/** @param {Street} street */
function wholeLoad({ demand, serve, passes = 1 }) {
  const amounts = typeof demand === "number" ? [demand] : Object.values(demand);
  return amounts.reduce((sum, amount) => sum + amount, 0) * passes * (serve === "both" ? 2 : 1);
}

/** @param {import("../map/network.js").Network} network */
function summaryText({ summary, instance, streets }) {
  const stops = instance.stops ? ` and ${counted(instance.stops.length, "stop")}` : "";
  const work = [...streets.values()].filter((street) => street.required && !street.unserved);
  const metres = work.reduce((sum, street) => sum + (street.length_m ?? 0), 0);
  const amount = instance.horizon ? 0 : work.reduce((sum, street) => sum + wholeLoad(street), 0);

  const sizes = [];
  if (metres) sizes.push(kilometres(metres));
  if (amount) sizes.push(`load ${load(amount)}`);
  const size = sizes.length ? ` (${sizes.join(", ")})` : "";
  return `${counted(summary.streets, "street")}${stops}, ${number(summary.tasks)} to serve${size}`;
}

/**
 * Says how much work is left out, with one reason, and offers to show where.
 * @param {HTMLElement} box
 * @param {import("../types.js").Unserved[]} unserved
 * @param {string} verb
 */
export function showUnserved(box, unserved, verb) {
  const open = unserved.filter(
    ({ street = "", stop }) => stop || !state.network?.streets.get(street)?.closed,
  );
  box.hidden = open.length === 0;
  if (open.length === 0) return;

  const show = () => {
    change({ selection: new Set(open.flatMap(({ street, stop }) => (stop || !street ? [] : [street]))) });
    map.showStreets(state.selection);
  };
  const things = open.some(({ stop }) => stop)
    ? `${open.length} of the streets and stops`
    : counted(open.length, "street");
  const first = open.find(({ street = "" }) => state.network?.streets.get(street)?.name) ?? open[0];
  const reason = state.network?.reasonFor(first) ?? first.reason;
  const example = open.length > 1 ? `For example, ${reason}` : sentence(reason);
  box.replaceChildren(
    html("strong", {}, `${things} ${verb}.`),
    ` ${example}. `,
    button("Show on the map", show),
  );
}

function draw() {
  const { network } = state;
  if (!network) return;

  part("summary").textContent = summaryText(network);
  showUnserved(part("impossible"), network.unserved, "cannot be served");

  // Those with a remedy come first, since they ask for a decision.
  const items = network.summary.warnings.map((text) => html("li", {}, ...message(text, applyRemedy)));
  const hasRemedy = (/** @type {Element} */ item) => Number(Boolean(item.querySelector("button")));
  items.sort((one, other) => hasRemedy(other) - hasRemedy(one));
  part("warnings").replaceChildren(...items);
}

watch(["network"], draw);
