// The plan's name, how much work a street is, and the rules for driving it.

import { html, part, refill } from "../dom.js";
import { state, watch } from "../state.js";
import { loadUnit } from "../units.js";
import { edit, isMap } from "./draft.js";
import { choice, labelled, numberInput, textInput, toggle } from "./fields.js";

/** @import { Instance } from "../types.js" */

const UNITS = { kg: "Kilograms", t: "Tonnes", litres: "Litres", bins: "Bins", "": "The file's unit" };
const AIMS = { length: "Distance", legal_time: "Time" };

/**
 * @param {string} key
 * @param {unknown} value
 */
const set = (key, value) => edit((settings) => (settings[key] = value));

/**
 * @param {string} key
 * @param {unknown} value
 */
const setForBins = (key, value) =>
  edit((settings) => (settings.points = { ...settings.points, [key]: value }));

const hasBins = () => state.files.includes("points") || Boolean(state.settings.points);

function unitField() {
  const units = { ...(loadUnit() && { [loadUnit()]: loadUnit() }), ...UNITS };
  return choice("Loads are in", units, loadUnit(), (unit) =>
    edit((settings) => (settings.demand_unit = unit || null), { redraws: true }),
  );
}

function loadFields() {
  const { settings, reading } = state;
  const unit = loadUnit() ? ` (${loadUnit()})` : "";
  const layers = reading?.layers.filter((layer) => layer.part === "file") ?? [];
  const hasLoadColumn = layers.some(({ columns }) => columns.some(({ roles }) => roles.includes("demand")));

  if (hasBins()) {
    const { demand, service_time_s } = settings.points ?? {};
    return [
      numberInput(`Load of a bin${unit}`, demand, (value) => setForBins("demand", value), {
        placeholder: "1",
      }),
      numberInput("Seconds a bin", service_time_s, (value) => setForBins("service_time_s", value), {
        least: 0,
        placeholder: "0",
      }),
    ];
  }
  if (!isMap() || hasLoadColumn) return [];
  return [
    numberInput(`Load a metre${unit}`, settings.demand_per_metre, (value) => set("demand_per_metre", value), {
      placeholder: "1",
    }),
  ];
}

function mapFields() {
  const { service_speed, cost = "length" } = state.settings;
  const aims = cost === "time" ? { length: AIMS.length, time: AIMS.legal_time } : AIMS;
  return [
    numberInput("Serving speed (km/h)", service_speed, (value) => set("service_speed", value), {
      least: 0.1,
      most: 130,
      placeholder: "as driving",
    }),
    choice("Aim for less", aims, cost, (value) => set("cost", value)),
  ];
}

/** @param {Instance} instance */
function switches(instance) {
  const { settings } = state;
  const now = { ...instance, ...settings };
  const uTurn = { ...instance.turns, ...settings.turns }.u_turn;
  const isSideBySide = hasBins() ? settings.points?.side !== "either" : Boolean(settings.both_sides);

  /** @param {import("../types.js").Settings} own */
  const nearSide = (own) => own.collecting_side ?? instance.collecting_side ?? "right";
  return [
    toggle("No U-turns, but for dead ends", uTurn === "forbid", (isOn) =>
      edit((own) => (own.turns = { ...own.turns, u_turn: isOn ? "forbid" : null })),
    ),
    toggle("Both sides, each in a pass of its own", isSideBySide, (isOn) =>
      hasBins() ? setForBins("side", isOn ? nearSide(state.settings) : "either") : set("both_sides", isOn),
    ),
    toggle("Vehicles collect on their left", now.collecting_side === "left", (isOn) =>
      edit((own) => {
        own.collecting_side = isOn ? "left" : "right";
        if (hasBins() && own.points?.side !== "either") own.points = { ...own.points, side: nearSide(own) };
      }),
    ),
    toggle("Leave work out if the fleet is too small", Boolean(now.serve_what_fits), (isOn) =>
      set("serve_what_fits", isOn),
    ),
  ];
}

function draw() {
  if (!state.network) return;
  const { instance } = state.network;

  const name = textInput(
    "Plan name",
    state.settings.name ?? instance.name ?? "",
    "such as Monday, north",
    (text) => set("name", text || null),
  );
  refill(part("name"), [labelled(name)]);

  const fields = [unitField(), ...loadFields(), ...(isMap() ? mapFields() : [])];
  refill(part("work"), [html("div", { class: "pairs" }, ...fields.map((field) => labelled(field)))]);
  refill(part("switches"), switches(instance));
}

watch(["formVersion"], draw);
