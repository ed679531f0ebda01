// Draws what the state holds: streets, routes, sites and the selection.

import { colour } from "../colours.js";
import { shownRoutes, state } from "../state.js";
import { windowText } from "../units.js";
import { mercator, overlaps, span } from "./geometry.js";
import { Labels } from "./labels.js";

/** @import { Point, Step } from "../types.js" */
/** @import { Shown } from "../state.js" */
/** @import { Drawn, Network } from "./network.js" */

/** With more routes than this, their numbers would hide the map. */
const MOST_NUMBERED = 150;

export class Painter {
  /**
   * @param {import("./pen.js").Pen} pen
   * @param {Network} network
   */
  constructor(pen, network) {
    this.pen = pen;
    this.network = network;
    this.width = Math.max(1, Math.min(4.5, Math.sqrt(network.typicalLength * pen.view.scale) * 0.62));
    this.visible = pen.view.box;
  }

  /** All that stays the same while a route is stepped through. */
  plan() {
    const streets = [...this.network.streets.values()].filter((street) => overlaps(street.box, this.visible));
    const routes = shownRoutes();

    this.#ground(streets, routes);
    this.#routes(routes);
    this.#exceptions(streets);
    this.#labels(streets, routes);
  }

  /**
   * What changes without the plan.
   * @param {Point[]} step The line of the step that is being looked at, if any.
   */
  marks(step) {
    const { pen, network, width } = this;
    if (step.length) {
      pen.stroke([step], pen.theme("panel"), width + 7);
      pen.stroke([step], pen.theme("text"), width + 2);
      pen.arrows([step], pen.theme("text"), width + 2);
      pen.dot(step[step.length - 1], 5, pen.theme("accent"), pen.theme("text"));
    }

    for (const tip of network.tips()) pen.dot(network.node(tip), 7, pen.theme("panel"), pen.theme("text"));
    for (const depot of network.depots()) {
      const pixel = pen.view.toPixel(network.node(depot));
      pen.block(pixel, 18, 18, pen.theme("panel"));
      pen.block(pixel, 13, 13, pen.theme("text"));
    }

    const { sketch } = state;
    if (sketch.length) {
      pen.stroke([[...sketch, sketch[0]]], pen.theme("accent"), 2);
      pen.dot(sketch[0], 4, pen.theme("accent"));
    }
  }

  /** Shows the keyboard's user where Enter acts. */
  crosshair() {
    const { pen } = this;
    pen.block(pen.view.middle, 20, 2, pen.theme("accent"));
    pen.block(pen.view.middle, 2, 20, pen.theme("accent"));
  }

  /**
   * @param {Drawn[]} streets
   * @param {Shown[]} routes
   */
  #ground(streets, routes) {
    const { pen, network, width } = this;
    /** @param {(street: Drawn) => unknown} isWanted */
    const lines = (isWanted) => streets.filter(isWanted).map((street) => street.line);
    const services = routes.flatMap(({ route }) => route.steps.filter(({ action }) => action === "serve"));
    const served = new Set(services.map((step) => step.street));

    pen.stroke(
      lines(({ id }) => state.selection.has(id)),
      pen.theme("selected"),
      width + 9,
    );
    pen.stroke(
      lines(({ id }) => !served.has(id)),
      pen.theme("street"),
      width * 0.7,
    );
    if (!state.plan)
      pen.stroke(
        lines((street) => street.required && !street.unserved),
        pen.theme("required"),
        width * 0.9,
      );
    for (const { at } of network.instance.stops ?? [])
      pen.dot(network.node(at), width + 2, pen.theme("required"));

