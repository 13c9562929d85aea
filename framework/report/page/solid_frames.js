"use strict";
/* exported unpackMesh, unpackSolidFrame */

/**
 * A Solid of solid.hpp, which says how its bytes are laid out.
 * @typedef {object} PackedSolid
 * @property {number} points
 * @property {number} triangles
 * @property {number} segments
 * @property {number} blob
 * @property {PackedSolidFrame[]} frames
 */

/**
 * @typedef {object} PackedSolidFrame
 * @property {number} time
 * @property {number} points
 * @property {number[][]} ranges
 * @property {[string, number[]][]} point_values
 * @property {number} blob
 */

/** @param {PackedSolid} packed */
async function unpackMesh({ points, triangles, blob }) {
  const numbers = new Uint32Array((await inflated(blob)).buffer);
  return {
    structures: numbers.subarray(0, points),
    corners: numbers.subarray(points, points + 3 * triangles),
    ends: numbers.subarray(points + 3 * triangles),
  };
}

/** @param {PackedSolidFrame} packed */
async function unpackSolidFrame({ points, ranges, point_values: arrays, blob }) {
  const bytes = await inflated(blob);
  return {
    along: ranges.map((range, axis) =>
      coordinatesIn(bytes.subarray(2 * axis * points), points, range)
    ),
    values: new Map(
      arrays.map(([name, range], index) => [
        name,
        pointValuesIn(bytes.subarray((6 + index) * points), points, range),
      ])
    ),
  };
}
