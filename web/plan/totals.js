// What is counted of a route or a plan.

/** @import { Plan, Route } from "../types.js" */

/**
 * @param {Route} route
 * @param {string} action
 */
export const countSteps = (route, action) => route.steps.filter((step) => step.action === action).length;

/**
 * In seconds; `undefined` without times.
 * @param {Route} route
 */
export const durationOf = ({ start_s, end_s }) =>
  start_s === undefined || end_s === undefined ? undefined : end_s - start_s;

/**
 * Of all routes together; `undefined` without times.
 * @param {Plan} plan
 */
export function totalDuration({ routes }) {
  const durations = routes.flatMap((route) => durationOf(route) ?? []);
  return durations.length ? durations.reduce((sum, seconds) => sum + seconds, 0) : undefined;
}

/**
 * The seconds of that which routes spend waiting for windows.
 * @param {Plan} plan
 */
export const totalWaiting = ({ routes }) => routes.reduce((sum, route) => sum + (route.waiting_s ?? 0), 0);

/**
 * Whether the cost is no more than the distance under another name.
 * @param {Plan} plan
 */
export const costsMetres = ({ cost, length_m }) => length_m !== undefined && Math.abs(cost - length_m) < 1;
