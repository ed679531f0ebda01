// One layer's columns: the role of each, and what each of its values means.

import { html } from "../dom.js";
import { choice, textInput } from "./fields.js";

/** @import { Column, Layer, Settings } from "../types.js" */
/** @typedef {(alter: (settings: Settings) => unknown) => void} Edit Changes the settings of this layer's file. */

const RULES = {
  demand: "Load",
  service_time_s: "Seconds to serve",
  priority: "Priority, from 1",
  windows: "Time windows",
  passes: "Passes",
  frequency: "Services a week",
  closed: "Closed, yes or no",
  served_by: "Only these vehicles serve it",
  closed_to: "Closed to these vehicles",
  max_weight_t: "Weight limit, in tonnes",
  max_height_m: "Height limit, in metres",
  max_width_m: "Width limit, in metres",
  skip_cost: "Price of skipping it",
};
/** @type {Record<string, Record<string, string>>} By the part of the upload. */
const ROLES = {
  file: {
    name: "Street name",
    direction: "One-way direction",
    required: "To be served, yes or no",
    ...RULES,
    length_m: "Length, in metres",
    time_s: "Seconds to drive",
    reverse_time_s: "Seconds to drive back",
    id: "Street id",
    source_id: "Key for exports",
    from: "Start corner",
    to: "End corner",
    cost: "Cost or length",
    reverse_cost: "Cost of driving back",
    service_cost: "Cost of serving",
    serve: "Sides to serve",
  },
  points: { demand: RULES.demand, service_time_s: RULES.service_time_s, id: "Bin id" },
  serve: RULES,
};

const YES_OR_NO = { yes: "Yes", no: "No" };
/** @type {Record<string, Record<string, string> | undefined>} The roles that have few values. */
const MEANINGS = {
  direction: {
    both: "Two-way",
    forward: "One-way, as drawn",
    backward: "One-way, against it",
    closed: "Closed",
  },
  serve: { either: "One pass", both: "Each side", forward: "As drawn", backward: "Against it" },
  required: YES_OR_NO,
  closed: YES_OR_NO,
};

/** @type {Set<string>} The columns whose values are unfolded, which they stay when the table is drawn again. */
const unfolded = new Set();

/**
 * @param {Layer} layer
 * @param {Settings} settings Of its file.
 * @param {Edit} edit
 */
export function columnTable(layer, settings, edit) {
  const rows = layer.columns.map((column) => {
    const role = column.roles[0] ?? "";
    const roles = { "": "Not used", ...(role && { [role]: role }), ...ROLES[layer.part] };
    const field = choice(`Role of ${column.name}`, roles, role, (next) =>
      edit((own) => giveRole(own, column, next)),
    );

    const preview = column.values ? valueList(layer, column, settings, edit) : column.samples.join(" · ");
    return html(
      "tr",
      {},
      html("th", { scope: "row" }, column.name),
      html("td", {}, field),
      html("td", {}, preview),
    );
  });

  const headings = ["Column", "Role", "Values"].map((text) => html("th", {}, text));
  return html(
    "table",
    { class: "columns" },
    html("thead", {}, html("tr", {}, ...headings)),
    html("tbody", {}, ...rows),
  );
}

/**
 * @param {Settings} settings
 * @param {Column} column
 * @param {string} role
 */
function giveRole(settings, column, role) {
  settings.columns ??= {};
  // Without the null, a column with a usual heading would take its role back.
  for (const earlier of column.roles) settings.columns[earlier] = null;
  if (role) settings.columns[role] = column.name;
  delete settings.values?.[column.name];
}

/**
 * @param {Layer} layer
 * @param {Column} column
 * @param {Settings} settings
 * @param {Edit} edit
 */
function valueList(layer, column, settings, edit) {
  const uses =
    layer.part === "file"
      ? { serve: "Serve", drive: "Only drive", drop: "Leave out" }
      : { serve: "Serve", drop: "Leave out" };

  const rows = (column.values ?? []).map((value) => {
    const name = `${value || "blank"} in ${column.name}`;
    const use = choice(`Use of ${name}`, Object.entries(uses), useOf(settings, column, value), (next) =>
      edit((own) => giveUse(own, column, value, next)),
    );
    const meaning = column.roles.length
      ? meaningField(`Meaning of ${name}`, column, value, settings, edit)
      : "";
    return html("div", { class: "value" }, html("span", {}, value || "(blank)"), use, meaning);
  });

  const key = `${layer.part} ${column.name}`;
  const summary = html("summary", { "data-key": key }, column.samples.join(" · ") || "(blank)");
  const details = html("details", {}, summary, ...rows);
  details.open = unfolded.has(key);

  // The toggle event comes late, and the table may be drawn again before it does.
  summary.onclick = () => {
    if (details.open) unfolded.delete(key);
    else unfolded.add(key);
  };
  return details;
}

/**
 * @param {string} label
 * @param {Column} column
 * @param {string} value
 * @param {Settings} settings
 * @param {Edit} edit
 */
function meaningField(label, column, value, settings, edit) {
  const given = settings.values?.[column.name] ?? {};
  const meaning = Object.hasOwn(given, value) ? String(given[value]) : "";

  /** @param {string} next */
  const take = (next) =>
    edit((own) => {
      const values = { ...own.values?.[column.name], [value]: next };
      if (!next) delete values[value];
      own.values = { ...own.values, [column.name]: values };
    });

  const meanings = MEANINGS[column.roles[0]];
  return meanings
    ? choice(label, { "": "As written", ...meanings }, meaning, take)
    : textInput(label, meaning, "as written", take);
}

/**
 * @param {Settings} settings
 * @param {Column} column
 * @param {string} value
 */
function useOf(settings, { name }, value) {
  /** @param {unknown} listed One value, or a list. */
  const holds = (listed) =>
    [listed].flat().some((each) => String(each ?? "").toLowerCase() === value.toLowerCase());

  if (settings.drop_where?.[name] !== undefined && holds(settings.drop_where[name])) return "drop";
  if (settings.serve_where?.[name] !== undefined && !holds(settings.serve_where[name])) return "drive";
  return "serve";
}

/**
 * @param {Settings} settings
 * @param {Column} column
 * @param {string} value
 * @param {string} use
 */
function giveUse(settings, column, value, use) {
  /** @param {string} wanted */
  const valuesTo = (wanted) =>
    (column.values ?? []).filter((each) => (each === value ? use : useOf(settings, column, each)) === wanted);
  const served = valuesTo("serve");
  const driven = valuesTo("drive");
  const dropped = valuesTo("drop");

  settings.serve_where = { ...settings.serve_where, [column.name]: driven.length ? served : undefined };
  settings.drop_where = { ...settings.drop_where, [column.name]: dropped.length ? dropped : undefined };
}
