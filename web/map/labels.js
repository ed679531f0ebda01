// Text on the map: route numbers, the rules on streets, and street names. What is written first keeps its place.

import { span } from "./geometry.js";

/** @import { Point } from "../types.js" */

/** The side of the squares, in pixels, that a label takes for itself. */
const CELL = 12;
/** About the width of a letter, which saves measuring the names that have no room anyway. */
const LETTER = 6;
const MOST_NAMES = 120;
/** Pixels between two labels with the same text. */
const REPEAT = 260;

export class Labels {
  /** @type {Set<number>} */
  #taken = new Set();
  /** @type {Map<string, Point[]>} Where each text stands. */
  #written = new Map();

  /** @param {import("./pen.js").Pen} pen */
  constructor(pen) {
    this.pen = pen;
    Object.assign(pen.context, { textAlign: "center", textBaseline: "middle" });
  }

  /**
   * A route's number in a ring of its colour, so that colour is never all that tells routes apart.
   * @param {Point[]} places The best first. It takes the first that is free.
   * @param {number} number
   * @param {string} ink
   */
  routeNumber(places, number, ink) {
    const { pen } = this;
    const point = places.find((place) => this.#claim(pen.view.toPixel(place), [1, 0], 2 * CELL)) ?? places[0];
    const pixel = pen.view.toPixel(point);

    pen.dot(point, 11, pen.theme("panel"), ink);
    Object.assign(pen.context, { font: "700 12px system-ui, sans-serif", fillStyle: pen.theme("text") });
    pen.context.fillText(`${number}`, pixel[0], pixel[1] + 0.5);
  }

  /**
   * @param {Point} point
   * @param {string} text
   */
  tag(point, text) {
    const { pen } = this;
    const [x, y] = pen.view.toPixel(point);
    const width = text.length * LETTER + 8;
    if (this.#isRepeat(text, [x, y]) || !this.#claim([x, y - 14], [1, 0], width)) return;

    this.#note(text, [x, y]);
    pen.block([x, y - 14], width, 15, pen.theme("text"));
    Object.assign(pen.context, { font: "600 10px system-ui, sans-serif", fillStyle: pen.theme("panel") });
    pen.context.fillText(text, x, y - 13.5);
  }

  /** @param {import("./network.js").Drawn[]} streets */
  names(streets) {
    const { view } = this.pen;
    /** @param {import("./network.js").Drawn} street */
    const length = ({ line }) => span(line[0], line[line.length - 1]) * view.scale;
    const roomy = streets.filter(
      (street) => street.name && length(street) > 0.4 * LETTER * street.name.length + 8,
    );
    roomy.sort((one, other) => length(other) - length(one));

    let count = 0;
    for (const { name = "", middle, along } of roomy) {
      // Text runs from left to right, above its street.
      const [east, south] = along[0] < 0 ? [-along[0], -along[1]] : along;
      const [x, y] = view.toPixel(middle);
      /** @type {Point} */
      const pixel = [x + south * 9, y - east * 9];
      if (this.#isRepeat(name, pixel) || !this.#claim(pixel, [east, south], name.length * LETTER)) continue;

      this.#note(name, pixel);
      this.#writeAlong(name, pixel, Math.atan2(south, east));
      if (++count === MOST_NAMES) break;
    }
  }

  /**
   * @param {string} text
   * @param {Point} pixel
   * @param {number} angle
   */
  #writeAlong(text, pixel, angle) {
    const { context } = this.pen;
    context.save();
    context.translate(...pixel);
    context.rotate(angle);

    context.font = "11px system-ui, sans-serif";
    context.lineWidth = 3;
    context.strokeStyle = this.pen.theme("ground");
    context.fillStyle = this.pen.theme("text");
    context.strokeText(text, 0, 0);
    context.fillText(text, 0, 0);
    context.restore();
  }

  /**
   * @param {string} text
   * @param {Point} pixel
   */
  #isRepeat(text, pixel) {
    return this.#written.get(text)?.some((other) => span(other, pixel) < REPEAT);
  }

  /**
   * @param {string} text
   * @param {Point} pixel
   */
  #note(text, pixel) {
    this.#written.set(text, [...(this.#written.get(text) ?? []), pixel]);
  }

  /**
   * Takes the squares under a label, if all of them are free.
   * @param {Point} middle
   * @param {Point} along
   * @param {number} width
   */
  #claim([x, y], [east, south], width) {
    const cells = [];
    for (let reach = -width / 2; reach <= width / 2; reach += CELL / 2) {
      for (const aside of [-5, 5]) {
        const column = Math.round((x + east * reach - south * aside) / CELL);
        const row = Math.round((y + south * reach + east * aside) / CELL);
        cells.push(row * 10_000 + column);
      }
    }

    if (cells.some((cell) => this.#taken.has(cell))) return false;
    for (const cell of cells) this.#taken.add(cell);
    return true;
  }
}
