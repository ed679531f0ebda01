// The fleet as rows of a table. A row has all that holds for one kind of vehicle, whether the kind or the whole
// fleet says so.

import { state } from "../state.js";
import { edit } from "./draft.js";

/** @import { Fleet, Vehicle } from "../types.js" */

/** What a row takes over from the fleet. */
const INHERITED = /** @type {const} */ ([
  "capacity",
  "max_route_cost",
  "shift",
  "break",
  "fixed_cost",
  "weight_t",
  "height_m",
  "width_m",
]);

/** @returns {Fleet} */
function presentFleet() {
  const entries = Object.entries({ ...state.network?.instance.fleet, ...state.settings.fleet });
  return structuredClone(Object.fromEntries(entries.filter(([, value]) => value !== null)));
}

/** @returns {Vehicle[]} */
export function vehicleRows() {
  const fleet = presentFleet();
  const inherited = Object.fromEntries(INHERITED.map((key) => [key, fleet[key]]));
  if (!fleet.types) return [{ ...inherited, vehicles: fleet.vehicles }];
  return fleet.types.map((type) => ({ ...structuredClone(inherited), ...type }));
}

/** The limit on all kinds together, which only a fleet with kinds has. */
export function totalLimit() {
  const { types, vehicles } = presentFleet();
  return types ? vehicles : undefined;
}

/**
 * @param {(rows: Vehicle[]) => unknown} alter
 * @param {{redraws?: boolean}} [options]
 */
export function editVehicles(alter, options) {
  const rows = vehicleRows();
  alter(rows);

  // The settings are merged with the file's fleet field by field, so what is to go must be null.
  const isPlain = rows.length === 1 && rows[0].id === undefined && rows[0].depot === undefined;
  const shared = Object.fromEntries(INHERITED.map((key) => [key, (isPlain ? rows[0][key] : null) ?? null]));
  const vehicles = (isPlain ? rows[0].vehicles : totalLimit()) ?? null;
  if (!isPlain) {
    for (const row of rows) row.id ??= unusedName(rows);
  }

  // A field that is `undefined` would hide the one that a row inherits.
  const types = isPlain ? null : JSON.parse(JSON.stringify(rows));
  edit((settings) => (settings.fleet = { ...settings.fleet, ...shared, vehicles, types }), options);
}

/** @param {Vehicle[]} rows */
function unusedName(rows) {
  let number = 1;
  while (rows.some(({ id }) => id === `Truck ${number}`)) number++;
  return `Truck ${number}`;
}