    const { boundary } = state.settings;
    if (Array.isArray(boundary) && typeof boundary[0]?.[0] === "number") {
      pen.stroke([[...boundary, boundary[0]].map(mercator)], pen.theme("faint"), 1.5, [8, 6]);
    }
  }

  /** @param {Shown[]} routes */
  #routes(routes) {
    const { context } = this.pen;
    const chosen = routes.find(({ index }) => index === state.chosen);

    context.globalAlpha = chosen ? 0.18 : 1;
    for (const shown of routes.filter((each) => each !== chosen)) this.#serving(shown, this.width, !chosen);
    context.globalAlpha = 0.75;
    if (!chosen) this.#driving(routes, this.width);
    context.globalAlpha = 1;

    if (chosen) {
      this.#serving(chosen, this.width + 1, true);
      this.#driving([chosen], this.width + 1);
    }
  }

  /**
   * Closed and unserved streets are told by their pattern, in a colour that no route has.
   * @param {Drawn[]} streets
   */
  #exceptions(streets) {
    const { pen, width } = this;
    const leftOut = new Set(state.plan?.unserved.filter(({ stop }) => !stop).map(({ street }) => street));
    const unserved = streets.filter(
      (street) => !street.closed && (street.unserved || leftOut.has(street.id)),
    );
    const closed = streets.filter((street) => street.closed).map(({ line }) => line);
    const pinned = new Set(state.pins.map(({ street }) => street));

    pen.stroke(
      unserved.map(({ line }) => line),
      pen.theme("text"),
      1.5,
      [0.1, 4],
    );
    pen.crosses(
      unserved.map(({ middle }) => middle),
      pen.theme("text"),
      width + 1,
    );
    pen.stroke(closed, pen.theme("text"), width + 3);
    pen.stroke(closed, pen.theme("panel"), width);
    for (const { id, middle } of streets) {
      if (pinned.has(id)) pen.dot(middle, width / 2 + 1.5, pen.theme("text"));
    }
  }

  /**
   * @param {Drawn[]} streets
   * @param {Shown[]} routes
   */
  #labels(streets, routes) {
    const labels = new Labels(this.pen);
    for (const { route, index, place } of routes.length <= MOST_NUMBERED ? routes : []) {
      const places = this.#centralPlaces(route.steps);
      if (places.length && (state.chosen ?? index) === index)
        labels.routeNumber(places, index + 1, colour(place));
    }

    for (const { middle, closed, windows, priority } of streets) {
      if (closed) labels.tag(middle, "closed");
      else if (windows) labels.tag(middle, windows.map(windowText).join(", "));
      else if (priority) labels.tag(middle, `priority ${priority}`);
    }
    labels.names(streets);
  }

  /**
   * The middles of the served streets, from the one that is nearest to the mean of them all.
   * @param {Step[]} steps
   */
  #centralPlaces(steps) {
    const services = steps.filter(({ action }) => action === "serve");
    const middles = services
      .flatMap(({ street = "" }) => this.network.streets.get(street) ?? [])
      .map(({ middle }) => middle);

    const mean = (/** @type {number} */ axis) =>
      middles.reduce((sum, point) => sum + point[axis], 0) / middles.length;
    /** @type {Point} */
    const centre = [mean(0), mean(1)];
    return middles.sort((one, other) => span(one, centre) - span(other, centre));
  }

  /**
   * @param {Shown} shown
   * @param {number} width
   * @param {boolean} hasArrows
   */
  #serving({ route, place }, width, hasArrows) {
    const services = route.steps.filter(({ action }) => action === "serve");
    const isOneSide = (/** @type {Step} */ step) =>
      this.network.streets.get(step.street ?? "")?.serve === "both";
    const wholes = this.#lines(services.filter((step) => !isOneSide(step)));
    const sides = this.#lines(services.filter(isOneSide));

    // The two sides of a street may be on two routes.
    this.pen.stroke(wholes, colour(place), width);
    this.pen.stroke(sides, colour(place), 0.7 * width, [], 0.35 * width);
    if (hasArrows) this.pen.arrows([...wholes, ...sides], colour(place), width);

    for (const { action, at = "" } of route.steps) {
      if (action === "stop") this.pen.dot(this.network.node(at), width + 2, colour(place));
    }
  }

  /**
   * Beside the street, on the driver's right, and once only where many routes drive it the same way.
   * @param {Shown[]} routes
   * @param {number} width
   */
  #driving(routes, width) {
    const drawn = new Set();
    for (const { route, place } of routes) {
      const steps = [];
      for (const step of route.steps.filter(({ action }) => action === "drive")) {
        const key = `${step.from} ${step.street}`;
        if (!drawn.has(key)) steps.push(step);
        drawn.add(key);
      }

      const dashes = [width + 1, width + 2];
      this.pen.stroke(
        this.#lines(steps),
        colour(place),
        Math.max(0.8, width * 0.36),
        dashes,
        width * 0.9 + 0.6,
      );
    }
  }

  /** @param {Step[]} steps */
  #lines(steps) {
    const lines = [];
    for (const step of steps) {
      const street = this.network.streets.get(step.street ?? "");
      if (street && overlaps(street.box, this.visible)) lines.push(this.network.lineOf(step));
    }
    return lines;
  }
}
