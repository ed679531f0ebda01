// Lines, arrows and dots on a canvas, placed by the viewport and coloured by the theme.

import { halfway, heading, span } from "./geometry.js";

/** @import { Point } from "../types.js" */

/** An arrow needs a street this many line widths long. */
const ARROW_ROOM = 9;
/** A canvas strokes many short paths far faster than one long one. */
const BATCH = 24;

export class Pen {
  #style = getComputedStyle(document.documentElement);

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {import("./viewport.js").Viewport} view
   */
  constructor(context, view) {
    this.context = context;
    this.view = view;
    context.lineCap = context.lineJoin = "round";
  }

  /** @param {string} name A variable of the style sheet. */
  theme(name) {
    return this.#style.getPropertyValue(`--${name}`);
  }

  /**
   * @param {Point[][]} lines
   * @param {string} ink
   * @param {number} width
   * @param {number[]} dashes
   * @param {number} aside Pixels to the right.
   */
  stroke(lines, ink, width, dashes = [], aside = 0) {
    const context = Object.assign(this.context, { strokeStyle: ink, lineWidth: width });
    context.setLineDash(dashes);

    for (let first = 0; first < lines.length; first += BATCH) {
      context.beginPath();
      for (const line of lines.slice(first, first + BATCH)) {
        line.forEach((point, index) => {
          const [x, y] = this.view.toPixel(point);
          const [east, south] = aside ? heading(line[index - 1] ?? point, line[index + 1] ?? point) : [0, 0];
          context[index ? "lineTo" : "moveTo"](x - south * aside, y + east * aside);
        });
      }
      context.stroke();
    }
    context.setLineDash([]);
  }

  /**
   * @param {Point[][]} lines
   * @param {string} ink
   * @param {number} width
   */
  arrows(lines, ink, width) {
    const context = Object.assign(this.context, { fillStyle: ink });
    const shortest = (ARROW_ROOM * Math.max(width, 2.5)) / this.view.scale;

    for (const line of lines.filter((line) => span(line[0], line[line.length - 1]) >= shortest)) {
      const { middle, along } = halfway(line);
      const [east, south] = along.map((part) => part * (width + 1.8));
      // It stands past the middle, clear of the arrow for the other side.
      const [x, y] = this.view.toPixel(middle).map((at, axis) => at + 2 * (axis ? south : east));

      context.beginPath();
      context.moveTo(x + east * 1.2, y + south * 1.2);
      context.lineTo(x - east - south, y - south + east);
      context.lineTo(x - east + south, y - south - east);
      context.fill();
    }
  }

  /**
   * @param {Point[]} points
   * @param {string} ink
   * @param {number} radius
   */
  crosses(points, ink, radius) {
    const reach = radius / this.view.scale;
    /** @type {Point[][]} */
    const lines = [];
    for (const [x, y] of points) {
      lines.push([
        [x - reach, y - reach],
        [x + reach, y + reach],
      ]);
      lines.push([
        [x - reach, y + reach],
        [x + reach, y - reach],
      ]);
    }
    this.stroke(lines, ink, 1.5);
  }

  /**
   * @param {Point} point
   * @param {number} radius
   * @param {string} fill
   * @param {string} [ring]
   */
  dot(point, radius, fill, ring) {
    const context = Object.assign(this.context, { fillStyle: fill, strokeStyle: ring ?? fill, lineWidth: 3 });
    context.beginPath();
    context.arc(...this.view.toPixel(point), radius, 0, 2 * Math.PI);
    context.fill();
    if (ring) context.stroke();
  }

  /**
   * @param {Point} pixel
   * @param {number} width
   * @param {number} height
   * @param {string} fill
   */
  block([x, y], width, height, fill) {
    this.context.fillStyle = fill;
    this.context.fillRect(x - width / 2, y - height / 2, width, height);
  }
}
