// What a click or a drag on the map does. One tool is in hand at a time.

import { part } from "../dom.js";
import { change, watch } from "../state.js";

/**
 * @typedef {object} Tool
 * @property {string} hint What to do with it.
 * @property {(point: import("../types.js").Point, street: string | undefined) => void} [click]
 * @property {(ring: import("../types.js").Point[]) => void} [lasso] With this, a drag draws and does not pan.
 * @property {() => void} [finish]
 */

/** @type {Tool | null} */
let tool = null;
/** @type {HTMLElement | null} */
let pressed = null;

export const toolInHand = () => tool;

/**
 * Takes a tool up, or puts it down if its button is pressed already.
 * @param {HTMLElement} button
 * @param {Tool} next
 */
export function toggleTool(button, next) {
  const wasPressed = pressed === button;
  dropTool();
  if (wasPressed) return;

  tool = next;
  pressed = button;
  button.setAttribute("aria-pressed", "true");
  draw();
}

export function dropTool() {
  pressed?.setAttribute("aria-pressed", "false");
  tool = pressed = null;
  change({ sketch: [] });
  draw();
}

function draw() {
  part("map").classList.toggle("placing", Boolean(tool));
  part("tool").hidden = !tool;
  part("tool-hint").textContent = tool?.hint ?? "";
  part("tool-finish").hidden = !tool?.finish;
  part("tool-drop").textContent = tool?.finish ? "Cancel" : "Done";
}

part("tool-finish").onclick = () => tool?.finish?.();
part("tool-drop").onclick = dropTool;
addEventListener("keydown", ({ key }) => key === "Escape" && dropTool());
watch(["job"], dropTool);
