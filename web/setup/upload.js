// Getting files in: the streets, the bins, and a layer that chooses the streets to serve.

import { Refusal, post } from "../api.js";
import { input, part } from "../dom.js";
import { attempt } from "../messages.js";
import { state, watch } from "../state.js";
import { changesForm, isMap, isOpenStreetMap, markDisposable, replace } from "./draft.js";
import { onFile } from "./fields.js";
import { openReading } from "./reading.js";

/** @import { Settings } from "../types.js" */
/** @import { Files } from "./draft.js" */

/** What a map and its bins start with. The form shows each, so that a planner can put in the town's own. */
const MAP_SETTINGS = { demand_unit: "kg", service_speed: 6 };
const BIN_SETTINGS = { demand: 15, service_time_s: 20 };

/** @param {{id: string}} instance */
function show({ id }) {
  markDisposable(id);
  location.hash = `#/instances/${id}`;
}

/**
 * The ways to try and to take a new file of streets.
 * @param {File} file
 * @returns {import("./reading.js").Source}
 */
function newSource(file) {
  /**
   * @param {Settings} settings
   * @param {Files} files
   */
  const form = (settings, files) => {
    const body = new FormData();
    body.set("file", file);
    body.set("settings", JSON.stringify(settings));
    for (const [name, more] of Object.entries(files)) body.set(name, more);
    return body;
  };

  /** @type {import("./reading.js").Source["inspect"]} */
  const inspect = (settings, files) => post("inspections", form(settings, files));
  return {
    inspect,
    async accept(settings, files) {
      const usual = isMap(await inspect(settings, files)) ? MAP_SETTINGS : {};
      show(await post("instances", form({ ...usual, ...settings }, files)));
    },
  };
}

/** @type {import("./reading.js").Source} */
const keptSource = {
  inspect: (settings, files) =>
    post(`instances/${state.network?.summary.id}/inspections`, changesForm(settings, files)),
  accept: replace,
};

/**
 * Takes a file. If that is refused, the user is shown why, beside the settings that may mend it.
 * @param {string} name
 * @param {import("./reading.js").Source} source
 * @param {Settings} settings
 * @param {Files} files
 */
function take(name, source, settings, files) {
  return attempt(`Reading ${name}…`, `${name} cannot be used`, async () => {
    try {
      await source.accept(settings, files);
    } catch (error) {
      if (!(error instanceof Refusal && error.status === 422)) throw error;
      await openReading(`${name} cannot be used yet`, source, settings, files);
    }
  });
}

/** @param {File | undefined} file */
function takeStreets(file) {
  if (!file) return;
  const name = file.name.slice(0, 100).replace(/(\.osm)?\.\w+$/, "") || file.name;
  take(file.name, newSource(file), { name }, {});
}

/** @param {File} file */
function takeBins(file) {
  const settings = structuredClone(state.settings);
  // Bins are the work, in place of a load for each metre. They also tell which sides are served.
  delete settings.demand_per_metre;
  delete settings.both_sides;
  settings.points = { ...BIN_SETTINGS, side: settings.collecting_side ?? "right" };
  take(file.name, keptSource, settings, { points: file });
}

/** @param {"points" | "serve"} name */
function remove(name) {
  const settings = structuredClone(state.settings);
  delete settings[name];
  attempt("Saving…", "The file was not removed", () => replace(settings, { [name]: new Blob() }));
}

function drawFiles() {
  for (const name of ["points", "serve"]) {
    const isKept = state.files.includes(name);
    part(`add-${name}`).hidden = isKept || !state.network?.isGeographic;
    part(`remove-${name}`).hidden = !isKept;
  }
  part("open-reading").textContent = isOpenStreetMap(state.reading) ? "Road classes" : "Columns";
  part("drop").classList.toggle("small", Boolean(state.network));
}

watch(["network"], drawFiles);
onFile(input("file"), takeStreets);
onFile(input("points"), takeBins);
onFile(input("serve"), (file) =>
  take(file.name, keptSource, { ...state.settings, serve: {} }, { serve: file }),
);
part("remove-points").onclick = () => remove("points");
part("remove-serve").onclick = () => remove("serve");
part("open-reading").onclick = () =>
  attempt("Reading…", "The files cannot be shown", () =>
    openReading("How the files are read", keptSource, state.settings, {}),
  );

for (const button of document.querySelectorAll("[data-example]")) {
  const load = async () => {
    const example = await fetch(`examples/${button.getAttribute("data-example")}`);
    show(await post("instances", await example.blob()));
  };
  button.addEventListener("click", () =>
    attempt("Loading the example…", "The example cannot be loaded", load),
  );
}

document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  takeStreets(event.dataTransfer?.files[0]);
};
