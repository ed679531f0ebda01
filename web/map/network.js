// An instance's streets as lines on the map's plane.

import { boxOf, distanceToLine, halfway, isInside, lonLat, mercator, overlaps, span } from "./geometry.js";

/** @import { Box, Instance, Point, Route, Site, Step, Street, Summary, Unserved, Vehicle } from "../types.js" */
/** @typedef {Street & {line: Point[], box: Box, middle: Point, along: Point, unserved?: string}} Drawn */

export class Network {
  /** @type {Map<string, Point>} */
  nodes = new Map();
  /** @type {Map<string, Drawn>} */
  streets = new Map();

  /**
   * @param {Summary} summary
   * @param {{instance: Instance, layout: Record<string, Point> | null, unserved: Unserved[]}} answer
   */
  constructor(summary, { instance, layout, unserved }) {
    this.summary = summary;
    this.instance = instance;
    this.unserved = unserved;
    this.isGeographic = !layout;
    this.hasTimes = instance.streets.every((street) => street.time_s !== undefined);
    this.#placeNodes(layout);
    this.#placeStreets();

    const all = [...this.streets.values()];
    const work = all.filter((street) => street.required);
    const sites = [...this.depots(), ...this.tips(), ...(instance.stops ?? []).map(({ at }) => at)];
    this.box = boxOf([
      ...(work.length ? work : all).flatMap(({ line }) => line),
      ...sites.map((at) => this.node(at)),
    ]);

    const lengths = all.map(({ box }) => Math.hypot(box[2] - box[0], box[3] - box[1]));
    lengths.sort((one, other) => one - other);
    this.typicalLength = lengths[lengths.length >> 1] || lengths[lengths.length - 1] || 1e-6;
  }

  /** @param {Record<string, Point> | null} layout */
  #placeNodes(layout) {
    if (layout) {
      for (const [id, [east, north]] of Object.entries(layout)) this.nodes.set(id, [east, -north]);
      return;
    }

    for (const { from, to, geometry } of this.instance.streets) {
      if (geometry)
        this.nodes.set(from, mercator(geometry[0])).set(to, mercator(geometry[geometry.length - 1]));
    }
    for (const { id, lon, lat } of this.instance.nodes ?? []) this.nodes.set(id, mercator([lon, lat]));
  }

  #placeStreets() {
    const unservedStreets = this.unserved.filter(({ stop }) => stop === undefined);
    const reasons = new Map(unservedStreets.map(({ street, reason }) => [street, reason]));

    for (const street of this.instance.streets) {
      const { id, from, to, geometry = [] } = street;
      const hasBends = this.isGeographic && geometry.length > 1;
      const line = hasBends ? geometry.map(mercator) : [this.node(from), this.node(to)];
      this.streets.set(id, {
        ...street,
        line,
        box: boxOf(line),
        ...halfway(line),
        unserved: reasons.get(id),
      });
    }
  }

  /**
   * @param {string} id
   * @returns {Point}
   */
  node(id) {
    return this.nodes.get(id) ?? [0, 0];
  }

  /** The nodes where routes start. */
  depots() {
    const { fleet, depot } = this.instance;
    return [...new Set((fleet.types ?? [{}]).map((type) => String(type.depot ?? depot)))];
  }

  tips() {
    return (this.instance.dumps ?? []).map(({ at }) => String(at));
  }

  /**
   * The limits of a route's vehicle.
   * @param {Route} route
   * @returns {Vehicle}
   */
  vehicleOf(route) {
    const { fleet } = this.instance;
    return { ...fleet, ...fleet.types?.find(({ id }) => id === route.vehicle_type) };
  }

  /**
   * The line of a route's step. A break has no place of its own, so it is shown where the vehicle stands.
   * @param {Route} route
   * @param {number} index
   */
  lineAt({ steps }, index) {
    if (steps[index].action !== "break") return this.lineOf(steps[index]);
    if (index > 0) return this.lineOf(steps[index - 1]).slice(-1);
    return this.lineOf(steps[1] ?? steps[0]).slice(0, 1);
  }

  /**
   * In driving order; a single point for a dump or a stop.
   * @param {Step} step
   */
  lineOf(step) {
    const street = this.streets.get(step.street ?? "");
    if (!street) return [this.node(step.at ?? "")];
    return step.from === street.from ? street.line : [...street.line].reverse();
  }

  /**
   * @param {Point} point
   * @param {number} reach
   */
  streetNear(point, reach) {
    /** @type {Box} */
    const around = [point[0] - reach, point[1] - reach, point[0] + reach, point[1] + reach];

    let nearest = null;
    for (const street of this.streets.values()) {
      const distance = overlaps(street.box, around) ? distanceToLine(point, street.line) : Infinity;
      if (distance < reach) {
        nearest = street;
        reach = distance;
      }
    }
    return nearest;
  }

  /**
   * The ids of the streets whose middles are in a ring.
   * @param {Point[]} ring
   */
  streetsWithin(ring) {
    const box = boxOf(ring);
    const near = [...this.streets.values()].filter((street) => overlaps(street.box, box));
    return near.filter(({ middle }) => isInside(middle, ring)).map(({ id }) => id);
  }

  /**
   * The nearest end of an open street. It is given as a position where there are any, since a layer's nodes
   * are numbered anew when it is read differently.
   * @param {Point} point
   * @returns {Site}
   */
  siteNear(point) {
    const node = this.#nodeNear(point, (street) => !street.closed);
    return this.isGeographic ? lonLat(this.node(node)) : node;
  }

  /**
   * A place by the streets that meet there.
   * @param {Site} site
   */
  placeName(site) {
    const node = Array.isArray(site) ? this.#nodeNear(mercator(site), () => true) : site;
    const meeting = this.instance.streets.filter(({ from, to }) => from === node || to === node);
    const names = new Set(meeting.flatMap(({ name }) => name ?? []));
    if (names.size > 0) return [...names].slice(0, 2).join(" / ");

    const named = this.isGeographic && this.#nodeNear(this.node(node), (street) => street.name);
    const near = this.instance.streets.find(({ from, to, name }) => name && (from === named || to === named));
    return near ? `near ${near.name}` : `corner ${node}`;
  }

  /**
   * @param {Point} point
   * @param {(street: Street) => unknown} isWanted
   */
  #nodeNear(point, isWanted) {
    let nearest = this.instance.depot;
    let reach = Infinity;
    for (const street of this.instance.streets.filter(isWanted)) {
      for (const id of [street.from, street.to]) {
        const distance = span(this.node(id), point);
        if (distance < reach) {
          nearest = id;
          reach = distance;
        }
      }
    }
    return nearest;
  }

  /**
   * The service calls a street by its id, which means nothing to a planner.
   * @param {Unserved} work
   */
  reasonFor({ street = "", stop, reason }) {
    const name = stop === undefined && this.streets.get(street)?.name;
    return name ? reason.replace(`street ${street}`, () => name) : reason;
  }

  /**
   * A few names for some streets, such as "Elm Street, Oak Road and others".
   * @param {Iterable<string>} ids
   */
  namesOf(ids) {
    const streets = [...ids].flatMap((id) => this.streets.get(id) ?? []);
    const names = [...new Set(streets.map((street) => street.name ?? "unnamed road"))];
    return names.slice(0, 2).join(", ") + (names.length > 2 ? " and others" : "");
  }
}

/** @param {Street} street */
export const nameOf = (street) => street.name ?? `Street ${street.id}`;
