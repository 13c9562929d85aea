"use strict";
/* exported linkTo, grouped, warningBadge, warningNotice, acceptedWarnings, markedInDoubt,
   crossesInDoubt */

// What the pages of a sweep and of a convergence study share.

/**
 * @typedef {object} StudyWarning
 * @property {string} code
 * @property {string} text
 * @property {string[]} doubts Each is "*", a diagnostic, or "diagnostic.quantity".
 * @property {string} [reason] Why the config accepts it.
 */

/** @param {string[]} parts */
const linkTo = (...parts) => [".", ...parts].map(encodeURIComponent).join("/");

/**
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => string} keyOf
 */
function grouped(items, keyOf) {
  /** @type {Map<string, Item[]>} */
  const groups = new Map();
  for (const item of items) {
    const group = groups.get(keyOf(item)) || [];
    groups.set(keyOf(item), group);
    group.push(item);
  }
  return groups;
}

/** @type {(words: string, title?: string) => HTMLElement} */
const warningBadge = (words, title = "") =>
  element("span", { class: "status doubtful", title }, words);

/** @type {(warning: StudyWarning, ...lead: Child[]) => HTMLElement} */
const warningNotice = ({ code, text, reason }, ...lead) =>
  element(
    "p",
    { class: reason ? "notice accepted" : "notice" },
    element("strong", {}, `${reason ? "Accepted" : "Warning"} [${code}] `),
    ...lead,
    text,
    reason ? element("em", {}, `\nThe config accepts it: ${reason}`) : ""
  );

/** @param {HTMLElement[]} notices Folded away, since they put nothing in doubt. */
const acceptedWarnings = (notices) =>
  notices.length === 0
    ? ""
    : element(
        "details",
        {},
        element("summary", {}, `Warnings that the config accepts: ${notices.length}`),
        ...notices
      );

/** @type {(text: string, codes: string[]) => Child} */
const markedInDoubt = (text, codes) =>
  codes.length === 0
    ? text
    : element("span", { class: "in-doubt", title: `In doubt: ${codes.join(", ")}` }, `⚠ ${text}`);

/** @param {object[]} data A plot's dataset that crosses these points. */
const crossesInDoubt = (data) => ({
  label: "in doubt",
  data,
  pointStyle: "crossRot",
  pointRadius: 9,
  pointHoverRadius: 9,
  borderWidth: 2,
  borderColor: "#b3261e",
  order: -1,
});
