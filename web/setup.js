// The form that makes a job. An instance never changes, so other sites or another fleet make a new one.

import { attempt, post } from "./api.js";
import { find, html, input, number, part, sentence } from "./dom.js";
import { map } from "./map.js";

/** @typedef {{name: string, description: string, objectives: string[], rules: string[]}} Algorithm */

/** @type {Record<string, string>} */
const AIMS = {
  cost: "Lowest cost",
  vehicles_then_cost: "Fewest vehicles, then cost",
  cost_and_makespan: "Cost against the longest route",
};
const FLEET = /** @type {const} */ ([
  ["capacity", "capacity"],
  ["vehicles", "vehicles"],
  ["shift", "max_route_cost"],
]);

const [algorithm, objective] = ["algorithm", "objective"].map((id) => find(id, HTMLSelectElement));

export class Setup {
  /** @type {"depot" | "dump" | null} */
  #tool = null;

  /**
   * @param {import("./network.js").Network} network
   * @param {Algorithm[]} algorithms
   */
  constructor(network, algorithms) {
    const { instance, summary } = network;
    this.network = network;
    this.algorithms = algorithms;
    this.depot = instance.depot;
    this.dumps = instance.dumps ?? [];
    const stops = instance.stops ? ` and ${number(instance.stops.length)} stops` : "";
    part("summary").textContent =
      `${number(summary.streets)} streets${stops}, ${number(summary.tasks)} to serve`;
    part("warnings").replaceChildren(...summary.warnings.map((warning) => html("li", {}, sentence(warning))));
    for (const [id, field] of FLEET) {
      // A capacity by compartment does not fit into one input, so it stays as the file has it.
      const value = instance.fleet[field];
      const isNamed = typeof value === "object";
      input(id).disabled = isNamed;
      input(id).value = isNamed ? "" : `${value ?? ""}`;
      input(id).placeholder = isNamed ? "in file" : instance.fleet.types ? "by type" : "no limit";
    }
    const able = algorithms.filter(({ rules }) => summary.rules.every((rule) => rules.includes(rule)));
    algorithm.replaceChildren(
      ...able.map(({ name, description }) => html("option", { title: description }, name)),
    );
    algorithm.onchange = () => this.#offerAims(objective.value);
    this.#offerAims(instance.horizon ? "vehicles_then_cost" : "cost");
    part("place-depot").onclick = () => this.#take(this.#tool === "depot" ? null : "depot");
    part("place-dump").onclick = () => this.#take(this.#tool === "dump" ? null : "dump");
    part("setup").onsubmit = (event) => {
      event.preventDefault();
      const button = Object.assign(find("solve", HTMLButtonElement), { disabled: true });
      attempt("Starting…", "The job was not started", () => this.#solve()).then(
        () => (button.disabled = false),
      );
    };
    this.#take(null);
  }

  /** @param {import("./api.js").Spec} spec */
  adopt(spec) {
    algorithm.value = spec.algorithm;
    this.#offerAims(spec.objective);
    if (spec.time_limit_s) input("seconds").value = `${spec.time_limit_s}`;
    input("compact").checked = Boolean(spec.compact);
    input("threads").value = `${spec.threads ?? 1}`;
  }

  /** @param {string} preferred */
  #offerAims(preferred) {
    const aims = this.algorithms.find(({ name }) => name === algorithm.value)?.objectives ?? [];
    objective.replaceChildren(...aims.map((aim) => html("option", { value: aim }, AIMS[aim] ?? aim)));
    if (aims.includes(preferred)) objective.value = preferred;
  }

  /** @param {"depot" | "dump" | null} tool */
  #take(tool) {
    this.#tool = tool;
    map.onPlace = tool && ((node) => this.#place(node));
    part("map").classList.toggle("placing", Boolean(tool));
    for (const each of ["depot", "dump"])
      part(`place-${each}`).setAttribute("aria-pressed", `${tool === each}`);
    const dumps = this.dumps.map(({ at }) => at);
    const help = {
      depot: " Click a corner on the map.",
      dump: " Click a corner to add a dump, or a dump to remove it.",
    };
    const depots = this.network.depots(this.depot);
    const sites = [`${depots.length > 1 ? "Depots" : "Depot"} at ${depots.join(", ")}`];
    if (dumps.length) sites.push(`dumps at ${dumps.join(", ")}`);
    part("sites").textContent = `${sites.join(", ")}.${tool ? help[tool] : ""}`;
    map.update({ depot: this.depot, dumps });
    if (tool) part("map").scrollIntoView({ block: "nearest" });
  }

  /** @param {string} node */
  #place(node) {
    const others = this.dumps.filter(({ at }) => at !== node);
    if (this.#tool === "depot") this.depot = node;
    else this.dumps = others.length < this.dumps.length ? others : [...others, { at: node }];
    this.#take(this.#tool === "dump" ? "dump" : null);
  }

  async #solve() {
    const { instance, summary } = this.network;
    const fleet = { ...instance.fleet };
    for (const [id, field] of FLEET) {
      if (!input(id).disabled) fleet[field] = input(id).value ? input(id).valueAsNumber : undefined;
    }
    const changed = {
      ...instance,
      depot: this.depot,
      fleet,
      dumps: this.dumps.length ? this.dumps : undefined,
    };
    const body = JSON.stringify(changed);
    const { id } = body === JSON.stringify(instance) ? summary : await post("instances", body);
    const [time_limit_s, threads] = ["seconds", "threads"].map((field) => input(field).valueAsNumber);
    const spec = {
      instance_id: id,
      algorithm: algorithm.value,
      objective: objective.value,
      time_limit_s,
      threads,
      compact: input("compact").checked || undefined,
    };
    const job = await post("jobs", JSON.stringify(spec));
    this.#take(null);
    location.hash = `#/jobs/${job.id}`;
  }
}
