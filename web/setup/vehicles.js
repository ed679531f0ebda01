// The table of vehicles, their break and their depots.

import { button, html, part, refill } from "../dom.js";
import { dropTool, toggleTool } from "../map/tools.js";
import { state, watch } from "../state.js";
import { clock, loadUnit, secondsOf } from "../units.js";
import { edit } from "./draft.js";
import { clockInput, labelled, numberInput, textInput, windowOf } from "./fields.js";
import { editVehicles, totalLimit, vehicleRows } from "./fleet.js";

/** @import { Site, Vehicle } from "../types.js" */

const HOUR = 3600;
/** What the other fields of a shift or a break start with when one of them is filled in. */
const USUAL_START = 6 * HOUR;
const USUAL_LENGTH = 8 * HOUR;
const BREAK_AFTER = [3 * HOUR, 5 * HOUR];
/** No road vehicle carries more tonnes, so a larger figure was meant as kilograms. */
const MOST_TONNES = 100;

/** @type {Set<number>} The rows whose further fields are shown. */
const unfolded = new Set();

const isByWeight = () => ["kg", "t"].includes(loadUnit());

/**
 * @param {number} index
 * @param {Vehicle} changes
 */
const setRow = (index, changes) => editVehicles((rows) => Object.assign(rows[index], changes));

/**
 * One input, or one for each compartment.
 * @param {Vehicle} row
 * @param {number} index
 */
function capacityFields({ capacity }, index) {
  const heading = isByWeight() ? "Tonnes" : "Capacity";
  const options = {
    unit: loadUnit() === "kg" ? 1000 : 1,
    most: isByWeight() ? MOST_TONNES : 1e12,
    placeholder: "any",
  };
  if (typeof capacity !== "object") {
    return [
      numberInput(
        `${heading} of vehicle ${index + 1}`,
        capacity,
        (value) => setRow(index, { capacity: value }),
        options,
      ),
    ];
  }

  return Object.entries(capacity).map(([name, amount]) => {
    /** @type {import("./fields.js").Take} */
    const take = (value = 0) =>
      editVehicles((rows) => Object.assign(rows[index].capacity ?? {}, { [name]: value }));
    return labelled(
      numberInput(`${heading} of ${name} in vehicle ${index + 1}`, amount, take, { ...options, least: 0 }),
      name,
    );
  });
}

/**
 * @param {Vehicle} row
 * @param {number} index
 */
function shiftFields({ shift }, index) {
  let start = shift && secondsOf(shift[0]);
  let length = shift && secondsOf(shift[1]) - secondsOf(shift[0]);

  /** @param {number | undefined} typed Blanking either field ends the shift. */
  const update = (typed) => {
    start = typed === undefined ? undefined : (start ?? USUAL_START);
    length = typed === undefined ? undefined : (length ?? USUAL_LENGTH);
    startField.value = start === undefined ? "" : clock(start);
    lengthField.value = length === undefined ? "" : `${length / HOUR}`;
    setRow(index, { shift: start === undefined ? undefined : [start, start + (length ?? 0)] });
  };

  const startField = clockInput(`Start of vehicle ${index + 1}`, start, (value) => update((start = value)));
  const options = { unit: HOUR, most: 24, placeholder: "any" };
  const lengthField = numberInput(
    `Hours of vehicle ${index + 1}`,
    length,
    (value) => update((length = value)),
    options,
  );
  return [startField, lengthField];
}

/**
 * @param {Vehicle} row
 * @param {number} index
 * @param {string} label
 * @param {"max_route_cost" | "fixed_cost" | "weight_t" | "height_m" | "width_m"} key
 */
const plainField = (row, index, label, key) =>
  numberInput(`${label} of vehicle ${index + 1}`, row[key], (value) => setRow(index, { [key]: value }), {
    most: 1e12,
  });

/**
 * @param {Vehicle} row
 * @param {number} index
 * @param {Vehicle[]} rows
 */
function furtherFields(row, index, rows) {
  const labels = /** @type {const} */ ([
    ["Gross tonnes", "weight_t"],
    ["Height (m)", "height_m"],
    ["Width (m)", "width_m"],
    ["Fixed cost", "fixed_cost"],
  ]);
  const fields = labels.map(([label, key]) => labelled(plainField(row, index, label, key), label));

  /** @param {Site | undefined} depot */
  const setDepot = (depot) => editVehicles((all) => (all[index].depot = depot), { redraws: true });
  const own = button(row.depot ? "Move its depot" : "Own depot", () => placeDepot(own, setDepot));
  const actions = [own];
  if (row.depot) actions.push(button("Use the common depot", () => setDepot(undefined)));
  if (rows.length > 1)
    actions.push(button("Remove", () => editVehicles((all) => all.splice(index, 1), { redraws: true })));

  return [html("div", { class: "fields four" }, ...fields), html("div", { class: "row" }, ...actions)];
}

