// The best cost over time, beside that of other jobs on the same instance.

import { get } from "../api.js";
import { colour } from "../colours.js";
import { find, html, part } from "../dom.js";
import { showError } from "../messages.js";
import { number } from "../units.js";
import { around, frame, stairs } from "./chart.js";

/** @typedef {{points: import("../types.js").TracePoint[], seconds: number, ink?: string}} Series */

const RIVALS = 4;
/** The scale leaves out this first share of the time, whose costs would flatten the rest. */
const OPENING = 0.01;

export class Convergence {
  /** @type {Series} */
  #own = { points: [], seconds: 0 };
  /** @type {Map<string, Series>} */
  #rivals = new Map();

  /**
   * @param {import("../types.js").Job} job
   * @param {AbortSignal} signal
   */
  constructor(job, signal) {
    this.signal = signal;
    part("rivals").replaceChildren();
    this.#draw();
    this.#listRivals(job).catch((error) => showError("The other jobs cannot be listed", error));
  }

  /**
   * @param {import("../types.js").TracePoint[]} points
   * @param {number} seconds
   */
  extend(points, seconds) {
    this.#own.points.push(...points);
    this.#own.seconds = Math.max(seconds, this.#own.points.at(-1)?.elapsed_s ?? 0);
    this.#draw();
  }

  /** @param {import("../types.js").Job} job */
  async #listRivals(job) {
    /** @type {{items: import("../types.js").Job[]}} */
    const { items } = await get(`jobs?instance_id=${job.instance_id}&limit=${RIVALS + 1}`, this.signal);
    const entries = items
      .filter(({ id, best }) => id !== job.id && best)
      .map((rival, index) => {
        const [box, ink] = [html("input", { type: "checkbox" }), colour(index + 1)];
        box.onchange = () =>
          this.#compare(rival, box, ink).catch((error) => showError("That job cannot be shown", error));
        const text = `Overlay ${rival.spec.algorithm}, ${number(rival.elapsed_s)} s: ${number(rival.best?.cost ?? 0)}`;
        return html(
          "li",
          {},
          html("label", {}, box, html("span", { class: "swatch", "--colour": ink }, text)),
        );
      });
    part("rivals").replaceChildren(...entries);
  }

  /**
   * @param {import("../types.js").Job} rival
   * @param {HTMLInputElement} box
   * @param {string} ink
   */
  async #compare(rival, box, ink) {
    const { points } = box.checked ? await get(`jobs/${rival.id}/trace`, this.signal) : { points: [] };
    if (box.checked)
      this.#rivals.set(rival.id, {
        points,
        ink,
        seconds: Math.max(rival.elapsed_s, points.at(-1).elapsed_s),
      });
    else this.#rivals.delete(rival.id);
    this.#draw();
  }

  #draw() {
    const chart = find("convergence", SVGSVGElement);
    const all = [...this.#rivals.values(), this.#own].filter(({ points }) => points.length);
    if (!all.length) return chart.replaceChildren();
    const longest = Math.max(0.01, ...all.map(({ seconds }) => seconds));
    const costs = all.flatMap(({ points, seconds }) =>
      points
        .filter((_, index) => (points[index + 1]?.elapsed_s ?? Infinity) > seconds * OPENING)
        .map((point) => point.best_cost),
    );
    const { lower_bound: bound, gap } = this.#own.points.at(-1) ?? {};
    if (bound !== undefined) costs.push(bound);

    const label =
      gap === undefined
        ? "seconds"
        : `seconds; dashed is the lower bound, proven gap ${(100 * gap).toFixed(2)}%`;
    const place = frame(chart, [0, longest], around(costs), label);
    if (bound !== undefined) {
      const floor = stairs([place(0, bound), place(longest, bound)]);
      floor.setAttribute("class", "bound");
      chart.append(floor);
    }

    for (const { points, seconds, ink } of all) {
      const line = stairs([
        ...points.map((point) => place(point.elapsed_s, point.best_cost)),
        place(seconds, points[points.length - 1].best_cost),
      ]);
      line.style.stroke = ink ?? "";
      chart.append(line);
    }
  }
}
