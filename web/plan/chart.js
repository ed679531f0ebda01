// Axes for the two charts.

import { svg } from "../dom.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [320, 150, 52, 10, 8, 30];

/**
 * Round values within a range, each with a short label.
 * @param {number} least
 * @param {number} most
 */
function ticks(least, most) {
  const power = 10 ** Math.floor(Math.log10((most - least) / 4));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= (most - least) / 4) ?? 10);
  const digits = Math.max(1, Math.min(15, Math.floor(Math.log10(most)) - Math.floor(Math.log10(step)) + 1));
  const format = new Intl.NumberFormat("en", {
    notation: most < 1e5 ? "standard" : "compact",
    maximumSignificantDigits: digits,
  });
  const values = Array.from({ length: 5 }, (_, index) => (Math.ceil(least / step) + index) * step + 0);
  return values.filter((value) => value <= most).map((value) => ({ value, label: format.format(value) }));
}

/**
 * A range that holds these values, with some room.
 * @param {number[]} values
 */
export function around(values) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const room = (most - least) * 0.06 || most * 0.01 || 1;
  return [Math.max(0, least - room), most + room];
}

/**
 * Empties a chart and draws its axes. Returns where a pair of values lies, kept within the frame.
 * @param {SVGSVGElement} chart
 * @param {number[]} across
 * @param {number[]} up
 * @param {string} caption
 * @returns {(x: number, y: number) => [number, number]}
 */
export function frame(chart, [left, right], [bottom, top], caption) {
  const x = (/** @type {number} */ value) =>
    LEFT + ((value - left) / (right - left)) * (WIDTH - LEFT - RIGHT);
  const y = (/** @type {number} */ value) =>
    TOP + Math.max(0, (top - value) / (top - bottom)) * (HEIGHT - TOP - BOTTOM);
  chart.setAttribute("viewBox", `0 0 ${WIDTH} ${HEIGHT}`);
  chart.replaceChildren(
    ...ticks(bottom, top).flatMap(({ value, label }) => [
      svg("path", { class: "grid", d: `M${LEFT} ${y(value)}H${WIDTH - RIGHT}` }),
      svg("text", { x: LEFT - 6, y: y(value) + 3, "text-anchor": "end" }, label),
    ]),
    ...ticks(left, right).map(({ value, label }) =>
      svg("text", { x: x(value), y: HEIGHT - 17, "text-anchor": "middle" }, label),
    ),
    svg("text", { x: (LEFT + WIDTH - RIGHT) / 2, y: HEIGHT - 3, "text-anchor": "middle" }, caption),
  );
  return (across, up) => [x(across), y(up)];
}

/**
 * A line that keeps each value until the next.
 * @param {[number, number][]} points
 */
export const stairs = (points) =>
  svg("path", {
    class: "series",
    d: points.map(([x, y], index) => (index ? `H${x}V${y}` : `M${x} ${y}`)).join(""),
  });