/**
 * @param {Vehicle} row
 * @param {number} index
 * @param {Vehicle[]} rows
 */
function tableRows(row, index, rows) {
  const name = textInput(`Name of vehicle ${index + 1}`, row.id ?? "", "Truck", (text) =>
    setRow(index, { id: text || undefined }),
  );
  const count = numberInput(
    `Count of vehicle ${index + 1}`,
    row.vehicles,
    (vehicles) => setRow(index, { vehicles }),
    { isWhole: true, placeholder: "any" },
  );
  const limits = state.network?.hasTimes
    ? shiftFields(row, index)
    : [plainField(row, index, "Most cost", "max_route_cost")];

  const further = html(
    "tr",
    {},
    html("td", { colspan: 4 + limits.length, class: "further" }, ...furtherFields(row, index, rows)),
  );
  const more = button("⋯", () => unfold(!unfolded.has(index)), {
    class: "quiet",
    "aria-label": `More on vehicle ${index + 1}`,
  });
  /** @param {boolean} isOpen */
  const unfold = (isOpen) => {
    if (isOpen) unfolded.add(index);
    else unfolded.delete(index);
    further.hidden = !isOpen;
    more.setAttribute("aria-expanded", `${isOpen}`);
  };
  unfold(unfolded.has(index));

  const cells = [[name], [count], capacityFields(row, index), ...limits.map((field) => [field]), [more]];
  return [html("tr", {}, ...cells.map((content) => html("td", {}, ...content))), further];
}

/**
 * The break is shown as the first vehicle has it, and a change gives it to all.
 * @param {Vehicle} first
 */
function breakFields(first) {
  let length = first.break?.time_s;
  /** @type {(number | undefined)[]} */
  const times = first.break?.window.map(secondsOf) ?? [];

  const update = () => {
    const start = secondsOf(vehicleRows()[0].shift?.[0] ?? 0);
    const [opens, closes] = BREAK_AFTER.map((after, index) => times[index] ?? start + after);
    if (length) [opens, closes].forEach((time, index) => (timeFields[index].value = clock(time)));

    const rest = length ? { time_s: length, window: windowOf(opens, closes) } : undefined;
    editVehicles((rows) => rows.forEach((row) => (row.break = rest)));
  };
  const timeFields = ["Earliest break", "Latest break"].map((label, index) =>
    clockInput(label, times[index], (time) => {
      times[index] = time;
      update();
    }),
  );

  /** @type {import("./fields.js").Take} */
  const takeLength = (seconds) => {
    length = seconds;
    update();
  };
  return [
    numberInput("Break (minutes)", length, takeLength, {
      unit: 60,
      least: 0,
      most: 600,
      placeholder: "none",
    }),
    ...timeFields,
  ];
}

/**
 * @param {HTMLElement} control
 * @param {(site: Site) => unknown} take
 */
function placeDepot(control, take) {
  toggleTool(control, {
    hint: "Click the corner where the depot is.",
    click(point) {
      dropTool();
      if (state.network) take(state.network.siteNear(point));
    },
  });
}

function draw() {
  if (!state.network) return;
  const rows = vehicleRows();
  const { hasTimes } = state.network;

  const capacity = isByWeight() ? "Tonnes" : loadUnit() || "Capacity";
  const headings = ["Vehicle", "Count", capacity, ...(hasTimes ? ["Start", "Hours"] : ["Most cost"]), ""];
  part("vehicle-headings").replaceChildren(...headings.map((text) => html("th", {}, text)));
  refill(part("vehicles"), rows.flatMap(tableRows));

  const fields = hasTimes ? breakFields(rows[0]) : [];
  if (totalLimit()) {
    const take = (/** @type {number | undefined} */ count) =>
      edit((settings) => (settings.fleet = { ...settings.fleet, vehicles: count ?? null }));
    fields.push(numberInput("Vehicles in all", totalLimit(), take, { isWhole: true, placeholder: "any" }));
  }
  refill(
    part("break"),
    fields.map((field) => labelled(field)),
  );
}

function drawDepots() {
  const { network } = state;
  const names = network?.depots().map((depot) => network.placeName(depot)) ?? [];
  part("sites").textContent = `${names.length > 1 ? "Depots" : "Depot"}: ${names.join("; ")}`;
}

watch(["formVersion"], draw);
watch(["network"], drawDepots);
part("add-vehicle").onclick = () =>
  editVehicles((rows) => rows.push({ ...structuredClone(rows[rows.length - 1]), id: undefined }), {
    redraws: true,
  });
part("place-depot").onclick = () =>
  placeDepot(part("place-depot"), (depot) => edit((settings) => (settings.depot = depot)));
