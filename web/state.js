// What the page is working on. Each part of the page draws itself from this, whenever what it watches changes.

/** @import { Inspection, Job, Pin, Plan, Point, Route, Settings } from "./types.js" */

export const state = {
  /** @type {import("./map/network.js").Network | null} The instance as it was last saved. */
  network: null,
  /** @type {Inspection | null} How its files are read. */
  reading: null,
  /** @type {string[]} The parts of the upload that it was made from. */
  files: [],
  /** @type {Settings} With the changes that are not saved yet. */
  settings: {},
  /** Rises when the form must be drawn again. Typing leaves it alone, so that no field is replaced under a finger. */
  formVersion: 0,

  /** @type {Job | null} */
  job: null,
  /** @type {Plan | null} */
  plan: null,
  /** The plan's place on a front. */
  point: 0,
  /** @type {number | undefined} */
  day: undefined,
  /** @type {number | null} The index of the route that is being looked at. */
  chosen: null,
  /** @type {Pin[]} */
  pins: [],
  /** @type {number[]} The numbers of the locked routes. */
  locks: [],

  /** @type {Set<string>} Ids of streets. */
  selection: new Set(),
  /** @type {Point[]} The corners of a district or a lasso that is being drawn. */
  sketch: [],
};

/** @typedef {typeof state} State */

/** @type {{keys: (keyof State)[], draw: () => void}[]} */
const watchers = [];

/**
 * @param {(keyof State)[]} keys
 * @param {() => void} draw
 */
export function watch(keys, draw) {
  watchers.push({ keys, draw });
}

/** @param {Partial<State>} changes */
export function change(changes) {
  Object.assign(state, changes);
  for (const { keys, draw } of watchers) {
    if (keys.some((key) => key in changes)) draw();
  }
}

/** @typedef {{route: Route, index: number, place: number}} Shown `place` is among the routes of its day. */

/**
 * The routes of the day that is shown, without those that have no work.
 * @returns {Shown[]}
 */
export function shownRoutes() {
  const all = (state.plan?.routes ?? []).map((route, index) => ({ route, index }));
  const ofDay = all.filter(({ route }) => route.day === state.day).map((each, place) => ({ ...each, place }));
  return ofDay.filter(({ route }) => route.steps.length > 0);
}

/** Whether the set-up has changed since the routes were made. */
export function isPlanOutdated() {
  const { job, network } = state;
  return Boolean(job && network && job.instance_id !== network.summary.id);
}
