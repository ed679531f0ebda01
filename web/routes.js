// A plan's routes: the day tabs, the table, and stepping through one of them.

import { colour, html, input, number, part, refill } from "./dom.js";
import { map } from "./map.js";
import { nameOf } from "./network.js";

/** @typedef {import("./api.js").Route} Route */

const UNSERVED_SHOWN = 200;

/** @type {import("./api.js").Plan | null} */
let plan = null;
/** @type {number | undefined} */
let day;
/** @type {number | null} */
let chosen = null;

/** @param {import("./api.js").Plan | null} next */
export function showPlan(next) {
  plan = next;
  const days = plan?.days ?? [];
  if (!days.some((known) => known.day === day)) day = (days.find(({ vehicles }) => vehicles) ?? days[0])?.day;
  const unserved = plan?.unserved ?? [];
  const [summary, list] = part("unserved").children;
  part("unserved").hidden = !unserved.length;
  summary.textContent = `Not served: ${unserved.length}`;
  list.replaceChildren(
    ...unserved.slice(0, UNSERVED_SHOWN).map((work) => html("li", {}, `${workName(work)}: ${work.reason}`)),
  );
  draw();
}

/** @param {{street?: string, stop?: string}} work */
function workName(work) {
  if (work.stop !== undefined) return `Stop ${work.stop}`;
  const street = map.scene?.network.streets.get(work.street ?? "");
  return street ? nameOf(street) : `Street ${work.street}`;
}

/** @param {number} seconds From midnight. Night work goes past 24:00. */
function clock(seconds) {
  const minutes = Math.floor(seconds / 60);
  return [Math.floor(minutes / 60), minutes % 60].map((part) => `${part}`.padStart(2, "0")).join(":");
}

/** @param {import("./api.js").Step} step */
function stepText(step) {
  const time = step.start_s === undefined ? "" : `${clock(step.start_s)} `;
  if (step.action === "break") return `${time}break`;
  if (step.action === "dump") return `${time}dump at ${step.at}`;
  if (step.action === "stop") return `${time}stop ${step.stop} at ${step.at}`;
  return `${time}${step.action} ${workName(step)}`;
}

/** @param {Route} route */
function routeText({ steps, vehicle_type, start_s, end_s }) {
  const parts = [`${steps.length} steps`];
  if (vehicle_type) parts.push(vehicle_type);
  if (start_s !== undefined && end_s !== undefined) parts.push(`${clock(start_s)} to ${clock(end_s)}`);
  return parts.join(", ");
}

/** @param {number | null} index */
function choose(index) {
  chosen = index;
  input("step").value = "0";
  draw();
}

function draw() {
  const routes = (plan?.routes ?? [])
    .map((route, index) => ({ route, index }))
    .filter(({ route }) => route.day === day);
  if (!routes.some(({ index }) => index === chosen)) chosen = null;
  map.update({ routes: plan && routes, chosen });
  drawTabs();
  const heaviest = Math.max(...routes.map(({ route }) => route.load));
  refill(
    part("routes"),
    routes.map(({ route, index }) => row(route, index, heaviest)),
  );
  part("stepper").hidden = chosen === null;
  part("legend").hidden = chosen !== null || !map.scene;
  drawStep(false);
}

function drawTabs() {
  const days = plan?.days ?? [];
  const tabs = days.map((entry, index) => {
    const isOpen = entry.day === day;
    const tab = html(
      "button",
      { role: "tab", "aria-selected": isOpen, tabindex: isOpen ? 0 : -1, "data-key": entry.day },
      `Day ${entry.day}`,
    );
    tab.onclick = () => {
      day = entry.day;
      draw();
    };
    tab.onkeydown = ({ key }) => {
      const next = tabs.at((index + (key === "ArrowLeft" ? -1 : 1)) % days.length);
      if (key !== "ArrowLeft" && key !== "ArrowRight") return;
      next?.focus();
      next?.click();
    };
    return tab;
  });
  part("days").hidden = !days.length;
  refill(part("days"), tabs);
}

/**
 * @param {Route} route
 * @param {number} index
 * @param {number} heaviest What a load is measured against where there is no capacity.
 */
function row(route, index, heaviest) {
  const { capacity = 0, max_route_cost } = map.scene?.network.limitsOf(route) ?? {};
  const room = typeof capacity === "number" ? capacity : Object.values(capacity).reduce((a, b) => a + b, 0);
  const count = (/** @type {string} */ action) => route.steps.filter((step) => step.action === action).length;
  /**
   * @param {number} value
   * @param {number} most
   */
  const bar = (value, most) =>
    html("td", {}, number(value), html("div", { class: "bar", "--share": `${(100 * value) / most || 0}%` }));
  const label = {
    class: "quiet swatch",
    "aria-label": `Route ${index + 1}`,
    "aria-pressed": index === chosen,
    "data-key": index,
  };
  const line = html(
    "tr",
    { "--colour": colour(index) },
    html("td", {}, html("button", label, `${index + 1}`), html("small", {}, route.vehicle_type ?? "")),
    html("td", {}, number(count("serve") + count("stop"))),
    bar(route.load, room ? room * Math.max(1, count("dump")) : heaviest),
    bar(route.cost, max_route_cost ?? plan?.makespan ?? 0),
  );
  line.onclick = () => choose(index === chosen ? null : index);
  return line;
}

/** @param {boolean} follows Whether the map may move to the step. */
function drawStep(follows) {
  const route = chosen === null ? null : plan?.routes[chosen];
  if (!route || chosen === null) return;
  const slider = Object.assign(input("step"), { max: `${route.steps.length}` });
  const position = slider.valueAsNumber;
  const name = `Route ${chosen + 1}`;
  const step = route.steps[position - 1];
  const text = step
    ? `${name}, step ${position} of ${slider.max}: ${stepText(step)}`
    : `${name}: ${routeText(route)}`;
  part("step-text").textContent = text;
  slider.setAttribute("aria-valuetext", text);
  map.showStep(position, follows && step && map.scene ? map.scene.network.lineAt(route, position - 1) : []);
}

map.onChoose = choose;
part("step-close").onclick = () => choose(null);
input("step").oninput = () => drawStep(true);
for (const [id, move] of Object.entries({ "step-back": -1, "step-on": 1 })) {
  part(id).onclick = () => {
    input("step").valueAsNumber += move;
    drawStep(true);
  };
}
