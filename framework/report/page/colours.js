"use strict";
/* exported colourScale, asAsked, scalarChoices, curveChoices, curveScale, ColourBar,
   RangeBoxes, viridis, nameSurfaceValues, pixelOf */

/**
 * @typedef {object} ColourScale
 * @property {string} field
 * @property {string} name
 * @property {string} unit
 * @property {number} low
 * @property {number} high
 * @property {Uint32Array} colours
 */

/** @param {number[]} stops As 0xRRGGBB. Gives 256 pixels, in the byte order of ImageData. */
function gradient(stops) {
  const bytes = new Uint8ClampedArray(4 * 256).fill(255);
  for (let level = 0; level < 256; ++level) {
    const place = (level / 255) * (stops.length - 1);
    const [before, after] = [stops[Math.floor(place)], stops[Math.ceil(place)]];
    [16, 8, 0].forEach((shift, channel) => {
      const [from, to] = [(before >> shift) & 255, (after >> shift) & 255];
      bytes[4 * level + channel] = from + (place % 1) * (to - from);
    });
  }
  return new Uint32Array(bytes.buffer);
}

// Lightness carries the size in both maps, and neither sets red against green.
const sequential = gradient([0xfbfcf4, 0xd3eec0, 0x86cfb9, 0x45b4c4, 0x2c8fc2, 0x3366b3]);
const diverging = gradient([0x2a69ad, 0x6aaed3, 0xc4deec, 0xfafafa, 0xfbd5bd, 0xe8896b, 0xb92d33]);

// For marks on white, which the light ends of those two would lose.
const viridis = gradient([0x440154, 0x3b528b, 0x21918c, 0x5ec962, 0xe8d51c]);

// Curves lie over the field, so their maps have other hues.
const warm = gradient([0x1b0c41, 0x781c6d, 0xcf4446, 0xfb9b06, 0xf7e03d]);
const signed = gradient([0x00592d, 0x4dac26, 0xb8e186, 0xf0f0f0, 0xf1b6da, 0xd01c8b, 0x6e0146]);

/** @type {Record<string, {name: string, unit: string}>} */
const fieldNames = {
  speed: { name: "Speed", unit: "m/s" },
  pressure: { name: "Pressure", unit: "Pa" },
  vorticity: { name: "Vorticity", unit: "1/s" },
};

/** The arrays of the curves' files. Those of a wall come for each side: "shear_left", say. */
const curveNames = new Map([
  ["stress", { name: "Stress in solids", unit: "Pa" }],
  ["force", { name: "Force on the fluid", unit: "N/m" }],
  ["tension", { name: "Tension", unit: "N" }],
  ["velocity", { name: "Speed of the curves", unit: "m/s" }],
  ["shear", { name: "Wall shear stress", unit: "Pa" }],
  ["mean_shear", { name: "Mean wall shear stress", unit: "Pa" }],
  ["mean_abs_shear", { name: "Mean magnitude of wall shear", unit: "Pa" }],
  ["pressure", { name: "Wall pressure", unit: "Pa" }],
  ["mean_pressure", { name: "Mean wall pressure", unit: "Pa" }],
]);

/** @param {string} array */
const withoutSide = (array) => array.replace(/_(left|right)$/, "");

/** @typedef {{point_values: [string, number[]][]}} HasValues */

/** On a surface, a point stands for an area, and a wall's sides are coloured one at a time. */
function nameSurfaceValues() {
  for (const [key, { name, unit }] of [...curveNames].filter(([key]) => /shear|pres/.test(key))) {
    for (const side of ["inside", "outside"]) {
      curveNames.set(`${key}_${side}`, { name: `${name}, ${side}`, unit });
    }
  }
  curveNames.set("force", { name: "Load on the fluid", unit: "Pa" });
  curveNames.set("tension", { name: "Tension", unit: "N/m" });
  curveNames.set("velocity", { name: "Speed of the surfaces", unit: "m/s" });
}

/** @param {HasValues[]} frames What curves can be coloured by, as [key, name]. */
function curveChoices(frames) {
  const found = new Set(frames.flatMap((f) => f.point_values.map(([array]) => withoutSide(array))));
  const keys = [...new Set([...curveNames.keys(), ...found])].filter((key) => found.has(key));
  return keys.map((key) => [key, (curveNames.get(key) || { name: key }).name]);
}

/** @param {number[]} peaks Each frame's. Leaves out a few that are far beyond the rest. */
function usualPeak(peaks) {
  const sorted = [...peaks].sort((a, b) => a - b);
  const usual = sorted[Math.floor(0.95 * (sorted.length - 1))] || Infinity;
  return +(sorted.filter((peak) => peak <= 2 * usual).pop() || 1).toPrecision(2);
}

/** @type {(field: string, frames: HasValues[]) => ColourScale} */
const curveScale = (field, frames) => {
  const ranges = frames.map(({ point_values: arrays }) =>
    arrays.filter(([array]) => withoutSide(array) === field).map(([, range]) => range)
  );
  const high = usualPeak(
    ranges.map((sides) => Math.max(0, ...sides.map(([low, top, usual]) => usual || top || -low)))
  );
  const names = curveNames.get(field) || { name: field, unit: "" };
  return ranges.flat().some(([low]) => low < -0.02 * high)
    ? { field, ...names, low: -high, high, colours: signed }
    : { field, ...names, low: 0, high, colours: warm };
};

