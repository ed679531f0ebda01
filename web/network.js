// An instance's streets as lines on a plane, where x runs east and y south. With coordinates that plane is
// Web Mercator, with the whole world from 0 to 1.

/**
 * @typedef {[number, number]} Point
 * @typedef {number | Record<string, number>} Amounts One amount, or one for each compartment.
 * @typedef {{id: string, from: string, to: string, name?: string, cost: number, demand: Amounts | number[],
 *   required: boolean, one_way?: boolean, geometry?: Point[]}} Street
 * @typedef {{capacity?: Amounts, vehicles?: number, max_route_cost?: number}} Limits
 * @typedef {Limits & {id: string, depot?: string}} VehicleType
 * @typedef {{name?: string, depot: string, dumps?: {at: string, cost?: number}[], horizon?: object,
 *   fleet: Limits & {types?: VehicleType[]}, streets: Street[], stops?: {id: string, at: string}[],
 *   nodes?: {id: string, lon: number, lat: number}[]}} Instance
 * @typedef {Street & {line: Point[], box: Box, unserved?: string}} Drawn
 * @typedef {[number, number, number, number]} Box Left, top, right and bottom.
 */

/**
 * @param {Point} position
 * @returns {Point}
 */
function mercator([lon, lat]) {
  const radians = (Math.max(-85, Math.min(85, lat)) * Math.PI) / 180;
  return [lon / 360 + 0.5, 0.5 - Math.asinh(Math.tan(radians)) / (2 * Math.PI)];
}

/**
 * @param {Point[]} points
 * @returns {Box}
 */
export function boxOf(points) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    [left, top, right, bottom] = [
      Math.min(left, x),
      Math.min(top, y),
      Math.max(right, x),
      Math.max(bottom, y),
    ];
  }
  return [left, top, right, bottom];
}

export class Network {
  /**
   * @param {import("./api.js").Summary} summary
   * @param {{instance: Instance, layout: Record<string, Point> | null, unserved: import("./api.js").Unserved[]}} answer
   */
  constructor(summary, { instance, layout, unserved }) {
    this.summary = summary;
    this.instance = instance;
    this.isGeographic = !layout;
    /** @type {Map<string, Point>} */
    this.nodes = new Map(Object.entries(layout ?? {}).map(([id, [east, north]]) => [id, [east, -north]]));
    /** @param {Street} street */
    const bends = ({ geometry = [] }) => (layout || geometry.length < 2 ? null : geometry.map(mercator));
    if (!layout) {
      for (const { from, to, geometry } of instance.streets) {
        if (geometry)
          this.nodes.set(from, mercator(geometry[0])).set(to, mercator(geometry[geometry.length - 1]));
      }
      for (const { id, lon, lat } of instance.nodes ?? []) this.nodes.set(id, mercator([lon, lat]));
    }
    const unservedStreets = unserved.filter(({ stop }) => stop === undefined);
    const reasons = new Map(unservedStreets.map(({ street, reason }) => [street, reason]));
    /** @type {Map<string, Drawn>} */
    this.streets = new Map();
    for (const street of instance.streets) {
      const line = bends(street) ?? [this.node(street.from), this.node(street.to)];
      this.streets.set(street.id, { ...street, line, box: boxOf(line), unserved: reasons.get(street.id) });
    }
    const all = [...this.streets.values()];
    const work = all.filter((street) => street.required);
    this.box = boxOf([
      ...(work.length ? work : all).flatMap((street) => street.line),
      ...this.depots(instance.depot).map((depot) => this.node(depot)),
      ...(instance.stops ?? []).map(({ at }) => this.node(at)),
    ]);
    const lengths = all
      .map(({ box }) => Math.hypot(box[2] - box[0], box[3] - box[1]))
      .sort((one, other) => one - other);
    this.typicalLength = lengths[lengths.length >> 1] || lengths[lengths.length - 1] || 1e-6;
  }

  /**
   * @param {string} id
   * @returns {Point}
   */
  node(id) {
    return this.nodes.get(id) ?? [0, 0];
  }

  /**
   * The nodes where routes start.
   * @param {string} usual The depot of the vehicle types that have none of their own.
   */
  depots(usual) {
    const types = this.instance.fleet.types ?? [];
    return types.length ? [...new Set(types.map(({ depot }) => depot ?? usual))] : [usual];
  }

  /**
   * The limits of a route's vehicle.
   * @param {import("./api.js").Route} route
   * @returns {Limits}
   */
  limitsOf(route) {
    const { fleet } = this.instance;
    return { ...fleet, ...fleet.types?.find(({ id }) => id === route.vehicle_type) };
  }

  /**
   * The line of a route's step. A break has no place of its own, so it is shown where the vehicle stands.
   * @param {import("./api.js").Route} route
   * @param {number} index
   */
  lineAt({ steps }, index) {
    if (steps[index].action !== "break") return this.lineOf(steps[index]);
    if (index > 0) return this.lineOf(steps[index - 1]).slice(-1);
    return this.lineOf(steps[1] ?? steps[0]).slice(0, 1);
  }

  /**
   * In driving order; a single point for a dump or a stop.
   * @param {import("./api.js").Step} step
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
  streetNear([x, y], reach) {
    let nearest = null;
    for (const street of this.streets.values()) {
      const { box, line } = street;
      if (x < box[0] - reach || y < box[1] - reach || x > box[2] + reach || y > box[3] + reach) continue;
      for (let end = 1; end < line.length; end++) {
        const [[fromX, fromY], [toX, toY]] = [line[end - 1], line[end]];
        const [alongX, alongY] = [toX - fromX, toY - fromY];
        const foot = ((x - fromX) * alongX + (y - fromY) * alongY) / (alongX ** 2 + alongY ** 2) || 0;
        const share = Math.max(0, Math.min(1, foot));
        const distance = Math.hypot(fromX + share * alongX - x, fromY + share * alongY - y);
        if (distance < reach) [nearest, reach] = [street, distance];
      }
    }
    return nearest;
  }

  /**
   * The nearest end of a street that plans can use.
   * @param {Point} point
   */
  nodeNear([x, y]) {
    let [nearest, reach] = [this.instance.depot, Infinity];
    for (const street of this.streets.values()) {
      for (const id of street.unserved ? [] : [street.from, street.to]) {
        const distance = Math.hypot(this.node(id)[0] - x, this.node(id)[1] - y);
        if (distance < reach) [nearest, reach] = [id, distance];
      }
    }
    return nearest;
  }
}

/** @param {Street} street */
export const nameOf = (street) => street.name ?? `Street ${street.id}`;
