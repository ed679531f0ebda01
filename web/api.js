// The public API, and its failures in plain words.

import { html, part, sentence } from "./dom.js";
import { askForKey, storedKey } from "./key.js";

/**
 * @typedef {{cost: number, vehicles: number, makespan: number}} Figures
 * @typedef {{action: string, street?: string, from?: string, to?: string, at?: string, stop?: string,
 *   start_s?: number}} Step
 * @typedef {{day?: number, vehicle_type?: string, cost: number, load: number, start_s?: number, end_s?: number,
 *   steps: Step[]}} Route
 * @typedef {{street?: string, stop?: string, reason: string}} Unserved
 * @typedef {Figures & {deadhead_cost: number, days?: {day: number, vehicles: number}[], routes: Route[],
 *   unserved: Unserved[], shape?: {shared_corners: number, pieces: number, imbalance: number}}} Plan
 * @typedef {{algorithm: string, objective: string, time_limit_s?: number, threads?: number,
 *   compact?: boolean | number}} Spec
 * @typedef {{id: string, instance_id: string, status: string, spec: Spec, best: Figures | null,
 *   error: string | null, elapsed_s: number, created_at: string, finished_at: string | null}} Job
 * @typedef {{id: string, name: string | null, streets: number, tasks: number, rules: string[],
 *   warnings: string[]}} Summary
 * @typedef {{elapsed_s: number, best_cost: number, lower_bound?: number, gap?: number}} TracePoint
 * @typedef {{line?: number, pointer?: string, cause: string, remedy: string}} Fault
 */

/** A file with a fault on every line would bury the page. */
const FAULTS_SHOWN = 8;

export class Refusal extends Error {
  /**
   * @param {number} status 0 where no answer came.
   * @param {Fault[]} faults
   */
  constructor(status, faults) {
    super(faults[0]?.cause);
    this.status = status;
    this.faults = faults;
  }

  /** Whether the same request may work later. */
  get isPassing() {
    return this.status === 0 || this.status === 429 || this.status >= 502;
  }
}

/**
 * Asks for a key whenever the service wants one, and tries again with it.
 * @param {string} path Under `/v1`.
 * @param {RequestInit & {headers?: Record<string, string>}} options
 * @returns {Promise<Response>}
 */
export async function request(path, options = {}) {
  const key = storedKey();
  const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) };
  const response = await fetch(`v1/${path}`, { ...options, headers }).catch(() => {
    options.signal?.throwIfAborted();
    throw new Refusal(0, [
      { cause: "the service cannot be reached", remedy: "check that it runs, and try again" },
    ]);
  });
  if (response.ok) return response;
  if (response.status === 401) {
    if (key === storedKey()) await askForKey();
    return request(path, options);
  }
  const problem = await response.json().catch(() => ({}));
  const unknown = { cause: `the service answered with status ${response.status}`, remedy: "try again" };
  throw new Refusal(response.status, problem.errors ?? [unknown]);
}

/**
 * @param {string} path
 * @param {AbortSignal} [signal]
 */
export const get = async (path, signal) => (await request(path, { signal })).json();

/**
 * @param {string} path
 * @param {BodyInit} [body]
 */
export const post = async (path, body) => (await request(path, { method: "POST", body })).json();

/**
 * @param {string} heading
 * @param {unknown} error
 */
export function showError(heading, error) {
  if (error instanceof DOMException && error.name === "AbortError") return;
  /** @param {Fault} fault */
  const inWords = ({ line, pointer, cause, remedy }) => {
    const place = line ? `Line ${line}: ${cause}` : sentence(pointer ? `at ${pointer}: ${cause}` : cause);
    return `${place}. ${sentence(remedy)}.`;
  };
  const all =
    error instanceof Refusal
      ? error.faults.map(inWords)
      : [sentence(error instanceof Error ? error.message : String(error))];
  const lines =
    all.length > FAULTS_SHOWN
      ? [...all.slice(0, FAULTS_SHOWN), `And ${all.length - FAULTS_SHOWN} more.`]
      : all;
  part("error-text").replaceChildren(
    html("strong", {}, heading),
    ...lines.map((line) => html("p", {}, line)),
  );
  part("error").hidden = false;
  part("error").scrollIntoView({ block: "nearest" });
}

/**
 * Does what the user asked for, says so meanwhile, and shows why if it fails.
 * @param {string} doing
 * @param {string} failure
 * @param {() => Promise<unknown>} work
 */
export async function attempt(doing, failure, work) {
  const busy = Object.assign(part("busy"), { textContent: doing, hidden: false });
  part("error").hidden = true;
  await work().catch((error) => showError(failure, error));
  if (busy.textContent === doing) busy.hidden = true;
}

part("dismiss").onclick = () => (part("error").hidden = true);
