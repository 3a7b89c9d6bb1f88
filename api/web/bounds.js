// Boxes on a globe whose longitudes wrap.

import { longitudeNear } from "./format.js";

/**
 * In degrees; a box that crosses 180 may have its east below its west.
 * @param {Bounds} box
 */
export function widthOf({ west, east }) {
  return east > west ? east - west : east - west + 360;
}

/** @param {Bounds} box */
export function middleOf(box) {
  return box.west + widthOf(box) / 2;
}

/**
 * @param {Bounds} a
 * @param {Bounds} b
 */
export function overlap(a, b) {
  const apart = Math.abs(longitudeNear(middleOf(a) - middleOf(b), 0));
  return apart <= (widthOf(a) + widthOf(b)) / 2 && a.south <= b.north && b.south <= a.north;
}

/**
 * @param {Bounds} box
 * @param {number} latitude
 * @param {number} longitude
 */
export function holds(box, latitude, longitude) {
  const apart = Math.abs(longitudeNear(longitude - middleOf(box), 0));
  return apart <= widthOf(box) / 2 && latitude >= box.south && latitude <= box.north;
}

/**
 * South-west and north-east, on the copy of the world that is nearest to a meridian.
 * @param {Bounds} box
 * @param {number} meridian
 * @returns {[number, number][]}
 */
export function cornersOf(box, meridian) {
  const west = longitudeNear(middleOf(box), meridian) - widthOf(box) / 2;
  return [
    [box.south, west],
    [box.north, west + widthOf(box)],
  ];
}
