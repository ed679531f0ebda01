// The dialog on how files are read. Each change is tried at once, and nothing is stored until it is applied.

import { Refusal } from "../api.js";
import { find, html, input, part, refill } from "../dom.js";
import { faultLines } from "../messages.js";
import { counted, kilometres, number } from "../units.js";
import { columnTable } from "./columns.js";
import { isMap, isOpenStreetMap, merge } from "./draft.js";
import { choice, labelled, onFile, textInput, toggle } from "./fields.js";

/** @import { Extent, Fault, Inspection, Settings } from "../types.js" */
/** @import { Files } from "./draft.js" */

/**
 * @typedef {object} Source The file of streets, which is new or kept by the service.
 * @property {(settings: Settings, files: Files) => Promise<Inspection>} inspect
 * @property {(settings: Settings, files: Files) => Promise<unknown>} accept
 */

const PARTS = { file: "Streets", points: "Bins", serve: "Route layer" };
const USUAL_CLASSES = ["primary", "secondary", "tertiary", "unclassified", "residential", "living_street"];
const ROAD_CLASSES = ["trunk", ...USUAL_CLASSES, "service"];

const dialog = find("reading", HTMLDialogElement);
const json = find("settings", HTMLTextAreaElement);

/** @type {{source: Source, settings: Settings, files: Files}} */
let trial;
let latest = 0;

/**
 * @param {string} heading
 * @param {Source} source
 * @param {Settings} settings
 * @param {Files} files
 */
export async function openReading(heading, source, settings, files) {
  trial = { source, settings: structuredClone(settings), files: { ...files } };
  part("reading-heading").textContent = heading;
  part("layers").replaceChildren();
  await inspect();
  dialog.showModal();
}

/** @param {(settings: Settings) => unknown} alter */
function edit(alter) {
  alter(trial.settings);
  inspect();
}

async function inspect() {
  const turn = ++latest;
  json.value = JSON.stringify(trial.settings);
  try {
    const inspection = await trial.source.inspect(trial.settings, trial.files);
    if (turn === latest) draw(inspection);
  } catch (error) {
    showFailure(error);
  }
}

/** @param {unknown} error */
function showFailure(error) {
  if (!(error instanceof Refusal)) throw error;
  showFaults(error.faults);
}

/** @param {Fault[]} faults */
function showFaults(faults) {
  part("reading-faults").replaceChildren(
    ...faultLines(faults, (more) => edit((settings) => merge(settings, more))),
  );
}

/** @param {Extent} extent */
const extentText = ({ streets, length_m }) =>
  counted(streets, "street") + (length_m ? `, ${kilometres(length_m)}` : "");

/** @param {Inspection} inspection */
function draw(inspection) {
  const { network, format, faults } = inspection;
  showFaults(faults);
  part("reading-result").textContent = network
    ? `${extentText(network.all)}, of which ${number(network.one_way_streets)} are one-way. To serve: ${extentText(network.required)}.`
    : "";

  const sections = [];
  if (isOpenStreetMap(inspection)) sections.push(roadClasses());
  for (const [name, title] of Object.entries(PARTS)) {
    const content = partFields(name, inspection);
    if (content.length) sections.push(html("section", {}, html("h3", {}, title), ...content));
  }
  refill(part("layers"), sections);
  part("nodes-field").hidden = isMap(inspection) || !["csv", "xlsx"].includes(format ?? "");
}

function roadClasses() {
  /** @type {string[]} */
  const served = trial.settings.road_classes ?? USUAL_CLASSES;

  const boxes = ROAD_CLASSES.map((name) =>
    toggle(name.replace("_", " "), served.includes(name), (isOn) =>
      edit((settings) => {
        const others = (settings.road_classes ?? USUAL_CLASSES).filter(
          (/** @type {string} */ each) => each !== name,
        );
        settings.road_classes = isOn ? [...others, name] : others;
      }),
    ),
  );
  return html(
    "section",
    {},
    html("h3", {}, "Road classes to serve"),
    html("div", { class: "row" }, ...boxes),
  );
}

