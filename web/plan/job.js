// One job, followed live.

import { Refusal, get, post } from "../api.js";
import { find, part } from "../dom.js";
import { TOO_SMALL, attempt, showError } from "../messages.js";
import { change, state } from "../state.js";
import { Convergence } from "./convergence.js";
import { showFront } from "./front.js";
import { STATUSES, refreshPlans } from "./list.js";
import { follow } from "./stream.js";

/** The clock and the chart move this often, and a plan is fetched no more often. */
const TICK_MS = 250;

export class JobView {
  /** @type {import("../types.js").Figures[]} */
  #front = [];
  /** The longest route that the user will take. Unlike an index, it keeps its meaning as the front grows. */
  #wantedMakespan = Infinity;
  #isStale = false;
  #isFetching = false;
  #isLost = false;
  /** When the job's `elapsed_s` was true. */
  #heardAt = performance.now();

  /**
   * @param {import("../types.js").Job} job
   * @param {AbortSignal} signal Ends the view.
   */
  constructor(job, signal) {
    this.job = job;
    this.signal = signal;
    this.convergence = new Convergence(job, signal);
    part("stop").onclick = () =>
      attempt("Stopping…", "The job was not stopped", () => post(`jobs/${job.id}/cancel`));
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
      /** @type {import("../types.js").Job} */
      const job = JSON.parse(data);
      // The stream replays what happened before the page was opened.
      const isOld = kind === "status" && (this.job.finished_at || job.elapsed_s < this.job.elapsed_s);
      if (!isOld) [this.job, this.#heardAt] = [job, performance.now()];
      if (job.error)
        showError("The job failed", job.error + (job.error_code === "no_plan_fits" ? `. ${TOO_SMALL}` : ""));
      refreshPlans();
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
   * @param {import("../types.js").Plan} plan
   * @param {number} point
   */
  #showPlan(plan, point) {
    this.signal.throwIfAborted();

    const days = plan.days ?? [];
    const open =
      days.find(({ day }) => day === state.day) ?? days.find(({ vehicles }) => vehicles) ?? days[0];
    const route = plan.routes[state.chosen ?? -1];
    const isStillThere = route && route.day === open?.day && route.steps.length > 0;
    change({ plan, point, day: open?.day, chosen: isStillThere ? state.chosen : null });
  }
}
