// Which part of the plane the map shows.

/** @import { Box, Point } from "../types.js" */

/** Pixels kept free round what is fitted, for the controls that lie over the map. */
const MARGIN = 56;

export class Viewport {
  /** @type {Point} */
  centre = [0, 0];
  /** Pixels for a unit of the plane. */
  scale = 1;
  least = 0;
  most = Infinity;
  width = 1;
  height = 1;

  /** @param {Box} box */
  fit([left, top, right, bottom]) {
    const across = this.width - 2 * Math.min(MARGIN, this.width / 12);
    const down = this.height - 2 * Math.min(MARGIN, this.height / 7);
    const scales = [across / (right - left), down / (bottom - top)];
    this.centre = [(left + right) / 2, (top + bottom) / 2];
    this.scale = Math.min(this.most, ...scales.filter((scale) => scale > 0));
  }

  /**
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    this.centre = [this.centre[0] - right / this.scale, this.centre[1] - down / this.scale];
  }

  /**
   * @param {number} factor
   * @param {Point} pixel The place that stays where it is.
   */
  zoom(factor, pixel = this.middle) {
    const fixed = this.toPlane(pixel);
    this.scale = Math.max(this.least, Math.min(this.most, this.scale * factor));
    const moved = this.toPixel(fixed);
    this.pan(pixel[0] - moved[0], pixel[1] - moved[1]);
  }

  /** @returns {Point} */
  get middle() {
    return [this.width / 2, this.height / 2];
  }

  /** @returns {Box} */
  get box() {
    return [...this.toPlane([0, 0]), ...this.toPlane([this.width, this.height])];
  }

  /**
   * @param {Point} point
   * @returns {Point}
   */
  toPixel(point) {
    return [
      (point[0] - this.centre[0]) * this.scale + this.width / 2,
      (point[1] - this.centre[1]) * this.scale + this.height / 2,
    ];
  }

  /**
   * @param {Point} pixel
   * @returns {Point}
   */
  toPlane([x, y]) {
    return [
      (x - this.width / 2) / this.scale + this.centre[0],
      (y - this.height / 2) / this.scale + this.centre[1],
    ];
  }
}
