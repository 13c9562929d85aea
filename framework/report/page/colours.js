"use strict";
/* exported colourScale, ColourBar */

/** @typedef {{field: string, low: number, high: number, colours: Uint32Array}} ColourScale */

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

/** @type {Record<string, {name: string, unit: string}>} */
const fieldNames = {
  speed: { name: "Speed", unit: "m/s" },
  pressure: { name: "Pressure", unit: "Pa" },
  vorticity: { name: "Vorticity", unit: "1/s" },
};

/**
 * One scale for all frames, so that a colour means the same throughout. It leaves out a few frames
 * that are far beyond the rest, lest a sudden start or a blow-up wash out all the others.
 * @type {(field: string, frames: PackedFrame[]) => ColourScale}
 */
const colourScale = (field, frames) => {
  const parts = { speed: [0, 1], pressure: [2], vorticity: [3] }[field] || [];
  const reaches = frames
    .map(({ ranges }) => Math.max(...parts.flatMap((part) => ranges[part].map(Math.abs))))
    .sort((a, b) => a - b);
  const usual = reaches[Math.floor(0.95 * (reaches.length - 1))] || Infinity;
  const reach = reaches.filter((peak) => peak <= 2 * usual).pop() || 1;
  const high = fragmentNumber("limit", 0) > 0 ? fragmentNumber("limit", 0) : +reach.toPrecision(2);
  return field === "speed"
    ? { field, low: 0, high, colours: sequential }
    : { field, low: -high, high, colours: diverging };
};

class ColourBar {
  constructor() {
    this.canvas = element("canvas", { width: "256", height: "1" });
    this.labels = element("div");
    this.element = element("div", { class: "colour-bar" }, this.canvas, this.labels);
  }

  /** @param {ColourScale} scale */
  show({ field, low, high, colours }) {
    const pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    pen.putImageData(new ImageData(new Uint8ClampedArray(colours.buffer), 256), 0, 0);
    const { name, unit: si } = fieldNames[field];
    const { factor, unit } = field === "vorticity" ? { factor: 1, unit: si } : prefixed(high, si);
    const texts = [
      low < 0 ? `≤ ${figures(low / factor)}` : "0",
      titled(name, unit),
      `≥ ${figures(high / factor)}`,
    ];
    this.labels.replaceChildren(...texts.map((text) => element("span", {}, text)));
  }
}
