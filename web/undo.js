// Takes back the last change. Past the changes made here, it goes back to the plan that this one came from.

import { find } from "./dom.js";
import { state, watch } from "./state.js";

const undoButton = find("undo", HTMLButtonElement);

/** @type {(() => unknown)[]} */
let steps = [];

/** @param {() => unknown} takeBack */
export function remember(takeBack) {
  steps.push(takeBack);
  draw();
}

export function forget() {
  steps = [];
  draw();
}

const earlierJob = () => state.job?.spec.start_from?.job_id;

function draw() {
  undoButton.hidden = !state.network;
  undoButton.disabled = steps.length === 0 && !earlierJob();
}

undoButton.onclick = () => {
  const takeBack = steps.pop();
  if (takeBack) takeBack();
  else location.hash = `#/jobs/${earlierJob()}`;
  draw();
};
watch(["job", "network"], draw);