/**
 * The fields and columns of one file. There are none for a file that has nothing to choose.
 * @param {string} name
 * @param {Inspection} inspection
 */
function partFields(name, inspection) {
  const own = (name === "file" ? trial.settings : trial.settings[name]) ?? {};
  /** @type {import("./columns.js").Edit} */
  const editOwn = (alter) => edit((settings) => alter(name === "file" ? settings : (settings[name] ??= {})));
  /**
   * @param {string} label
   * @param {string} key
   * @param {string} placeholder
   */
  const text = (label, key, placeholder) =>
    labelled(
      textInput(`${label} (${name})`, own[key] ?? "", placeholder, (value) =>
        editOwn((settings) => (settings[key] = value || undefined)),
      ),
      label,
    );

  const layers = inspection.layers.filter((layer) => layer.part === name);
  const used = layers.filter((layer) => layer.used);
  const isLayer = name === "file" ? isMap(inspection) && layers.length > 0 : layers.length > 0;
  const isTable = name === "file" && [null, "csv", "xlsx"].includes(inspection.format);

  const fields = [];
  if (layers.length > 1) {
    /** @type {[string, string][]} */
    const names = layers.map((layer) => [layer.name, `${layer.name} (${number(layer.features)})`]);
    const take = (/** @type {string} */ layer) => editOwn((settings) => (settings.layer = layer));
    fields.push(labelled(choice(`Layer (${name})`, names, used[0]?.name ?? "", take), "Layer"));
  }
  if (isLayer) fields.push(text("Coordinate system", "crs", "as in the file, or EPSG:2249"));
  if (name === "file" && inspection.format === "xlsx")
    fields.push(text("Sheet", "sheet", "the first that fits"));
  if (isTable && !isLayer) fields.push(decimalField(own, editOwn));
  if (isTable && layers.length === 0) fields.push(...endFields(own, editOwn));
  if (name === "points" && trial.files.points && (layers.length === 0 || own.x)) {
    fields.push(
      text("Heading of the longitude or easting", "x", "lon"),
      text("Heading of the latitude or northing", "y", "lat"),
    );
  }

  const tables = used.map((layer) => columnTable(layer, own, editOwn));
  return fields.length ? [html("div", { class: "fields" }, ...fields), ...tables] : tables;
}

/**
 * @param {Settings} own
 * @param {import("./columns.js").Edit} editOwn
 */
function decimalField(own, editOwn) {
  const marks = { "": "As the numbers show", ".": "Point", ",": "Comma" };
  return labelled(
    choice("Decimal mark", marks, own.decimal ?? "", (mark) =>
      editOwn((settings) => (settings.decimal = mark || undefined)),
    ),
  );
}

/**
 * A table's columns cannot be listed until its header is found, which takes these two headings.
 * @param {Settings} own
 * @param {import("./columns.js").Edit} editOwn
 */
function endFields(own, editOwn) {
  const labels = { from: "Heading of the start corner", to: "Heading of the end corner" };
  return Object.entries(labels).map(([role, label]) => {
    const take = (/** @type {string} */ heading) =>
      editOwn((settings) => (settings.columns = { ...settings.columns, [role]: heading || undefined }));
    return labelled(textInput(label, own.columns?.[role] ?? "", role, take));
  });
}

json.onchange = () => {
  try {
    trial.settings = { ...JSON.parse(json.value) };
    inspect();
  } catch (error) {
    showFaults([{ cause: `the settings are not JSON: ${error}`, remedy: "mend them, or close this dialog" }]);
  }
};
onFile(input("nodes"), (file) => {
  trial.files.nodes = file;
  inspect();
});
part("reading-cancel").onclick = () => dialog.close();
part("reading-apply").onclick = () =>
  trial.source.accept(trial.settings, trial.files).then(() => dialog.close(), showFailure);
