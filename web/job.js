// One job, followed live.

import { Refusal, attempt, get, post, showError } from "./api.js";
import { Convergence } from "./convergence.js";
import { find, number, part } from "./dom.js";
import { showDownloads } from "./downloads.js";
import { showFront } from "./front.js";
import { STATUSES, refreshJobs } from "./job-list.js";
import { map } from "./map.js";
import { showPlan } from "./routes.js";
import { follow } from "./stream.js";

/** The clock and the chart move this often, and a plan is fetched no more often. */
const TICK_MS = 250;

export class JobView {
  /** @type {import("./api.js").Figures[]} */
  #front = [];
  /** The longest route that the user will take. Unlike an index, it keeps its meaning as the front grows. */
  #wantedMakespan = Infinity;
  #isStale = false;
  #isFetching = false;
  #isLost = false;
  /** When the job's `elapsed_s` was true. */
  #heardAt = performance.now();

  /**
   * @param {import("./api.js").Job} job
   * @param {AbortSignal} signal Ends the view.
   */
  constructor(job, signal) {
    this.job = job;
    this.signal = signal;
    this.convergence = new Convergence(job, signal);
    part("stop").onclick = () =>
      attempt("Stopping…", "The job was not stopped", () => post(`jobs/${job.id}/cancel`));
    this.#showPlan(null, null);
    this.#showFront();
    this.#tick();
    const timer = setInterval(() => this.job.finished_at || this.#tick(), TICK_MS);
    signal.addEventListener("abort", () => clearInterval(timer));
    follow(job.id, signal, (kind, data) => this.#take(kind, data)).catch((error) => {
      clearInterval(timer);
      showError("The job cannot be followed", error);
    });
  }

  /**
   * @param {string} kind
   * @param {string} data
   */
  #take(kind, data) {
    this.#isLost = kind === "lost";
    if (kind === "trace") this.convergence.extend(JSON.parse(data).points, 0);
    if (kind === "front") {
      this.#front = JSON.parse(data).points;
      this.#showFront();
    }
    // The event lacks the drives between services, so it only says that the whole plan is worth fetching.
    if (["solution", "front", "done"].includes(kind)) this.#fetchPlan();
    if (kind === "status" || kind === "done") {
      /** @type {import("./api.js").Job} */
      const job = JSON.parse(data);
      // The stream replays what happened before the page was opened.
      const isOld = kind === "status" && (this.job.finished_at || job.elapsed_s < this.job.elapsed_s);
      if (!isOld) [this.job, this.#heardAt] = [job, performance.now()];
      if (job.error) showError("The job failed", job.error);
      refreshJobs();
    }
    this.#tick();
  }

  #tick() {
    const { status, spec, elapsed_s, finished_at } = this.job;
    const running = status === "running" ? (performance.now() - this.#heardAt) / 1000 : 0;
    const seconds = Math.min(elapsed_s + running, finished_at ? Infinity : (spec.time_limit_s ?? Infinity));
    const text = finished_at ? `${STATUSES[status]} after ${seconds.toFixed(1)} s` : STATUSES[status];
    const shown = this.#isLost ? "Reconnecting…" : text;
    if (part("status").textContent !== shown) part("status").textContent = shown;
    const progress = find("progress", HTMLProgressElement);
    part("stop").hidden = progress.hidden = Boolean(finished_at);
    if (spec.time_limit_s) progress.value = seconds / spec.time_limit_s;
    else progress.removeAttribute("value");
    this.convergence.extend([], seconds);
  }

  get #point() {
    return Math.max(
      0,
      this.#front.findIndex(({ makespan }) => makespan <= this.#wantedMakespan),
    );
  }

  #showFront() {
    showFront(this.job.spec.objective === "cost_and_makespan" ? this.#front : [], this.#point, (index) => {
      this.#wantedMakespan = index ? this.#front[index].makespan : Infinity;
      this.#showFront();
      this.#fetchPlan();
    });
  }

  /** One request at a time, however fast plans come. */
  async #fetchPlan() {
    this.#isStale = true;
    if (this.#isFetching) return;
    this.#isFetching = true;
    while (this.#isStale && !this.signal.aborted) {
      this.#isStale = false;
      const [point, started] = [this.#point, performance.now()];
      try {
        this.#showPlan(await get(`jobs/${this.job.id}/solution?point=${point}`, this.signal), point);
      } catch (error) {
        // No plan yet, or a front that has just shrunk: another event is on its way.
        if (error instanceof Refusal && error.status === 404) continue;
        this.#isStale = error instanceof Refusal && error.isPassing;
        if (!this.#isStale) showError("The plan cannot be shown", error);
      }
      // A large plan takes long to read, and gets as long a pause.
      await new Promise((resolve) => setTimeout(resolve, Math.max(TICK_MS, performance.now() - started)));
    }
    this.#isFetching = false;
  }

  /**
   * @param {import("./api.js").Plan | null} plan
   * @param {number | null} point
   */
  #showPlan(plan, point) {
    this.signal.throwIfAborted();
    part("cost").textContent = plan ? number(plan.cost) : "–";
    part("fleet").textContent = plan ? number(plan.vehicles) : "–";
    part("makespan").textContent = plan ? number(plan.makespan) : "–";
    part("deadhead").textContent = plan ? `${Math.round((100 * plan.deadhead_cost) / plan.cost || 0)}%` : "–";
    const shape = plan?.shape;
    part("shape").textContent = shape
      ? `${Math.round(100 * shape.shared_corners)}% shared corners, ${shape.pieces.toFixed(1)} pieces a route, ` +
        `${Math.round(100 * shape.imbalance)}% imbalance`
      : "";
    showPlan(plan);
    showDownloads(this.job, point, map.scene?.network.isGeographic ?? true);
  }
}
