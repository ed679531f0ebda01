// A plan in each format, and the commands that do the same without the page.

import { attempt, request } from "./api.js";
import { html, part, refill } from "./dom.js";
import { storedKey } from "./key.js";

const FORMATS = { json: "JSON", geojson: "GeoJSON", gpx: "GPX", csv: "CSV", svg: "SVG" };
const MAP_FORMATS = ["geojson", "gpx"];

/** @param {string} text */
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/**
 * @param {import("./api.js").Job} job
 * @param {number | null} point The plan's place on the front; null while there is no plan.
 * @param {boolean} hasCoordinates
 */
export function showDownloads(job, point, hasCoordinates) {
  /** @param {string} format */
  const path = (format) => `jobs/${job.id}/solution?format=${format}${point ? `&point=${point}` : ""}`;
  const buttons = Object.entries(FORMATS).map(([format, name]) => {
    const isImpossible = MAP_FORMATS.includes(format) && !hasCoordinates;
    const button = html(
      "button",
      { "data-key": format, title: isImpossible ? "This needs coordinates" : "" },
      name,
    );
    button.disabled = isImpossible || point === null;
    button.onclick = () =>
      attempt("Preparing the file…", "The download failed", () => save(path(format), `routes.${format}`));
    return button;
  });
  refill(part("downloads"), buttons);

  const curl = `curl${storedKey() ? ' -H "Authorization: Bearer $ARCROUTE_KEY"' : ""}`;
  /** @param {string} path */
  const url = (path) => quoted(new URL(`v1/${path}`, location.href).href);
  // A plan that a job started from is not part of its stored spec.
  const spec = JSON.stringify(job.spec, (key, value) =>
    key === "start_from" && !value?.job_id ? undefined : value,
  );
  const commands = [
    `# Download this plan\n${curl} ${url(path("json"))} -o routes.json`,
    `# Run the job again, and follow it\njob=$(${curl} ${url("jobs")} -d ${quoted(spec)} | cut -d'"' -f4)`,
    `${curl} -N ${url("jobs/")}"$job/events"`,
  ].join("\n\n");
  // Replacing equal text would drop the user's selection.
  if (part("curl").textContent !== commands) part("curl").textContent = commands;
}

/**
 * A link could not carry the key.
 * @param {string} path
 * @param {string} name
 */
async function save(path, name) {
  const href = URL.createObjectURL(await (await request(path)).blob());
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
