// The list of jobs, newest first.

import { Refusal, get } from "./api.js";
import { html, number, part, refill } from "./dom.js";

/** @type {Record<string, string>} */
export const STATUSES = {
  queued: "Waiting for a worker",
  running: "Solving…",
  succeeded: "Finished",
  cancelled: "Stopped",
  failed: "Failed",
};

const PAGE = 10;
const MOST = 1000;
const REFRESH_MS = 5000;
const TIME = new Intl.DateTimeFormat(undefined, {
  month: "short",
  day: "numeric",
  hour: "numeric",
  minute: "numeric",
});

let [wanted, latest] = [PAGE, 0];
/** @type {Map<string, Promise<string>>} */
const names = new Map();

/** @param {string} id */
function instanceName(id) {
  const name =
    names.get(id) ??
    get(`instances/${id}`).then(
      ({ name }) => name ?? "Unnamed network",
      (error) => {
        if (error instanceof Refusal && error.status === 404) return "Deleted network";
        names.delete(id);
        return "Network";
      },
    );
  names.set(id, name);
  return name;
}

/** @param {import("./api.js").Job} job */
async function entry(job) {
  const href = `#/jobs/${job.id}`;
  const link = html(
    "a",
    { href, "aria-current": href === location.hash, "data-key": job.id },
    html("span", {}, await instanceName(job.instance_id)),
    html("span", {}, job.best ? number(job.best.cost) : ""),
    html("small", {}, `${job.spec.algorithm} · ${TIME.format(new Date(job.created_at))}`),
    html("small", {}, STATUSES[job.status]),
  );
  return html("li", {}, link);
}

/** A failure leaves the list as it was, until the next try. */
export async function refreshJobs() {
  const turn = ++latest;
  const page = await get(`jobs?limit=${wanted}`).catch(() => null);
  const entries = await Promise.all(page?.items.map(entry) ?? []);
  if (!page || turn !== latest) return;
  refill(part("jobs"), entries.length ? entries : [html("li", { class: "hint" }, "None yet.")]);
  part("more-jobs").hidden = !page.next_cursor || wanted === MOST;
}

part("more-jobs").onclick = () => {
  wanted = Math.min(2 * wanted, MOST);
  refreshJobs();
};
setInterval(() => document.hidden || part("key-dialog").hasAttribute("open") || refreshJobs(), REFRESH_MS);
