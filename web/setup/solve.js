// How to search, and starting a job.

import { get, post } from "../api.js";
import { find, html, part, refill } from "../dom.js";
import { attempt } from "../messages.js";
import { state, watch } from "../state.js";
import { isMap, keepInstance } from "./draft.js";
import { choice, labelled, numberInput, toggle } from "./fields.js";

/** @import { Job, Options, Spec } from "../types.js" */
/** @typedef {{name: string, objectives: string[], rules: string[]}} Algorithm */

/** @type {Record<string, string>} */
const AIMS = {
  cost: "Lowest cost",
  vehicles_then_cost: "Fewest vehicles, then cost",
  cost_and_makespan: "Cost against the longest route",
};
const USUAL_SECONDS = 10;
/** The shortest route is then at least 90% of the longest. */
const USUAL_BALANCE = 0.1;

const form = find("setup", HTMLFormElement);

/** @type {Algorithm[]} */
let algorithms = [];
/** @type {Options} */
let options = {};

/**
 * Takes the options of a job, or the usual ones without it.
 * @param {Spec | undefined} spec
 * @param {AbortSignal} signal
 */
export async function adoptOptions(spec, signal) {
  if (!state.network) return;
  if (algorithms.length === 0) algorithms = (await get("algorithms", signal)).items;

  const { algorithm, objective, time_limit_s, threads, seed, compact, balance, bound } = optionsIn(spec);
  options = { algorithm, objective, time_limit_s, threads, seed, compact, balance, bound };
  draw();
}

/**
 * A quick job, such as a move, has the user's own options in a label.
 * @param {Spec | undefined} spec
 * @returns {Options}
 */
function optionsIn(spec) {
  if (!spec) return { time_limit_s: USUAL_SECONDS, compact: isMap(), bound: true };
  try {
    return { ...JSON.parse(spec.labels?.options ?? "") };
  } catch {
    return spec;
  }
}

/** Only the default algorithm shapes routes, and not for a front. */
const canShape = () =>
  ["auto", "anneal"].includes(options.algorithm ?? "auto") && options.objective !== "cost_and_makespan";

/** @param {Options} changes */
const set = (changes) => Object.assign(options, changes);

/** @param {Options} changes */
function setAndDraw(changes) {
  set(changes);
  draw();
}

/** Falls back to the default where the instance has outgrown an algorithm or an aim. */
function settleChoices() {
  const needed = state.network?.summary.rules ?? [];
  const able = algorithms.filter(({ rules }) => needed.every((rule) => rules.includes(rule)));
  const algorithm = able.find(({ name }) => name === options.algorithm) ?? able[0];

  const aims = algorithm?.objectives ?? [];
  const usual = state.network?.instance.horizon ? "vehicles_then_cost" : "cost";
  set({
    algorithm: algorithm?.name,
    objective: [options.objective, usual, aims[0]].find((aim) => aims.includes(aim ?? "")),
  });
  return { able, aims };
}

function drawChoices() {
  const { able, aims } = settleChoices();
  /** @type {[string, string][]} */
  const names = able.map(({ name }) => [name, name]);
  /** @type {[string, string][]} */
  const aimNames = aims.map((aim) => [aim, AIMS[aim] ?? aim]);

  refill(part("choices"), [
    labelled(choice("Algorithm", names, options.algorithm ?? "", (algorithm) => setAndDraw({ algorithm }))),
    labelled(choice("Aim", aimNames, options.objective ?? "", (objective) => setAndDraw({ objective }))),
  ]);
}

function draw() {
  drawChoices();

  const shaping = [
    toggle("Compact districts", Boolean(options.compact), (compact) => set({ compact })),
    toggle("Balance the routes' hours", options.balance !== undefined, (isOn) =>
      set({ balance: isOn ? USUAL_BALANCE : undefined }),
    ),
  ];
  refill(part("shaping"), canShape() ? shaping : []);

  const threads = numberInput("Threads", options.threads, (threads) => set({ threads }), {
    isWhole: true,
    placeholder: "1",
  });
  const seed = numberInput("Seed", options.seed, (seed) => set({ seed }), {
    isWhole: true,
    least: 0,
    placeholder: "1",
  });
  const bound = toggle("Prove how good the plan is", Boolean(options.bound), (bound) => set({ bound }));
  refill(part("advanced"), [html("div", { class: "fields" }, labelled(threads), labelled(seed)), bound]);

  const seconds = numberInput(
    "Seconds to search",
    options.time_limit_s,
    (time_limit_s) => set({ time_limit_s }),
    { placeholder: "by size" },
  );
  refill(part("seconds"), [labelled(seconds)]);
}

/**
 * Starts a job on the set-up as it is now.
 * @param {Spec} more What it has in place of the user's options.
 * @returns {Promise<Job>}
 */
export async function startJob(more) {
  const instance_id = await keepInstance();
  const shaping = canShape() ? {} : { compact: undefined, balance: undefined };
  const labels = { ...more.labels, options: JSON.stringify(options) };
  return post("jobs", JSON.stringify({ instance_id, ...options, ...shaping, ...more, labels }));
}

/**
 * Starts a job and shows it, unless a field cannot be read.
 * @param {Spec} more
 */
export async function solve(more) {
  if (!form.reportValidity()) return;

  const button = Object.assign(find("solve", HTMLButtonElement), { disabled: true });
  await attempt("Starting…", "The job was not started", async () => {
    location.hash = `#/jobs/${(await startJob(more)).id}`;
  });
  button.disabled = false;
}

watch(["network"], () => algorithms.length && drawChoices());
form.onsubmit = (event) => event.preventDefault();
part("solve").onclick = () => solve({});
