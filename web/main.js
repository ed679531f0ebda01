// Shows what the address names: `#/instances/{id}`, `#/jobs/{id}`, or nothing yet.

import { Refusal, attempt, get, showError } from "./api.js";
import { part } from "./dom.js";
import { refreshJobs } from "./job-list.js";
import { JobView } from "./job.js";
import { map } from "./map.js";
import { Network } from "./network.js";
import { showPlan } from "./routes.js";
import { Setup } from "./setup.js";
import { acceptUploads } from "./upload.js";

let visit = new AbortController();

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
async function loadNetwork(id, signal) {
  if (map.scene?.network.summary.id === id) return map.scene.network;
  const [summary, answer] = await Promise.all([
    get(`instances/${id}`, signal),
    get(`instances/${id}/network`, signal),
  ]);
  return new Network(summary, answer);
}

/** @param {AbortSignal} signal */
async function open(signal) {
  const [, kind, id] = location.hash.match(/^#\/(instances|jobs)\/([\w-]+)$/) ?? [];
  /** @type {import("./api.js").Job | null} */
  const job = kind === "jobs" ? await get(`jobs/${id}`, signal) : null;
  /** @param {unknown} error */
  const withoutMap = (error) => {
    if (!job || !(error instanceof Refusal && error.status === 404)) throw error;
    showError("There is no map", "this job's network was deleted, but its plan can still be downloaded.");
    return null;
  };
  const network = kind ? await loadNetwork(job?.instance_id ?? id, signal).catch(withoutMap) : null;
  const algorithms = network ? (await get("algorithms", signal)).items : [];
  signal.throwIfAborted();

  const name = network?.summary.name ?? "";
  document.title = name ? `${name} · arcroute` : "arcroute";
  part("title").textContent = name;
  part("results").hidden = !job;
  part("setup").hidden = part("summary").hidden = part("warnings").hidden = !network;
  map.show(network);
  showPlan(null);
  const setup = network && new Setup(network, algorithms);
  if (!job) return;
  setup?.adopt(job.spec);
  new JobView(job, signal);
  scrollTo(0, 0);
}

function navigate() {
  visit.abort();
  visit = new AbortController();
  refreshJobs();
  attempt("Loading…", "This address cannot be shown", () => open(visit.signal));
}

map.show(null);
acceptUploads();
const { tiles } = await (await fetch("web/settings.json")).json();
if (tiles) map.useTiles(tiles);
addEventListener("hashchange", navigate);
navigate();
