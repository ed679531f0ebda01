// Each route's day on one clock: serving, driving, the tip, the break and waiting.

import { colour } from "../colours.js";
import { find, part, svg } from "../dom.js";
import { shownRoutes, state, watch } from "../state.js";
import { clock } from "../units.js";
import { toggleRoute } from "./routes.js";

/** @import { Route, Step } from "../types.js" */
/** @typedef {{kind: string, start: number, end: number}} Span */

const WIDTH = 320;
const LEFT = 20;
const RIGHT = 16;
const AXIS = 14;
const ROW = 15;
/** Minutes between the marks of the axis. The first that gives few enough is taken. */
const MARK_MINUTES = [5, 15, 30, 60, 120, 240, 720, 1440];
const MOST_MARKS = 6;
/** A shorter gap before a step is a turn, and not a wait. */
const SHORTEST_WAIT_S = 90;

/** @type {Record<string, string>} */
const NAMES = { serve: "Serving", drive: "Driving", dump: "At the tip", break: "Break", wait: "Waiting" };

const chart = find("timeline", SVGSVGElement);

/**
 * @param {Step} step
 * @param {Route} route
 * @param {Map<string, number>} halts The seconds at each tip and stop.
 */
function secondsFor(step, route, halts) {
  if (step.action === "break") return route.break ? route.break.end_s - route.break.start_s : 0;

  const street = state.network?.streets.get(step.street ?? "");
  if (!street) return halts.get(`${step.action} ${step.stop ?? step.at}`) ?? 0;

  const driving = (step.from === street.from ? undefined : street.reverse_time_s) ?? street.time_s ?? 0;
  return step.action === "serve" ? (street.service_time_s ?? driving) : driving;
}

/**
 * @param {Route} route
 * @param {Map<string, number>} halts
 * @param {number} finest Driving for fewer seconds would not be seen, and joins the span before it.
 */
function spans(route, halts, finest) {
  /** @type {Span[]} */
  const all = [];
  let now = route.start_s ?? 0;

  for (const step of route.steps) {
    const start = step.start_s ?? now;
    if (start - now >= SHORTEST_WAIT_S) all.push({ kind: "wait", start: now, end: start });
    now = start + secondsFor(step, route, halts);

    const kind = step.action === "stop" ? "serve" : step.action;
    const last = all.at(-1);
    if (
      kind === "serve" &&
      last?.kind === "drive" &&
      start - last.start < finest &&
      all.at(-2)?.kind === "serve"
    )
      all.pop();

    const before = all.at(-1);
    if (before?.kind === kind) before.end = now;
    else all.push({ kind, start, end: now });
  }
  return all;
}

function haltTimes() {
  const { dumps = [], stops = [] } = state.network?.instance ?? {};
  const halts = new Map();
  for (const { at, time_s = 0 } of dumps) halts.set(`dump ${at}`, time_s);
  for (const { id, service_time_s = 0 } of stops) halts.set(`stop ${id}`, service_time_s);
  return halts;
}

function draw() {
  const shown = shownRoutes();
  const first = shown.reduce((least, { route }) => Math.min(least, route.start_s ?? 0), Infinity);
  const last = shown.reduce((most, { route }) => Math.max(most, route.end_s ?? 0), 0);
  part("timeline-section").hidden = !(last > first);
  if (!(last > first)) return;

  const secondsAPixel = (last - first) / (WIDTH - LEFT - RIGHT);
  const x = (/** @type {number} */ time) => LEFT + (time - first) / secondsAPixel;
  const height = AXIS + ROW * shown.length;

  const marks = [];
  const minutes = MARK_MINUTES.find((each) => (last - first) / (60 * each) <= MOST_MARKS);
  const step = minutes ? 60 * minutes : last - first;
  for (let time = Math.ceil(first / step) * step; time <= last; time += step) {
    marks.push(svg("path", { class: "grid", d: `M${x(time)} ${AXIS - 2}V${height}` }));
    marks.push(svg("text", { x: x(time), y: 9, "text-anchor": "middle" }, clock(time)));
  }

  const halts = haltTimes();
  const rows = shown.map(({ route, index, place }, row) => {
    const bars = spans(route, halts, secondsAPixel).map(({ kind, start, end }) => {
      const title = svg("title", {}, `${NAMES[kind]}, ${clock(start)} to ${clock(end)}`);
      return svg(
        "rect",
        { class: kind, x: x(start), y: 2, width: Math.max(0.5, x(end) - x(start)), height: ROW - 4 },
        title,
      );
    });

    const number = svg("text", { x: LEFT - 5, y: ROW - 4, "text-anchor": "end" }, `${index + 1}`);
    const group = svg(
      "g",
      { transform: `translate(0 ${AXIS + ROW * row})`, "--colour": colour(place) },
      number,
      ...bars,
    );
    group.onclick = () => toggleRoute(index);
    return group;
  });

  chart.setAttribute("viewBox", `0 0 ${WIDTH} ${height}`);
  chart.replaceChildren(...marks, ...rows);
}

watch(["plan", "day"], draw);
