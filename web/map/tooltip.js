// What the map says of the street under the pointer.

import { part } from "../dom.js";
import { shownRoutes, state } from "../state.js";
import { load, number, windowText } from "../units.js";
import { nameOf } from "./network.js";

/** @import { Point, Street } from "../types.js" */

const WIDTH = 240;

/** @param {string | undefined} id */
export function routesServing(id) {
  return shownRoutes().filter(({ route }) =>
    route.steps.some((step) => step.street === id && step.action === "serve"),
  );
}

/** @param {Street["demand"]} demand One amount, one a day, or one a compartment. */
function demandText(demand) {
  if (typeof demand === "number") return load(demand);
  if (Array.isArray(demand)) return demand.map(load).join(", ");
  return Object.entries(demand)
    .map(([name, amount]) => `${name} ${load(amount)}`)
    .join(", ");
}

/** @param {import("./network.js").Drawn} street */
function describe(street) {
  const facts = [street.required ? `Load ${demandText(street.demand)}` : "Needs no service"];
  facts.push(
    street.length_m === undefined
      ? `cost ${number(street.cost)}`
      : `${number(Math.round(street.length_m))} m`,
  );
  if (street.serve === "both") facts.push("each side apart");
  if (street.one_way) facts.push("one-way");
  if (street.closed) facts.push("closed");
  if (street.windows) facts.push(street.windows.map(windowText).join(", "));
  if (street.priority) facts.push(`priority ${street.priority}`);

  const lines = [nameOf(street), facts.join(" · ")];
  const servers = routesServing(street.id).map(({ index }) => `route ${index + 1}`);
  const leftOut = (state.plan ?? state.network)?.unserved.find((work) => work.street === street.id);
  if (servers.length) lines.push(`Served by ${servers.join(", ")}`);
  else if (leftOut) lines.push(`Not served: ${state.network?.reasonFor(leftOut)}`);
  return lines.join("\n");
}

/**
 * @param {import("./network.js").Drawn | null | undefined} street
 * @param {Point} pixel
 */
export function showTooltip(street, [x, y] = [0, 0]) {
  const tooltip = part("tooltip");
  tooltip.hidden = !street;
  if (!street) return;

  tooltip.textContent = describe(street);
  tooltip.style.left = `${Math.max(0, Math.min(x + 14, part("map").clientWidth - WIDTH))}px`;
  tooltip.style.top = `${Math.max(0, y - tooltip.offsetHeight - 10)}px`;
}
