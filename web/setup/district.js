// Drawing the district to serve. Streets outside it are still driven.

import { part } from "../dom.js";
import { lonLat } from "../map/geometry.js";
import { dropTool, toggleTool } from "../map/tools.js";
import { showError } from "../messages.js";
import { change, state, watch } from "../state.js";
import { edit, isMap } from "./draft.js";
import { addRule } from "./street-rules.js";

function finish() {
  const { sketch, network } = state;
  const inside = new Set(sketch.length < 3 ? [] : network?.streetsWithin(sketch));
  if (!network || inside.size === 0) {
    return showError("This is no district yet", "click three corners or more, with streets between them.");
  }

  dropTool();
  if (isMap()) return edit((settings) => (settings.boundary = sketch.map(lonLat)));

  // Only maps take a boundary.
  const outside = network.instance.streets.filter(({ id, required }) => required && !inside.has(id));
  if (outside.length) addRule(new Set(outside.map(({ id }) => id)), { required: false });
}

watch(["settings"], () => (part("remove-district").hidden = !state.settings.boundary));
part("remove-district").onclick = () => edit((settings) => delete settings.boundary);
part("draw-district").onclick = () =>
  toggleTool(part("draw-district"), {
    hint: "Click the corners of the district, and then finish.",
    click: (point) => change({ sketch: [...state.sketch, point] }),
    finish,
  });
