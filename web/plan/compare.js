// The plan beside another: an earlier one, or today's routes.

import { get, post } from "../api.js";
import { button, find, html, input, part, sentence } from "../dom.js";
import { map } from "../map/map.js";
import { attempt, showError } from "../messages.js";
import { keepInstance } from "../setup/draft.js";
import { onFile } from "../setup/fields.js";
import { startJob } from "../setup/solve.js";
import { change, state, watch } from "../state.js";
import { counted, hours, kilometres, number } from "../units.js";
import { leavingAsIs } from "./adjust.js";
import { jobEntry } from "./list.js";
import { movesBetween } from "./moves.js";
import { follow } from "./stream.js";
import { costsMetres, countSteps, durationOf, totalDuration, totalWaiting } from "./totals.js";

/** @import { Job, Plan } from "../types.js" */

const JOBS_OFFERED = 30;
const MOVES_SHOWN = 100;
const TODAY = "Today's routes";
/** A label holds 1,024 bytes, and a letter takes up to three. */
const LONGEST_NOTE = 330;

const picker = find("baseline", HTMLSelectElement);

/** @type {{job: Job, plan: Plan} | null} */
let baseline = null;

/** @param {string} id */
async function compareWith(id) {
  const shown = state.job;
  const [job, plan] = id
    ? await Promise.all([get(`jobs/${id}`), get(`jobs/${id}/solution?detail=services`)])
    : [];
  if (shown !== state.job) return;

  baseline = job ? { job, plan } : null;
  await listJobs();
  draw();
}

async function listJobs() {
  /** @type {{items: Job[]}} */
  const { items } = await get(`jobs?limit=${JOBS_OFFERED}`);
  const jobs = items.filter(({ id, best }) => best && id !== state.job?.id && id !== baseline?.job.id);
  if (baseline) jobs.unshift(baseline.job);

  const entries = await Promise.all(jobs.map(jobEntry));
  const options = entries.map(({ name, note }, index) =>
    html("option", { value: jobs[index].id }, `${name} · ${note}`),
  );
  picker.replaceChildren(html("option", { value: "" }, "No other plan"), ...options);
  picker.value = baseline?.job.id ?? "";
}

/**
 * A table says which route has which street, and seldom in which order. So a job finds a good order for each
 * route, which makes the saving that of the new districts alone.
 * @param {File} file
 * @param {Plan} plan
 */
async function takeToday(file, plan) {
  const { routes, warnings } = await post(`instances/${await keepInstance()}/route-tables`, file);

  /** @type {Record<string, string>} */
  const labels = { change: TODAY };
  for (const [index, warning] of warnings.entries())
    labels[`warning ${index}`] = warning.slice(0, LONGEST_NOTE);
  const { id } = await startJob({
    ...leavingAsIs(plan),
    start_from: { plan: { routes } },
    bound: false,
    labels,
  });

  await follow(id, new AbortController().signal, () => {});
  const { error } = await get(`jobs/${id}`);
  if (error) throw new Error(error);
  await compareWith(id);
}

/**
 * @param {string} name
 * @param {(number | undefined)[]} values Of the other plan, and of this one.
 * @param {(value: number) => string} write
 */
function row(name, [before, after], write) {
  if (before === undefined || after === undefined) return [];

  const size = write(Math.abs(before - after));
  const share = before ? ` (${Math.abs(100 * (1 - after / before)).toFixed(1)}%)` : "";
  const difference = size === write(0) ? "same" : `${size} ${after < before ? "less" : "more"}${share}`;
  const cells = [write(before), write(after), difference].map((text) => html("td", {}, text));
  return [html("tr", {}, html("th", { scope: "row" }, name), ...cells)];
}

/**
 * @param {Plan[]} plans
 * @param {number[]} changed The numbers of the routes that get a row of their own.
 */
