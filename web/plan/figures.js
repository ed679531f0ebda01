// The figures of the whole plan.

import { html, part, sentence } from "../dom.js";
import { showUnserved } from "../setup/checks.js";
import { isPlanOutdated, state, watch } from "../state.js";
import { counted, hours, kilometres, number, percent } from "../units.js";
import { costsMetres, durationOf, totalDuration } from "./totals.js";

/** @import { Plan } from "../types.js" */

const UNSERVED_SHOWN = 200;

/**
 * @param {string} id
 * @param {string} term
 * @param {string} value
 */
const tile = (id, term, value) => html("div", {}, html("dt", {}, term), html("dd", { id }, value));

/** @param {Plan} plan */
function tiles(plan) {
  const seconds = totalDuration(plan);
  const longest = plan.routes.reduce((most, route) => Math.max(most, durationOf(route) ?? 0), 0);
  const isByCost = seconds === undefined || state.job?.spec.objective === "cost_and_makespan";

  const all = [tile("fleet", "Vehicles", number(plan.vehicles))];
  if (plan.length_m !== undefined) all.push(tile("distance", "Distance", kilometres(plan.length_m)));
  if (seconds !== undefined) all.push(tile("hours", "Hours", hours(seconds)));
  if (!costsMetres(plan)) all.push(tile("cost", "Cost", number(plan.cost)));
  all.push(tile("makespan", "Longest route", isByCost ? number(plan.makespan) : hours(longest)));
  all.push(tile("deadhead", "Not serving", percent(plan.deadhead_cost / plan.cost || 0)));
  return all;
}

/** @param {Plan} plan */
function shapeText({ shape }) {
  if (!shape) return "";
  return (
    `Routes share ${percent(shape.shared_corners)} of corners, and come in ${shape.pieces.toFixed(1)} pieces each. ` +
    `The shortest is ${percent(shape.imbalance)} shorter than the longest. ` +
    `${counted(shape.u_turns, "U-turn")} outside dead ends.`
  );
}

/** @param {Plan} plan */
function proofText({ gap, relaxed }) {
  if (gap === undefined) return "";
  if (gap === 0) return "Proven: no plan is cheaper.";

  // Rounding up keeps the statement true.
  const proof = `Proven: no plan is more than ${(Math.ceil(1000 * gap) / 10).toFixed(1)}% cheaper.`;
  return relaxed?.length
    ? `${proof} The proof leaves some of your rules out, so less is left to gain.`
    : proof;
}

/** @param {import("../types.js").Unserved} work */
const unservedItem = (work) => html("li", {}, sentence(state.network?.reasonFor(work) ?? work.reason));

function draw() {
  const { plan } = state;
  part("figures").replaceChildren(...(plan ? tiles(plan) : []));
  part("shape").textContent = plan ? shapeText(plan) : "";
  part("proof").textContent = plan ? proofText(plan) : "";
  part("plan-warnings").replaceChildren(
    ...(plan?.warnings ?? []).map((text) => html("li", {}, `${sentence(text)}.`)),
  );

  const unserved = plan?.unserved ?? [];
  const [summary, list] = part("unserved").children;
  showUnserved(part("left-out"), unserved, "not served");
  part("unserved").hidden = unserved.length === 0;
  summary.textContent = `Not served: ${number(unserved.length)}`;
  list.replaceChildren(...unserved.slice(0, UNSERVED_SHOWN).map(unservedItem));
}

watch(["plan"], draw);
watch(["job", "network"], () => (part("outdated").hidden = !isPlanOutdated()));
