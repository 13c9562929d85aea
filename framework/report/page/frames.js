"use strict";
/* exported blobBytes, inflated, coordinatesIn, pointValuesIn, unpackFrame, nearestIndex, sample */

/**
 * A Frame of animation.hpp, which says how its bytes are laid out.
 * @typedef {object} PackedFrame
 * @property {number} time
 * @property {number[]} cells
 * @property {number[]} box
 * @property {boolean} mirrored
 * @property {[string, number]} [slice] Of a 3D run: its plane, and where that lies.
 * @property {number[][]} ranges
 * @property {[string, string, number[]][]} scalars
 * @property {number[]} point_box
 * @property {number[][]} paths
 * @property {[string, number[]][]} point_values
 * @property {number} blob
 */

/**
 * @typedef {object} Path
 * @property {number} structure
 * @property {string} kind One of dots, line, polygon and triangles.
 * @property {Float64Array} x
 * @property {Float64Array} y
 * @property {Map<string, Float32Array>} values By their names in the VTK file; NaN for none.
 */

/**
 * In SI units. Fields are cell values, with x running fastest.
 * @typedef {object} Frame
 * @property {number} time
 * @property {number[]} cells
 * @property {number[]} box
 * @property {Record<string, Float32Array>} fields u, v, speed, pressure and vorticity; and, in
 *     its own unit, "scalar.NAME" for each scalar.
 * @property {Path[]} paths
 */

/** @param {number} index */
function blobBytes(index) {
  const text = atob(embedded(`blob-${index}`));
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; ++k) {
    bytes[k] = text.charCodeAt(k);
  }
  return bytes;
}

/** @param {number} index Of a deflated blob. */
async function inflated(index) {
  const deflated = new Blob([blobBytes(index)]).stream();
  const stream = deflated.pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** @type {(bytes: Uint8Array, count: number, range: number[]) => Float64Array} */
const coordinatesIn = (bytes, count, [low, high]) => {
  const values = new Float64Array(count);
  for (let k = 0, level = 0; k < count; ++k) {
    level = (level + bytes[k] + 256 * bytes[count + k]) & 65535;
    values[k] = low + ((high - low) * level) / 65535;
  }
  return values;
};

/** @type {(bytes: Uint8Array, count: number, range: number[]) => Float32Array} */
const pointValuesIn = (bytes, count, [low, high]) => {
  const values = new Float32Array(count);
  for (let k = 0, level = 0; k < count; ++k) {
    level = (level + bytes[k]) & 255;
    const root = level / 127 - 1;
    values[k] = level === 255 ? NaN : Math.max(-low, high) * root * Math.abs(root);
  }
  return values;
};

/**
 * @param {PackedFrame} packed
 * @returns {Promise<Frame>}
 */
async function unpackFrame(packed) {
  const bytes = await inflated(packed.blob);
  const [width, height] = packed.cells;
  const stored = packed.mirrored ? (width * height) / 2 : width * height;
  let next = 0;

  const ranges = [...packed.ranges, ...packed.scalars.map(([, , range]) => range)];
  const [u, v, pressure, vorticity, ...carried] = ranges.map(([low, high], field) => {
    const even = field === 2 || field >= packed.ranges.length;
    const reach = Math.max(-low, high);
    const levels = Float32Array.from({ length: 256 }, (_, level) => {
      const root = level / 127 - 1;
      return even ? low + ((high - low) * level) / 254 : reach * root * Math.abs(root);
    });
    const values = new Float32Array(width * height);
    for (let k = 0, level = 0; k < stored; ++k) {
      level = (level + bytes[next++]) & 255;
      values[k] = levels[level];
    }
    const parity = even || field === 0 ? 1 : -1;
    for (let k = stored; k < values.length; ++k) {
      values[k] = parity * values[(height - 1 - Math.floor(k / width)) * width + (k % width)];
    }
    return values;
  });
  const across = packed.slice ? carried.shift() : undefined;
  const speed = u.map((along, k) => Math.hypot(along, v[k], across ? across[k] : 0));

  const count = packed.paths.reduce((sum, path) => sum + path[2], 0);
  const [x, y] = [0, 1].map((axis) => {
    const range = [packed.point_box[axis], packed.point_box[axis + 2]];
    return coordinatesIn(bytes.subarray(next + 2 * axis * count), count, range);
  });
  const arrays = packed.point_values.map(([, range], index) =>
    pointValuesIn(bytes.subarray(next + (4 + index) * count), count, range)
  );
  let end = 0;
  const paths = packed.paths.map(([structure, number, length]) => {
    const start = end;
    end += length;
    const values = new Map(
      packed.point_values.map(([name], index) => [name, arrays[index].subarray(start, end)])
    );
    const kind = ["dots", "line", "polygon", "triangles"][number];
    return { structure, kind, x: x.subarray(start, end), y: y.subarray(start, end), values };
  });
  /** @type {Record<string, Float32Array>} */
  const fields = { u, v, speed, pressure, vorticity };
  packed.scalars.forEach(([name], index) => (fields[`scalar.${name}`] = carried[index]));
  return { ...packed, fields, paths };
}

/** @type {(sorted: ArrayLike<number>, value: number) => number} */
const nearestIndex = (sorted, value) => {
  let [low, high] = [0, sorted.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    [low, high] = sorted[middle] <= value ? [middle, high] : [low, middle];
  }
  return value - sorted[low] < sorted[high] - value ? low : high;
};

/**
 * A field's value at a place, interpolated between cell centres.
 * @type {(frame: Frame, values: Float32Array, x: number, y: number) => number}
 */
const sample = ({ cells, box }, values, x, y) => {
  const width = cells[0];
  const i = clamp(((x - box[0]) / (box[2] - box[0])) * width - 0.5, 0, width - 1);
  const j = clamp(((y - box[1]) / (box[3] - box[1])) * cells[1] - 0.5, 0, cells[1] - 1);
  const left = Math.floor(i);
  const right = Math.ceil(i);
  const below = Math.floor(j) * width;
  const above = Math.ceil(j) * width;
  const lower = values[below + left] + (i - left) * (values[below + right] - values[below + left]);
  const upper = values[above + left] + (i - left) * (values[above + right] - values[above + left]);
  return lower + (j - Math.floor(j)) * (upper - lower);
};