function table(plans, changed) {
  /** @param {Plan} plan */
  const served = ({ routes }) =>
    routes.reduce((sum, route) => sum + countSteps(route, "serve") + countSteps(route, "stop"), 0);
  const isSameWork = served(plans[0]) === served(plans[1]);

  const rows = [
    ...row(
      "Distance",
      plans.map((plan) => plan.length_m),
      kilometres,
    ),
    ...row("Hours", plans.map(totalDuration), hours),
    ...(plans.some(totalWaiting) ? row("Waiting", plans.map(totalWaiting), hours) : []),
    ...(plans.every(costsMetres)
      ? []
      : row(
          "Cost",
          plans.map((plan) => plan.cost),
          number,
        )),
    ...row(
      "Vehicles",
      plans.map((plan) => plan.vehicles),
      number,
    ),
    ...(isSameWork ? [] : row("Services", plans.map(served), number)),
  ];
  for (const routeNumber of changed) {
    const routes = plans.map((plan) => plan.routes[routeNumber - 1]);
    const durations = routes.map((route) => route && durationOf(route));
    const hasTimes = durations[0] !== undefined;
    rows.push(
      ...row(
        `Route ${routeNumber}`,
        hasTimes ? durations : routes.map((route) => route?.cost),
        hasTimes ? hours : number,
      ),
    );
  }

  const headings = ["", "Other", "This", "This plan has"].map((text) => html("th", {}, text));
  return html(
    "table",
    { class: "comparison" },
    html("thead", {}, html("tr", {}, ...headings)),
    html("tbody", {}, ...rows),
  );
}

/** @param {import("./moves.js").Move[]} moves */
function moveList(moves) {
  if (moves.length === 0) return [html("p", {}, "No street is on another route.")];

  const show = () => {
    change({ selection: new Set(moves.map(({ street }) => street)), chosen: null });
    map.showStreets(state.selection);
  };
  const name = (/** @type {string} */ id) => state.network?.streets.get(id)?.name ?? `Street ${id}`;
  const lines = new Set(moves.map(({ street, from, to }) => `${name(street)}: route ${from} to route ${to}`));
  const items = [...lines].slice(0, MOVES_SHOWN).map((line) => html("li", {}, line));

  const summary = html("summary", {}, `${counted(moves.length, "street")} on another route`);
  return [
    html("details", {}, summary, html("ul", { class: "scroll" }, ...items)),
    button("Show the moved streets", show),
  ];
}

/** @param {{job: Job, plan: Plan}} other */
function notes({ job, plan }) {
  const labels = Object.entries(job.spec.labels ?? {});
  const texts = labels.filter(([key]) => key.startsWith("warning")).map(([, text]) => `${sentence(text)}.`);

  if (job.spec.labels?.change === TODAY) {
    texts.unshift(
      "Each of today's routes is driven in the best order found, and takes any streets that the table lacks.",
    );
    if (plan.shape?.moved)
      texts.push(`Today's routes break your limits, so ${counted(plan.shape.moved, "street")} had to move.`);
  }
  return html("ul", { class: "warnings" }, ...texts.map((text) => html("li", {}, text)));
}

function draw() {
  const { plan, job } = state;
  if (!plan || !baseline) return part("comparison").replaceChildren();

  const keepsNumbers = Boolean(job?.spec.keep) && job?.spec.start_from?.job_id === baseline.job.id;
  const moves = movesBetween(baseline.plan, plan, keepsNumbers);
  const changed = keepsNumbers
    ? [...new Set(moves.flatMap(({ from, to }) => [from, to]))].sort((one, other) => one - other)
    : [];
  part("comparison").replaceChildren(
    table([baseline.plan, plan], changed),
    ...moveList(moves),
    notes(baseline),
  );
}

/** @param {unknown} error */
const fail = (error) => showError("The plans cannot be compared", error);

watch(["plan"], draw);
watch(["job"], () => {
  baseline = null;
  // The plan that this one came from may have been deleted.
  if (state.job)
    compareWith(state.job.spec.start_from?.job_id ?? "")
      .catch(listJobs)
      .catch(fail);
});
picker.onchange = () => compareWith(picker.value).catch(fail);
onFile(input("today"), (file) => {
  const { plan } = state;
  if (plan)
    attempt("Working out today's routes…", `${file.name} cannot be compared`, () => takeToday(file, plan));
});
