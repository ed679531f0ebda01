// Draws streets, routes and sites.

import { colour } from "./dom.js";

/**
 * @typedef {import("./network.js").Point} Point
 * @typedef {{index: number, route: import("./api.js").Route}} Shown A route, with its place in the plan.
 * @typedef {{network: import("./network.js").Network, routes: Shown[] | null, chosen: number | null, step: number,
 *   depot: string, dumps: string[]}} Scene `step` counts from 1; 0 is the whole route.
 */

/** An arrow needs a street this many line widths long. */
const ARROW_ROOM = 9;
/** A canvas strokes many short paths far faster than one long one. */
const BATCH = 24;

export class Painter {
  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {import("./viewport.js").Viewport} view
   * @param {Scene} scene
   */
  constructor(pen, view, scene) {
    const style = getComputedStyle(document.documentElement);
    this.pen = pen;
    this.view = view;
    this.scene = scene;
    this.theme = (/** @type {string} */ name) => style.getPropertyValue(`--${name}`);
    this.width = Math.max(1, Math.min(4.5, Math.sqrt(scene.network.typicalLength * view.scale) * 0.62));
    this.visible = view.box;
    pen.lineCap = pen.lineJoin = "round";
  }

  /** Everything but the step that is being looked at. */
  plan() {
    const { network, routes, chosen } = this.scene;
    const streets = [...network.streets.values()].filter((street) => this.#isVisible(street.box));
    /** @param {(street: import("./network.js").Drawn) => unknown} isWanted */
    const lines = (isWanted) => streets.filter(isWanted).map((street) => street.line);
    const served = new Set(
      routes?.flatMap(({ route }) => route.steps.map((step) => step.action === "serve" && step.street)),
    );
    this.#stroke(
      lines(({ id }) => !served.has(id)),
      this.theme("street"),
      this.width * 0.7,
    );
    if (!routes)
      this.#stroke(
        lines((street) => street.required && !street.unserved),
        this.theme("required"),
        this.width * 0.8,
      );
    this.#stroke(
      lines((street) => street.unserved),
      this.theme("danger"),
      this.width + 1,
      [0.1, this.width + 3],
    );

    const stopped = new Set(routes?.flatMap(({ route }) => route.steps.map((step) => step.stop)));
    const openStops = (network.instance.stops ?? []).filter(({ id }) => !stopped.has(id));
    this.#stops(openStops, this.theme(routes ? "street" : "required"), this.width);

    const others = (routes ?? []).filter(({ index }) => index !== chosen);
    this.pen.globalAlpha = chosen === null ? 1 : 0.18;
    for (const shown of others) this.#serving(shown, this.width, chosen === null);
    this.pen.globalAlpha = 0.75;
    if (chosen === null) this.#driving(others, this.width);
    this.pen.globalAlpha = 1;
    for (const shown of (routes ?? []).filter(({ index }) => index === chosen)) {
      this.#serving(shown, this.width + 1, true);
      this.#driving([shown], this.width + 1);
    }
  }

  /** What changes without the plan: the step, and the sites. */
  marks() {
    const { network, routes, chosen, step, depot, dumps } = this.scene;
    const route = routes?.find(({ index }) => index === chosen)?.route;
    if (route?.steps[step - 1]) {
      const line = network.lineAt(route, step - 1);
      this.#stroke([line], this.theme("panel"), this.width + 7);
      this.#stroke([line], this.theme("text"), this.width + 2);
      this.#arrows([line], this.theme("text"), this.width + 2);
      this.#site(line[line.length - 1], 5, "accent");
    }
    for (const dump of dumps) this.#site(network.node(dump), 7, "panel");
    for (const each of network.depots(depot)) this.#depot(network.node(each));
  }

  /** @param {Point} point */
  #depot(point) {
    const [x, y] = this.view.toPixel(point);
    this.pen.fillStyle = this.theme("panel");
    this.pen.fillRect(x - 9, y - 9, 18, 18);
    this.pen.fillStyle = this.theme("text");
    this.pen.fillRect(x - 6.5, y - 6.5, 13, 13);
  }

  /** Shows the keyboard's user where Enter acts. */
  crosshair() {
    const [x, y] = this.view.middle;
    this.pen.fillStyle = this.theme("accent");
    this.pen.fillRect(x - 10, y - 1, 20, 2);
    this.pen.fillRect(x - 1, y - 10, 2, 20);
  }

  /**
   * @param {Shown} shown
   * @param {number} width
   * @param {boolean} hasArrows
   */
  #serving({ index, route }, width, hasArrows) {
    const lines = this.#lines(route.steps.filter((step) => step.action === "serve"));
    const ink = colour(index, this.theme("route-lightness"));
    this.#stroke(lines, ink, width);
    if (hasArrows) this.#arrows(lines, ink, width);
    this.#stops(
      route.steps.filter((step) => step.action === "stop"),
      ink,
      width,
    );
  }

  /**
   * @param {{at?: string}[]} stops
   * @param {string} ink
   * @param {number} width Of the lines around them.
   */
  #stops(stops, ink, width) {
    const pen = Object.assign(this.pen, { fillStyle: ink });
    for (const { at } of stops) {
      pen.beginPath();
      pen.arc(...this.view.toPixel(this.scene.network.node(at ?? "")), width + 2, 0, 2 * Math.PI);
      pen.fill();
    }
  }

  /**
   * Beside the street, on the driver's right, and once only where many routes drive it the same way.
   * @param {Shown[]} routes
   * @param {number} width
   */
  #driving(routes, width) {
    const drawn = new Set();
    for (const { index, route } of routes) {
      const steps = route.steps.filter(({ action, street, from }) => {
        const key = `${from} ${street}`;
        return action === "drive" && !drawn.has(key) && drawn.add(key);
      });
      const ink = colour(index, this.theme("route-lightness"));
      this.#stroke(
        this.#lines(steps),
        ink,
        Math.max(0.8, width * 0.36),
        [width + 1, width + 2],
        width * 0.9 + 0.6,
      );
    }
  }

  /** @param {import("./api.js").Step[]} steps */
  #lines(steps) {
    const { network } = this.scene;
    return steps
      .filter((step) => this.#isVisible(network.streets.get(step.street ?? "")?.box))
      .map((step) => network.lineOf(step));
  }

  /** @param {import("./network.js").Box | undefined} box */
  #isVisible(box) {
    const [left, top, right, bottom] = this.visible;
    return box && box[2] >= left && box[3] >= top && box[0] <= right && box[1] <= bottom;
  }

  /**
   * @param {Point[][]} lines
   * @param {string} ink
   * @param {number} width
   * @param {number[]} dashes
   * @param {number} aside Pixels to the right.
   */
  #stroke(lines, ink, width, dashes = [], aside = 0) {
    const pen = Object.assign(this.pen, { strokeStyle: ink, lineWidth: width });
    pen.setLineDash(dashes);
    for (let first = 0; first < lines.length; first += BATCH) {
      pen.beginPath();
      for (const line of lines.slice(first, first + BATCH)) {
        line.forEach((point, index) => {
          const [x, y] = this.view.toPixel(point);
          const [east, south] = aside ? heading(line[index - 1] ?? point, line[index + 1] ?? point) : [0, 0];
          pen[index ? "lineTo" : "moveTo"](x - south * aside, y + east * aside);
        });
      }
      pen.stroke();
    }
    pen.setLineDash([]);
  }

  /**
   * @param {Point[][]} lines
   * @param {string} ink
   * @param {number} width
   */
  #arrows(lines, ink, width) {
    const [pen, size] = [Object.assign(this.pen, { fillStyle: ink }), width + 1.8];
    for (const line of lines) {
      const [start, end, middle] = [line[0], line[line.length - 1], line.length >> 1];
      if (
        Math.hypot(end[0] - start[0], end[1] - start[1]) * this.view.scale <
        ARROW_ROOM * Math.max(width, 2.5)
      )
        continue;
      const [from, to] = [line[middle - 1], line[middle]];
      const [x, y] = this.view.toPixel([(from[0] + to[0]) / 2, (from[1] + to[1]) / 2]);
      const [east, south] = heading(from, to).map((part) => part * size);
      pen.beginPath();
      pen.moveTo(x + east * 1.2, y + south * 1.2);
      pen.lineTo(x - east - south, y - south + east);
      pen.lineTo(x - east + south, y - south - east);
      pen.fill();
    }
  }

  /**
   * @param {Point} point
   * @param {number} radius
   * @param {string} fill
   */
  #site(point, radius, fill) {
    const pen = Object.assign(this.pen, {
      fillStyle: this.theme(fill),
      strokeStyle: this.theme("text"),
      lineWidth: 3,
    });
    pen.beginPath();
    pen.arc(...this.view.toPixel(point), radius, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }
}

/**
 * @param {Point} from
 * @param {Point} to
 */
function heading(from, to) {
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]) || 1;
  return [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
}