/** @param {PackedFrame[]} frames The scalars that the box can be coloured by, as [key, name]. */
function scalarChoices(frames) {
  const names = new Set(frames.flatMap(({ scalars }) => scalars.map(([name]) => name)));
  return [...names].map((name) => [`scalar.${name}`, name]);
}

/** @type {(field: string, frames: PackedFrame[]) => ColourScale} */
const scalarScale = (field, frames) => {
  const found = frames.flatMap(({ scalars }) => scalars.filter(([n]) => `scalar.${n}` === field));
  const [name, unit] = found[0];
  const top = Math.max(...found.map(([, , range]) => range[1]));
  const least = Math.min(...found.map(([, , range]) => range[0]));
  const low = Math.abs(least) < 1e-6 * top ? 0 : least;
  const high = top > low ? top : low + (Math.abs(low) || 1);
  return { field, name, unit, low, high, colours: sequential };
};

/**
 * One scale for all frames, so that a colour means the same throughout. It leaves out a few frames
 * that are far beyond the rest, lest a sudden start or a blow-up wash out all the others.
 * @type {(field: string, frames: PackedFrame[]) => ColourScale}
 */
const colourScale = (field, frames) => {
  if (field.startsWith("scalar.")) {
    return scalarScale(field, frames);
  }
  const parts = { speed: [0, 1, 4], pressure: [2], vorticity: [3] }[field] || [];
  const reach = usualPeak(
    frames.map(({ ranges }) =>
      Math.max(...parts.flatMap((part) => (ranges[part] || []).map(Math.abs)))
    )
  );
  return field === "speed"
    ? { field, ...fieldNames[field], low: 0, high: reach, colours: sequential }
    : { field, ...fieldNames[field], low: -reach, high: reach, colours: diverging };
};

/**
 * A scale between the ends that the fragment asks for. White stays at zero if both signs are there.
 * @type {(scale: ColourScale) => ColourScale}
 */
const asAsked = (scale) => {
  const limit = fragmentNumber("limit", 0);
  const low = fragmentNumber("low", limit > 0 && scale.low < 0 ? -limit : scale.low);
  const high = fragmentNumber("high", limit > 0 ? limit : scale.high);
  if (!(low < high) || (low === scale.low && high === scale.high)) {
    return scale;
  }
  const reach = Math.max(-low, high);
  const lopsided = (/** @type {number} */ _, /** @type {number} */ level) =>
    diverging[Math.round(127.5 * (1 + (low + ((high - low) * level) / 255) / reach))];
  const colours = low < 0 && high > 0 ? diverging.map(lopsided) : sequential;
  return { ...scale, low, high, colours };
};

/** @type {(scale: ColourScale, value: number) => number} As a pixel of ImageData. */
const pixelOf = ({ low, high, colours }, value) =>
  Number.isFinite(value) ? colours[Math.round(255 * clamp((value - low) / (high - low), 0, 1))] : 0;

class ColourBar {
  constructor() {
    this.canvas = element("canvas", { width: "256", height: "1" });
    this.labels = element("div");
    this.unit = { factor: 1, unit: "" }; // that of the labels
    this.element = element("div", { class: "colour-bar" }, this.canvas, this.labels);
  }

  /**
   * @param {ColourScale} scale
   * @param {ColourScale} usual Whose range chooses the unit, so that typing a range keeps it.
   */
  show(scale, usual = scale) {
    const { field, name, unit: si, low, high, colours } = scale;
    const pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    pen.putImageData(new ImageData(new Uint8ClampedArray(colours.buffer), 256), 0, 0);
    const typed = si === "Pa" ? inTypedUnit(name, si) : { unit: si, factor: 1 };
    const { factor, unit } =
      field === "vorticity" || field.startsWith("scalar.") || typed.unit !== si
        ? { factor: 1 / typed.factor, unit: typed.unit }
        : prefixed(Math.max(-usual.low, usual.high), si);
    this.unit = { factor, unit };
    const digits = 3 + Math.max(0, Math.floor(Math.log10(Math.max(-low, high) / (high - low))));
    const texts = [
      low === 0 ? "0" : `≤ ${figures(low / factor, digits)}`,
      titled(name, unit),
      `≥ ${figures(high / factor, digits)}`,
    ];
    this.labels.replaceChildren(...texts.map((text) => element("span", {}, text)));
  }
}

/** Two boxes that set a colour bar's ends, in its own unit. An empty one gives its end back. */
class RangeBoxes {
  /**
   * @param {ColourBar} bar
   * @param {() => void} changed
   */
  constructor(bar, changed) {
    this.bar = bar;
    this.boxes = ["low", "high"].map((id) => {
      const label = `The colours' ${id} end`;
      const box = element("input", { id, type: "number", step: "any", "aria-label": label });
      box.addEventListener("change", () => {
        const value = box.valueAsNumber * bar.unit.factor;
        setFragment({ [id]: Number.isFinite(value) ? value : null });
        changed();
      });
      return box;
    });
    this.unit = element("span");
    this.element = element("label", {}, "Range", this.boxes[0], "to", this.boxes[1], this.unit);
  }

  /** @param {ColourScale} scale As the bar now shows it. */
  show(scale) {
    const { factor, unit } = this.bar.unit;
    [scale.low, scale.high].forEach((usual, end) => {
      const box = this.boxes[end];
      const asked = fragmentNumber(box.id, usual);
      box.value = String(Number((asked / factor).toPrecision(5)));
      box.setCustomValidity(asked === usual ? "" : "The low end must be below the high end.");
      box.title = box.validationMessage;
    });
    this.unit.textContent = typeset(unit);
  }
}
