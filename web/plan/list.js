// The list of plans, newest first: jobs, and set-ups that are not solved yet.

import { Refusal, get } from "../api.js";
import { html, part, refill } from "../dom.js";
import { watch } from "../state.js";

/** @import { Job, Summary } from "../types.js" */
/** @typedef {{href: string, name: string, note: string, status: string, createdAt: string}} Entry */

/** @type {Record<string, string>} */
export const STATUSES = {
  queued: "Waiting for a worker",
  running: "Solving…",
  succeeded: "Finished",
  cancelled: "Stopped",
  failed: "Failed",
};

const PAGE = 8;
const MOST = 1000;
const REFRESH_MS = 5000;
const TIME = new Intl.DateTimeFormat(undefined, {
  month: "short",
  day: "numeric",
  hour: "numeric",
  minute: "numeric",
});

let wanted = PAGE;
let latest = 0;
/** @type {Map<string, Promise<string>>} */
const names = new Map();

/** @param {string} id */
function instanceName(id) {
  /** @param {unknown} error */
  const withoutName = (error) => {
    if (error instanceof Refusal && error.status === 404) return "Deleted network";
    names.delete(id);
    return "Plan";
  };

  const name =
    names.get(id) ?? get(`instances/${id}`).then(({ name }) => name ?? "Unnamed plan", withoutName);
  names.set(id, name);
  return name;
}

/**
 * @param {Job} job
 * @returns {Promise<Entry>}
 */
export async function jobEntry(job) {
  const { labels, algorithm = "auto" } = job.spec;
  const how = labels?.change ?? (algorithm === "auto" ? "" : algorithm);
  const note = [how, TIME.format(new Date(job.created_at))].filter(Boolean).join(" · ");

  const name = await instanceName(job.instance_id);
  return { href: `#/jobs/${job.id}`, name, note, status: STATUSES[job.status], createdAt: job.created_at };
}

/**
 * @param {Summary} instance
 * @returns {Entry}
 */
function draftEntry({ id, name, created_at }) {
  const note = TIME.format(new Date(created_at));
  return {
    href: `#/instances/${id}`,
    name: name ?? "Unnamed plan",
    note,
    status: "Not solved",
    createdAt: created_at,
  };
}

/** @param {Entry} entry */
function item({ href, name, note, status }) {
  const attributes = { href, "aria-current": location.hash.endsWith(href.slice(1)), "data-key": href };
  return html(
    "li",
    {},
    html("a", attributes, html("span", {}, name), html("small", {}, status), html("small", {}, note)),
  );
}

/** A failure leaves the list as it was, until the next try. */
export async function refreshPlans() {
  const turn = ++latest;
  const pages = await Promise.all([get(`jobs?limit=${wanted}`), get(`instances?limit=${wanted}`)]).catch(
    () => null,
  );
  if (!pages) return;

  /** @type {[{items: Job[], next_cursor?: string}, {items: Summary[], next_cursor?: string}]} */
  const [jobs, instances] = pages;
  const solved = new Set(jobs.items.map((job) => job.instance_id));
  const entries = await Promise.all(jobs.items.map(jobEntry));
  entries.push(...instances.items.filter(({ id }) => !solved.has(id)).map(draftEntry));
  if (turn !== latest) return;

  // An instance whose job is older than those fetched is older still, so the cut leaves it out.
  entries.sort((one, other) => Date.parse(other.createdAt) - Date.parse(one.createdAt));
  refill(
    part("jobs"),
    entries.length ? entries.slice(0, wanted).map(item) : [html("li", { class: "hint" }, "None yet.")],
  );

  const hasMore = jobs.next_cursor || instances.next_cursor || entries.length > wanted;
  part("more-jobs").hidden = !hasMore || wanted === MOST;
}

part("more-jobs").onclick = () => {
  wanted = Math.min(2 * wanted, MOST);
  refreshPlans();
};
watch(["reading"], refreshPlans);
setInterval(() => document.hidden || part("key-dialog").hasAttribute("open") || refreshPlans(), REFRESH_MS);
