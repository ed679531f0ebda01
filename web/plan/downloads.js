// The chosen route, the day or the whole plan in each format, and the commands that do the same without the page.

import { request } from "../api.js";
import { button, html, input, part, refill } from "../dom.js";
import { storedKey } from "../key.js";
import { attempt } from "../messages.js";
import { state, watch } from "../state.js";

const FORMATS = { html: "HTML", csv: "CSV", gpx: "GPX", geojson: "GeoJSON", svg: "SVG", json: "JSON" };
const MAP_FORMATS = ["geojson", "gpx"];
/** How long a file stays in memory for the browser to take it. */
const KEPT_MS = 60_000;

/** The query for what is looked at, and its name. */
function scope() {
  const { chosen, day } = state;
  const dayName = day === undefined ? [] : [`day ${day}`];

  if (input("whole-plan").checked) return { query: "", words: [] };
  if (chosen !== null) return { query: `&route=${chosen + 1}`, words: [...dayName, `route ${chosen + 1}`] };
  return { query: day === undefined ? "" : `&day=${day}`, words: dayName };
}

/** @param {string} format */
function path(format) {
  const point = state.point ? `&point=${state.point}` : "";
  const excel = format === "csv" ? "&excel=true" : "";
  return `jobs/${state.job?.id}/solution?format=${format}${scope().query}${point}${excel}`;
}

/** @param {string} format */
function fileName(format) {
  const words = [state.network?.summary.name ?? "routes", ...scope().words].join(" ");
  return `${words.replace(/[^\p{Letter}\p{Number}]+/gu, "-").replace(/^-|-$/g, "") || "routes"}.${format}`;
}

/**
 * An address for the file, fetched here because a link could not carry the key.
 * @param {string} format
 */
async function fetched(format) {
  const href = URL.createObjectURL(await (await request(path(format))).blob());
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
  return href;
}

/** @param {string} format */
async function save(format) {
  const download = fileName(format);
  html("a", { href: await fetched(format), download }).click();
}

/** Without a key, the sheet has an address that can be sent to a driver's phone. */
async function openSheets() {
  if (!storedKey()) return open(`v1/${path("html")}`);

  // A browser opens a tab only straight after a click.
  const tab = open();
  try {
    tab?.location.assign(await fetched("html"));
  } catch (error) {
    tab?.close();
    throw error;
  }
}

/** @param {string} text */
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** @param {import("../types.js").Job} job */
function curlCommands(job) {
  const curl = `curl${storedKey() ? ' -H "Authorization: Bearer $ARCROUTE_KEY"' : ""}`;
  const url = (/** @type {string} */ path) => quoted(new URL(`v1/${path}`, location.href).href);
  // A plan that a job started from is not part of its stored spec.
  const spec = JSON.stringify(job.spec, (key, value) =>
    key === "start_from" && !value?.job_id ? undefined : value,
  );

  return [
    `# Download this plan\n${curl} ${url(path("json"))} -o routes.json`,
    `# Run the job again, and follow it\njob=$(${curl} ${url("jobs")} -d ${quoted(spec)} | cut -d'"' -f4)`,
    `${curl} -N ${url("jobs/")}"$job/events"`,
  ].join("\n\n");
}

function draw() {
  const { job, plan, network, chosen, day } = state;
  if (!job) return;

  const buttons = Object.entries(FORMATS).map(([format, name]) => {
    const isImpossible = MAP_FORMATS.includes(format) && network?.isGeographic === false;
    const act = () => attempt("Preparing the file…", "The download failed", () => save(format));
    const element = button(name, act, {
      "data-key": format,
      title: isImpossible ? "This needs coordinates" : "",
    });
    element.disabled = isImpossible || !plan;
    return element;
  });
  refill(part("downloads"), buttons);

  part("sheets").toggleAttribute("disabled", !plan);
  part("scope").textContent = scope().words.join(", ") || "all routes";
  part("whole-plan-field").hidden = chosen === null && day === undefined;

  // Replacing equal text would drop the user's selection.
  const commands = curlCommands(job);
  if (part("curl").textContent !== commands) part("curl").textContent = commands;
}

watch(["plan", "day", "chosen"], draw);
input("whole-plan").onchange = draw;
part("sheets").onclick = () => attempt("Preparing the sheets…", "The sheets cannot be shown", openSheets);
