// Geometry on the map's plane, where x runs east and y south. With coordinates that plane is Web Mercator,
// with the whole world from 0 to 1.

/** @import { Box, Point } from "../types.js" */

/**
 * @param {Point} position Longitude and latitude.
 * @returns {Point}
 */
export function mercator([lon, lat]) {
  const radians = (Math.max(-85, Math.min(85, lat)) * Math.PI) / 180;
  return [lon / 360 + 0.5, 0.5 - Math.asinh(Math.tan(radians)) / (2 * Math.PI)];
}

/**
 * The reverse of `mercator`, to about a centimetre.
 * @param {Point} point
 * @returns {Point}
 */
export function lonLat([x, y]) {
  const lat = (Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) * 180) / Math.PI;
  return [Number(((x - 0.5) * 360).toFixed(7)), Number(lat.toFixed(7))];
}

/**
 * @param {Point[]} points
 * @returns {Box}
 */
export function boxOf(points) {
  /** @type {Box} */
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  }
  return box;
}

/**
 * @param {Box} one
 * @param {Box} other
 */
export const overlaps = (one, other) =>
  one[2] >= other[0] && one[3] >= other[1] && one[0] <= other[2] && one[1] <= other[3];

/**
 * @param {Point} from
 * @param {Point} to
 */
export const span = (from, to) => Math.hypot(to[0] - from[0], to[1] - from[1]);

/**
 * A step of length one.
 * @param {Point} from
 * @param {Point} to
 * @returns {Point}
 */
export function heading(from, to) {
  const length = span(from, to) || 1;
  return [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
}

/**
 * The middle of a line, and the way that it runs there.
 * @param {Point[]} line
 * @returns {{middle: Point, along: Point}}
 */
export function halfway(line) {
  let left = 0;
  for (let end = 1; end < line.length; end++) left += span(line[end - 1], line[end]) / 2;

  let start = 0;
  while (start + 2 < line.length && left > span(line[start], line[start + 1])) {
    left -= span(line[start], line[start + 1]);
    start++;
  }
  const along = heading(line[start], line[start + 1] ?? line[start]);
  return { middle: [line[start][0] + along[0] * left, line[start][1] + along[1] * left], along };
}

/**
 * @param {Point} point
 * @param {Point[]} line
 */
export function distanceToLine([x, y], line) {
  let nearest = Infinity;
  for (let end = 1; end < line.length; end++) {
    const [fromX, fromY] = line[end - 1];
    const alongX = line[end][0] - fromX;
    const alongY = line[end][1] - fromY;

    const foot = ((x - fromX) * alongX + (y - fromY) * alongY) / (alongX ** 2 + alongY ** 2) || 0;
    const share = Math.max(0, Math.min(1, foot));
    nearest = Math.min(nearest, Math.hypot(fromX + share * alongX - x, fromY + share * alongY - y));
  }
  return nearest;
}

/**
 * Counts how often a ray to the east crosses the ring.
 * @param {Point} point
 * @param {Point[]} ring
 */
export function isInside([x, y], ring) {
  let inside = false;
  let [fromX, fromY] = ring[ring.length - 1];
  for (const [toX, toY] of ring) {
    const spansRay = fromY > y !== toY > y;
    if (spansRay && x < fromX + ((y - fromY) / (toY - fromY)) * (toX - fromX)) inside = !inside;
    fromX = toX;
    fromY = toY;
  }
  return inside;
}
