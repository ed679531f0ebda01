// The tabs of a plan's days, and the table of its routes.

import { colour } from "../colours.js";
import { button, html, part, refill } from "../dom.js";
import { map } from "../map/map.js";
import { change, shownRoutes, state, watch } from "../state.js";
import { hours, kilometres, load, number } from "../units.js";
import { toggleLock } from "./adjust.js";
import { countSteps, durationOf } from "./totals.js";

/** @import { Route } from "../types.js" */

/** @param {number} index */
export function toggleRoute(index) {
  const chosen = index === state.chosen ? null : index;
  change({ chosen });

  const steps = state.plan?.routes[index].steps ?? [];
  if (chosen === null) map.showAll();
  else map.showStreets(steps.flatMap(({ street }) => street ?? []));
}

function drawTabs() {
  const days = state.plan?.days ?? [];
  const tabs = days.map(({ day }, index) => {
    const isOpen = day === state.day;
    const attributes = { role: "tab", "aria-selected": isOpen, tabindex: isOpen ? 0 : -1, "data-key": day };
    const tab = button(`Day ${day}`, () => change({ day, chosen: null }), attributes);

    tab.onkeydown = ({ key }) => {
      if (key !== "ArrowLeft" && key !== "ArrowRight") return;
      const next = tabs.at((index + (key === "ArrowLeft" ? -1 : 1)) % days.length);
      next?.focus();
      next?.click();
    };
    return tab;
  });
  part("days").hidden = days.length === 0;
  refill(part("days"), tabs);
}

/**
 * @param {string} text
 * @param {number} share
 */
const barCell = (text, share) =>
  html("td", {}, text, html("div", { class: "bar", "--share": `${100 * share || 0}%` }));

/**
 * The table's columns. A bar is measured against the vehicle's limit, or else against the day's largest.
 * @param {Route[]} routes
 * @returns {{heading: string, cell: (route: Route) => HTMLElement}[]}
 */
function columns(routes) {
  /** @param {(route: Route) => number | undefined} measure */
  const largest = (measure) => routes.reduce((most, route) => Math.max(most, measure(route) ?? 0), 0);
  const heaviest = largest((route) => route.load);
  const longest = largest(durationOf);
  const dearest = largest((route) => route.cost);

  /** @param {Route} route */
  const loadCell = (route) => {
    const { capacity = 0 } = state.network?.vehicleOf(route) ?? {};
    const room =
      typeof capacity === "number" ? capacity : Object.values(capacity).reduce((sum, each) => sum + each, 0);
    return barCell(
      load(route.load),
      route.load / (room * Math.max(1, countSteps(route, "dump")) || heaviest),
    );
  };
  /** @param {Route} route */
  const costCell = (route) =>
    barCell(number(route.cost), route.cost / (state.network?.vehicleOf(route).max_route_cost ?? dearest));
  /** @param {Route} route */
  const hoursCell = (route) => barCell(hours(durationOf(route) ?? 0), (durationOf(route) ?? 0) / longest);
  /** @param {(route: Route) => string} text */
  const plain = (text) => (/** @type {Route} */ route) => html("td", {}, text(route));

  const all = [];
  if (routes[0]?.length_m === undefined) {
    all.push({
      heading: "Streets",
      cell: plain((route) => number(countSteps(route, "serve") + countSteps(route, "stop"))),
    });
  } else {
    all.push({ heading: "Distance", cell: plain((route) => kilometres(route.length_m ?? 0)) });
  }
  all.push(longest ? { heading: "Hours", cell: hoursCell } : { heading: "Cost", cell: costCell });
  all.push({ heading: "Load", cell: loadCell });
  if (state.network?.tips().length)
    all.push({ heading: "Tip trips", cell: plain((route) => `${countSteps(route, "dump")}`) });
  return all;
}

function drawTable() {
  const shown = shownRoutes();
  const all = columns(shown.map(({ route }) => route));
  part("route-headings").replaceChildren(
    ...["Route", ...all.map(({ heading }) => heading), "Lock"].map((text) => html("th", {}, text)),
  );

  const rows = shown.map(({ route, index, place }) => {
    const attributes = {
      class: "quiet swatch",
      "aria-label": `Route ${index + 1}`,
      "aria-pressed": index === state.chosen,
      "data-key": index,
    };
    const name = html(
      "td",
      {},
      html("button", attributes, `${index + 1}`),
      html("small", {}, route.vehicle_type ?? ""),
    );

    const lock = html("input", {
      type: "checkbox",
      "aria-label": `Lock number ${index + 1}`,
      "data-key": `lock ${index}`,
    });
    lock.checked = state.locks.includes(index + 1);

    const row = html(
      "tr",
      { "--colour": colour(place) },
      name,
      ...all.map(({ cell }) => cell(route)),
      html("td", {}, lock),
    );
    row.onclick = ({ target }) => (target === lock ? toggleLock(index + 1) : toggleRoute(index));
    return row;
  });
  refill(part("routes"), rows);
}

watch(["plan", "day"], drawTabs);
watch(["plan", "day", "chosen", "locks"], drawTable);
