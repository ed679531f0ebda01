// Mouse, touch and keyboard on the map.

import { change, state } from "../state.js";
import { toolInHand } from "./tools.js";

/** @import { Point } from "../types.js" */

/** A press that moves fewer pixels is a click. */
const SLIP = 5;
export const ZOOM_STEP = 1.6;
/** @type {Record<string, Point | undefined>} */
const PANS = { ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40] };

/**
 * @typedef {object} Controls What a gesture can ask of the map.
 * @property {() => void} holdStill
 * @property {() => void} moved
 * @property {() => void} showAll
 * @property {(pixel: Point | null) => void} hover
 * @property {(pixel: Point) => void} click
 */

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import("./viewport.js").Viewport} view
 * @param {Controls} map
 */
export function listen(canvas, view, map) {
  /** @type {Map<number, Point>} */
  const pressed = new Map();
  let travelled = 0;

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    map.holdStill();
    travelled = pressed.size ? Infinity : 0;
    pressed.set(event.pointerId, [event.offsetX, event.offsetY]);
  };
  canvas.onpointermove = ({ pointerId, offsetX: x, offsetY: y }) => {
    const before = pressed.get(pointerId);
    if (!before) return map.hover([x, y]);

    const other = [...pressed.values()].find((finger) => finger !== before);
    travelled += Math.hypot(x - before[0], y - before[1]);
    pressed.set(pointerId, [x, y]);
    if (!other && toolInHand()?.lasso) return change({ sketch: [...state.sketch, view.toPlane([x, y])] });

    if (other) {
      view.zoom(
        Math.hypot(x - other[0], y - other[1]) /
          (Math.hypot(before[0] - other[0], before[1] - other[1]) || 1),
        other,
      );
    } else {
      view.pan(x - before[0], y - before[1]);
    }
    map.moved();
  };
  canvas.onpointerup = (event) => {
    if (!pressed.delete(event.pointerId)) return;

    const lasso = toolInHand()?.lasso;
    if (travelled < SLIP) map.click([event.offsetX, event.offsetY]);
    else if (lasso && state.sketch.length > 2) lasso(state.sketch);
    if (lasso) change({ sketch: [] });
  };
  canvas.onpointercancel = (event) => pressed.delete(event.pointerId);
  canvas.onpointerleave = (event) => event.pointerType === "mouse" && map.hover(null);
  canvas.onblur = () => map.hover(null);

  /** @param {WheelEvent} event */
  const turnWheel = (event) => {
    event.preventDefault();
    view.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), [event.offsetX, event.offsetY]);
    map.moved();
  };
  canvas.addEventListener("wheel", turnWheel, { passive: false });

  canvas.onkeydown = (event) => {
    const pan = PANS[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (pan) view.pan(...pan);
    else if (event.key === "+" || event.key === "=") view.zoom(ZOOM_STEP);
    else if (event.key === "-") view.zoom(1 / ZOOM_STEP);
    else if (event.key === "0") map.showAll();
    else if (event.key === "Enter") map.click(view.middle);
    else return;
    event.preventDefault();
    if (event.key !== "0" && event.key !== "Enter") map.moved();
    map.hover(view.middle);
  };
}
