"use strict";
/* exported typedUnits, inTypedUnit, convertResults */

/** @typedef {{unit: string, factor: number}} TypedUnit */

/** @type {Map<string, TypedUnit>} From each stored unit to the user's own. All runs share them. */
const typedUnits = new Map();

/**
 * A shear stress is no pressure to its reader, so it keeps its unit.
 * @type {(name: string, unit: string) => TypedUnit}
 */
const inTypedUnit = (name, unit) =>
  (!/shear/i.test(name) && typedUnits.get(unit)) || { unit, factor: 1 };

/** @param {Summary} summary */
function convertResults({ results }) {
  /** @type {(value: unknown, factor: number) => unknown} */
  const scaled = (value, factor) => {
    if (Array.isArray(value)) {
      return value.map((item) => scaled(item, factor));
    }
    return typeof value === "number" ? value * factor : value;
  };
  for (const [name, result] of Object.values(results).flatMap((own) => Object.entries(own))) {
    const { unit, factor } = inTypedUnit(name, result.unit || "");
    Object.assign(result, { unit, value: scaled(result.value, factor) });
  }
}
