// Stepping through the chosen route.

import { input, part } from "../dom.js";
import { map } from "../map/map.js";
import { nameOf } from "../map/network.js";
import { change, state, watch } from "../state.js";
import { clock } from "../units.js";

/** @import { Route, Step } from "../types.js" */

const slider = input("step");

/** @type {number | null} The route that the slider's position belongs to. */
let stepped = null;

/** @param {Step} step */
function stepText({ action, start_s, street = "", stop, at = "" }) {
  const { network } = state;
  const time = start_s === undefined ? "" : `${clock(start_s)} `;
  if (action === "break") return `${time}break`;
  if (action === "dump") return `${time}unload at the tip, ${network?.placeName(at)}`;
  if (action === "stop") return `${time}stop ${stop}`;

  const known = network?.streets.get(street);
  return `${time}${action} ${known ? nameOf(known) : street}`;
}

/** @param {Route} route */
function routeText({ steps, vehicle_type, start_s, end_s }) {
  const parts = [`${steps.length} steps`];
  if (vehicle_type) parts.push(vehicle_type);
  if (start_s !== undefined && end_s !== undefined) parts.push(`${clock(start_s)} to ${clock(end_s)}`);
  return parts.join(", ");
}

/** @param {boolean} follows Whether the map may move to the step. */
function draw(follows) {
  const { plan, chosen, network } = state;
  const route = plan?.routes[chosen ?? -1];
  part("stepper").hidden = !route;
  if (chosen !== stepped) slider.value = "0";
  stepped = chosen;
  if (!route || chosen === null) return map.showStep([], false);

  slider.max = `${route.steps.length}`;
  const position = slider.valueAsNumber;
  const step = route.steps[position - 1];
  const name = `Route ${chosen + 1}`;
  const text = step
    ? `${name}, step ${position} of ${slider.max}: ${stepText(step)}`
    : `${name}: ${routeText(route)}`;

  part("step-text").textContent = text;
  slider.setAttribute("aria-valuetext", text);
  map.showStep(step && network ? network.lineAt(route, position - 1) : [], follows);
}

watch(["plan", "chosen"], () => draw(false));
part("step-close").onclick = () => change({ chosen: null });
slider.oninput = () => draw(true);
for (const [id, move] of Object.entries({ "step-back": -1, "step-on": 1 })) {
  part(id).onclick = () => {
    slider.valueAsNumber += move;
    draw(true);
  };
}
