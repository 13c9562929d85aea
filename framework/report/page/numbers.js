"use strict";
/* exported figures, typeset, withUnit, titled, prefixed, roundStep, clamp, extent,
   fragmentNumber */

/**
 * A number as people read it. Whole digits are never rounded away below a million.
 * @param {unknown} value
 */
function figures(value, digits = 4) {
  if (typeof value !== "number" || !Number.isFinite(value)) {
    return "–";
  }
  const size = Math.abs(value);
  let text = String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
  if (size >= 1e6 || (size < 1e-4 && size > 0)) {
    text = Number(value.toPrecision(digits)).toExponential().replace("e+", "e");
  }
  return text.replace(/-/g, "−");
}

/** @param {string} unit With its powers raised: "m^2" becomes "m²". */
const typeset = (unit) =>
  unit.replace(/\^(-?\d+)(?![\d.])/g, (_, power) =>
    [...power].map((sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"["0123456789-".indexOf(sign)]).join("")
  );

/** @type {(text: string, unit?: string) => string} */
const withUnit = (text, unit) => (unit ? `${text} ${typeset(unit)}` : text);

/** @type {(label: string, unit?: string) => string} */
const titled = (label, unit) => (unit ? `${label} (${unit})` : label);

/**
 * The multiple of an SI unit in which `size` is between 1 and 1000.
 * @type {(size: number, unit: string) => {factor: number, unit: string}}
 */
const prefixed = (size, unit) => {
  const power = size > 0 ? clamp(Math.floor(Math.log10(size) / 3 + 1e-9), -3, 2) : 0;
  return { factor: 1000 ** power, unit: ["n", "µ", "m", "", "k", "M"][power + 3] + unit };
};

/** @param {number} least The least of 1, 2 and 5 times a power of ten that is no smaller. */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((step) => step * power >= least) || 10);
}

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @param {Iterable<number>} values Their least and greatest; infinite if none is a number. */
function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    low = value < low ? value : low;
    high = value > high ? value : high;
  }
  return [low, high];
}

/** @type {(key: string, usual: number) => number} */
const fragmentNumber = (key, usual) => {
  const value = parseFloat(fragment().get(key) || "");
  return Number.isFinite(value) ? value : usual;
};
