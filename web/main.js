// Shows what the address names: `#/instances/{id}`, `#/jobs/{id}`, or nothing yet. A job whose set-up has
// been changed since is `#/jobs/{id}/instances/{id}`.

import { Refusal, get } from "./api.js";
import { usePalette } from "./colours.js";
import { part } from "./dom.js";
import { map } from "./map/map.js";
import "./map/search.js";
import { attempt, showError } from "./messages.js";
import "./plan/adjust.js";
import "./plan/compare.js";
import "./plan/downloads.js";
import "./plan/figures.js";
import { JobView } from "./plan/job.js";
import { refreshPlans } from "./plan/list.js";
import "./plan/routes.js";
import "./plan/stepper.js";
import "./plan/timeline.js";
import "./setup/checks.js";
import "./setup/district.js";
import { begin, loadInstance } from "./setup/draft.js";
import "./setup/selection.js";
import { adoptOptions } from "./setup/solve.js";
import "./setup/tips.js";
import "./setup/upload.js";
import "./setup/vehicles.js";
import "./setup/work.js";
import { change, state, watch } from "./state.js";

let visit = new AbortController();

/** @param {AbortSignal} signal */
async function open(signal) {
  const [, jobId, instanceId] =
    location.hash.match(/^#(?:\/jobs\/([\w-]+))?(?:\/instances\/([\w-]+))?$/) ?? [];
  /** @type {import("./types.js").Job | null} */
  const job = jobId ? await get(`jobs/${jobId}`, signal) : null;

  /** @param {unknown} error */
  const withoutMap = (error) => {
    if (!job || !(error instanceof Refusal && error.status === 404)) throw error;
    showError("There is no map", "this job's network was deleted, but its plan can still be downloaded.");
    return null;
  };
  const id = instanceId ?? job?.instance_id;
  const loaded = id ? await loadInstance(id, signal).catch(withoutMap) : null;
  signal.throwIfAborted();

  change({ job, plan: null, point: 0, selection: new Set() });
  begin(loaded);
  await adoptOptions(job?.spec, signal);
  if (job) new JobView(job, signal);
}

function navigate() {
  visit.abort();
  visit = new AbortController();
  refreshPlans();
  attempt("Loading…", "This address cannot be shown", () => open(visit.signal));
}

function drawFrame() {
  const name = state.network?.summary.name ?? "";
  document.title = name ? `${name} · arcroute` : "arcroute";
  part("title").textContent = name;

  part("setup").hidden = part("checks").hidden = !state.network;
  part("examples").hidden = Boolean(state.network);
  part("job").hidden = !state.job;
  part("results").hidden = !state.network && !state.job;
}

watch(["network", "job"], drawFrame);
change({ network: null });

const { tiles, palette } = await (await fetch("web/settings.json")).json();
usePalette(palette);
if (tiles) map.useTiles(tiles);
addEventListener("hashchange", navigate);
navigate();
