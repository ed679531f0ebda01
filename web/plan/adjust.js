// Changing a plan by hand: moves, pins and locks. A move is a quick job that starts from the plan, so its
// result keeps every rule, and can be opened, printed and undone like any other.

import { find, html, part } from "../dom.js";
import { showError } from "../messages.js";
import { finish } from "../setup/selection.js";
import { solve } from "../setup/solve.js";
import { change, isPlanOutdated, shownRoutes, state, watch } from "../state.js";
import { remember } from "../undo.js";
import { counted } from "../units.js";

/** @import { Pin, Plan, Spec } from "../types.js" */

const MOVE_SECONDS = 2;

const target = find("move-target", HTMLSelectElement);

/**
 * The fields of a job that leaves each street on its route, unless a rule forces it off.
 * @param {Plan} plan
 * @returns {Spec}
 */
export function leavingAsIs(plan) {
  // No detour to one street costs more than the dearest route.
  return {
    keep: plan.makespan || true,
    algorithm: "auto",
    objective: "cost",
    compact: undefined,
    balance: undefined,
  };
}

/** The plan that is shown. The id of a job stands for the cheapest plan of its front. */
const startFrom = () => (state.point ? { plan: state.plan ?? {} } : { job_id: state.job?.id });

/** @param {{pins: Pin[], locks: number[]}} next */
function hold(next) {
  const { pins, locks } = state;
  remember(() => change({ pins, locks }));
  change(next);
}

/** @param {number} number */
export function toggleLock(number) {
  const others = state.locks.filter((each) => each !== number);
  hold({ pins: state.pins, locks: others.length < state.locks.length ? others : [...others, number] });
}

/** A pin for each selected street on each route of this day that serves it. */
function selectedServices() {
  /** @type {Pin[]} */
  const services = [];
  for (const { route, index } of shownRoutes()) {
    const served = new Set(
      route.steps.filter(({ action }) => action === "serve").map(({ street = "" }) => street),
    );
    for (const street of served) {
      if (state.selection.has(street)) services.push({ street, route: index + 1 });
    }
  }
  return services;
}

/** The pins that are not on the selected streets on this day. */
function otherPins() {
  const isOnThisDay = (/** @type {number} */ number) => state.plan?.routes[number - 1]?.day === state.day;
  return state.pins.filter(({ street, route }) => !state.selection.has(street) || !isOnThisDay(route));
}

/**
 * A locked route needs no pins, and a street that is no longer to be served can have none.
 * @param {Pin[]} pins
 */
function validPins(pins) {
  return pins.filter(({ street, route }) => {
    const known = state.network?.streets.get(street);
    return !state.locks.includes(route) && (!known || (known.required && !known.unserved));
  });
}

function pin() {
  // A street whose sides are on two routes is pinned to the first.
  const services = new Map(
    selectedServices()
      .reverse()
      .map((service) => [service.street, service]),
  );
  hold({ pins: [...otherPins(), ...services.values()], locks: state.locks });
  finish();
}

function move() {
  const { plan, locks } = state;
  const route = Number(target.value);
  const services = selectedServices();
  const locked = [route, ...services.map((service) => service.route)].find((number) =>
    locks.includes(number),
  );
  if (locked)
    return showError(
      "The streets were not moved",
      `route ${locked} is locked. Unlock it in the table of routes.`,
    );
  if (!plan) return;

  const moved = [...new Set(services.map(({ street }) => street))].map((street) => ({ street, route }));
  const pins = validPins([...otherPins(), ...moved]);

  // Routes that have no part in the move stay as they are, unless the set-up has changed under them.
  const involved = new Set([...services, ...pins].map((each) => each.route));
  const numbers = plan.routes.flatMap(({ steps }, index) => (steps.length ? [index + 1] : []));
  const locked_routes = isPlanOutdated() ? locks : numbers.filter((number) => !involved.has(number));

  const labels = {
    change: `${counted(moved.length, "street")} moved to route ${route}`,
    locks: locks.join(" "),
  };
  solve({
    ...leavingAsIs(plan),
    start_from: startFrom(),
    pins,
    locked_routes,
    time_limit_s: MOVE_SECONDS,
    labels,
  });
}

function solveAgain() {
  const isFront = state.job?.spec.objective === "cost_and_makespan";
  const wishes = { keep: true, pins: validPins(state.pins), locked_routes: state.locks };
  const labels = { change: "Solved again" };
  solve({
    start_from: startFrom(),
    ...wishes,
    algorithm: "auto",
    labels,
    ...(isFront && { objective: "cost" }),
  });
}

function adoptJob() {
  const { pins = [], locked_routes = [], labels } = state.job?.spec ?? {};
  // A move locks more routes than the user has.
  const locks = labels?.locks?.split(" ").filter(Boolean).map(Number) ?? locked_routes;
  change({ pins, locks });
}

function drawActions() {
  const services = selectedServices();
  part("plan-actions").hidden = services.length === 0;
  part("unpin").hidden = otherPins().length === state.pins.length;

  const others = shownRoutes().filter(({ index }) => services.some(({ route }) => route !== index + 1));
  const numbers = others.map(({ index }) => `${index + 1}`);
  // New plans keep arriving while the list may be open.
  if (String(numbers) !== String([...target.options].map((option) => option.value))) {
    target.replaceChildren(...numbers.map((value) => html("option", { value }, `Route ${value}`)));
  }
  target.hidden = part("move").hidden = numbers.length === 0;
}

function drawHolds() {
  const holds = [];
  if (state.pins.length) holds.push(counted(state.pins.length, "pinned street"));
  if (state.locks.length) holds.push(counted(state.locks.length, "locked route"));

  part("holds").textContent = holds.length
    ? `Held: ${holds.join(" and ")}.`
    : "Select streets on the map to move or pin them.";
  part("solve-again").hidden = !state.plan;
}

watch(["job"], adoptJob);
watch(["selection", "plan", "day", "pins"], drawActions);
watch(["plan", "pins", "locks"], drawHolds);
part("pin").onclick = pin;
part("unpin").onclick = () => {
  hold({ pins: otherPins(), locks: state.locks });
  finish();
};
part("move").onclick = move;
part("solve-again").onclick = solveAgain;
