// The plans that trade cost against the longest route. A click or an arrow key picks one.

import { find, part, svg } from "../dom.js";
import { number } from "../units.js";
import { around, frame, stairs } from "./chart.js";

const chart = find("front", SVGSVGElement);
/** @type {Record<string, number | undefined>} */
const MOVES = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1, Home: -Infinity, End: Infinity };

/**
 * @param {import("../types.js").Figures[]} points Cheapest first.
 * @param {number} chosen
 * @param {(index: number) => void} choose
 */
export function showFront(points, chosen, choose) {
  part("front-section").hidden = !points.length;
  if (!points.length) return;
  const ranges = [points.map(({ cost }) => cost), points.map(({ makespan }) => makespan)].map(around);
  const place = frame(chart, ranges[0], ranges[1], "total cost");
  const places = points.map(({ cost, makespan }) => place(cost, makespan));
  const dots = points.map(({ cost, makespan, vehicles }, index) => {
    const [[cx, cy], isChosen] = [places[index], index === chosen];
    const title = svg(
      "title",
      {},
      `Cost ${number(cost)}, longest route ${number(makespan)}, vehicles ${vehicles}`,
    );
    return svg(
      "circle",
      { id: `point-${index}`, cx, cy, r: isChosen ? 5.5 : 3, role: "option", "aria-selected": isChosen },
      title,
    );
  });
  chart.append(stairs(places), ...dots, dots[chosen]);
  chart.setAttribute("aria-activedescendant", `point-${chosen}`);

  chart.onclick = ({ clientX, clientY }) => {
    const at = new DOMPoint(clientX, clientY).matrixTransform(chart.getScreenCTM()?.inverse());
    const distances = places.map(([x, y]) => Math.hypot(x - at.x, y - at.y));
    choose(distances.indexOf(Math.min(...distances)));
  };
  chart.onkeydown = (event) => {
    const move = MOVES[event.key];
    if (!move) return;
    event.preventDefault();
    choose(Math.max(0, Math.min(points.length - 1, chosen + move)));
  };
}
