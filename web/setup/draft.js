// The set-up, which is saved as it is changed. An instance never changes, so each save derives a new one from
// the kept files, and the address follows it.

import { get, post, request } from "../api.js";
import { part } from "../dom.js";
import { Network } from "../map/network.js";
import { hideError, showError } from "../messages.js";
import { change, state } from "../state.js";
import { forget, remember } from "../undo.js";

/** @import { Inspection, Settings } from "../types.js" */
/** @typedef {Record<string, Blob>} Files By part. An empty one removes the kept file. */
/** @typedef {{network: Network, reading: Inspection, files: string[], settings: Settings}} Loaded */

const OSM_FORMATS = ["pbf", "osm", "overpass"];
const MAP_FORMATS = [...OSM_FORMATS, "geojson", "shapefile", "gpkg", "kml", "arcgis", "topojson"];

/** @type {Loaded | null} What the service has. */
let saved = null;
/** @type {Promise<unknown>} Saves take turns. */
let queue = Promise.resolve();
/** @type {Set<string>} Instances that were made here and have no job. The next save replaces such a one. */
const disposable = new Set();

/** @param {Inspection | null} reading */
export const isOpenStreetMap = (reading) => OSM_FORMATS.includes(reading?.format ?? "");

/** @param {Inspection | null} reading */
export function isMap(reading = state.reading) {
  const hasLines = reading?.layers.some((layer) => layer.part === "file" && layer.lines > 0);
  return MAP_FORMATS.includes(reading?.format ?? "") || Boolean(hasLines);
}

/**
 * @param {string} id
 * @param {AbortSignal} [signal]
 * @returns {Promise<Loaded>}
 */
export async function loadInstance(id, signal) {
  if (saved?.network.summary.id === id) return saved;

  const [summary, answer, origin, reading] = await Promise.all([
    get(`instances/${id}`, signal),
    get(`instances/${id}/network`, signal),
    get(`instances/${id}/origin`, signal),
    post(`instances/${id}/inspections`),
  ]);
  return { network: new Network(summary, answer), reading, files: origin.files, settings: origin.settings };
}

/**
 * Starts on an instance that the address names.
 * @param {Loaded | null} loaded
 */
export function begin(loaded) {
  saved = loaded;
  forget();
  showStatus("");
  change({
    network: null,
    reading: null,
    files: [],
    settings: {},
    ...loaded,
    formVersion: state.formVersion + 1,
  });
}

/** @param {string} id */
export const markDisposable = (id) => disposable.add(id);

/**
 * Changes the settings, and saves them soon. If they are refused, they stay in the form to be mended.
 * @param {(settings: Settings) => unknown} alter
 * @param {{redraws?: boolean}} options Whether the form gains or loses fields, or shows other values.
 */
export function edit(alter, { redraws = false } = {}) {
  const before = state.settings;
  const settings = structuredClone(before);
  alter(settings);

  remember(() => restore(before));
  change(redraws ? { settings, formVersion: state.formVersion + 1 } : { settings });
  return saveSoon();
}

/** @param {Settings} settings */
async function restore(settings) {
  change({ settings });
  await saveSoon();
  change({ formVersion: state.formVersion + 1 });
}

/**
 * Lays settings over others, object by object.
 * @param {Settings} settings
 * @param {Settings} more
 */
export function merge(settings, more) {
  const isObject = (/** @type {unknown} */ value) => value?.constructor === Object;
  for (const [key, value] of Object.entries(more)) {
    if (isObject(value) && Object.hasOwn(settings, key) && isObject(settings[key]))
      merge(settings[key], value);
    else settings[key] = value;
  }
}

/** @param {Settings} more */
export async function applyRemedy(more) {
  await edit((settings) => merge(settings, more));
  change({ formVersion: state.formVersion + 1 });
}

/**
 * Takes other files and settings, but only if the service accepts them.
 * @param {Settings} settings
 * @param {Files} files
 */
export async function replace(settings, files) {
  const before = state.settings;
  await inTurn(() => save(settings, files));

  // Earlier settings may not suit the new files.
  if (Object.keys(files).length) forget();
  else remember(() => restore(before));
  change({ settings, formVersion: state.formVersion + 1 });
}

/** The id of the instance with all changes, which from now on is kept. */
export async function keepInstance() {
  await inTurn(() => save(state.settings, {}));
  const id = saved?.network.summary.id ?? "";
  disposable.delete(id);
  return id;
}

/**
 * @param {Settings} settings
 * @param {Files} files
 */
export function changesForm(settings, files) {
  const form = new FormData();
  form.set("changes", JSON.stringify({ settings, replace: true }));
  for (const [name, file] of Object.entries(files)) form.set(name, file);
  return form;
}

/** @param {() => Promise<void>} work */
function inTurn(work) {
  const outcome = queue.then(work);
  queue = outcome.catch(() => {});
  return outcome;
}

function saveSoon() {
  showStatus("Saving…");
  const refused = (/** @type {unknown} */ error) =>
    showError("These settings are not saved yet", error, applyRemedy);
  return inTurn(() => save(state.settings, {})).then(hideError, refused);
}

/**
 * @param {Settings} settings
 * @param {Files} files
 */
async function save(settings, files) {
  const base = saved;
  const isSame =
    JSON.stringify(settings) === JSON.stringify(base?.settings) && Object.keys(files).length === 0;
  if (!base || isSame) return showStatus(base ? "Saved" : "");

  showStatus("Saving…");
  const earlier = base.network.summary.id;
  try {
    const { id } = await post(`instances/${earlier}/derive`, changesForm(settings, files));
    const loaded = await loadInstance(id);
    // The user may have opened another plan meanwhile.
    if (saved !== base) return;

    saved = { ...loaded, settings };
    disposable.add(id);
    history.replaceState(null, "", `#${state.job ? `/jobs/${state.job.id}` : ""}/instances/${id}`);
    change({ network: loaded.network, reading: loaded.reading, files: loaded.files });
  } catch (error) {
    showStatus("Not saved");
    throw error;
  }

  // An instance that is left behind does no harm.
  if (disposable.delete(earlier)) await request(`instances/${earlier}`, { method: "DELETE" }).catch(() => {});
  showStatus("Saved");
}

/** @param {string} text */
function showStatus(text) {
  part("saved").textContent = text;
}
