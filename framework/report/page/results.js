"use strict";
/* exported headlineCards, comparisonTable, resultsSection, runFacts */

/**
 * @typedef {object} Result
 * @property {unknown} value A number, a list, or a list of rows.
 * @property {string} [unit]
 * @property {string} [label]
 * @property {string} [text]
 * @property {boolean} [headline]
 */

/** @type {(run: Run) => Map<string, Result>} By "diagnostic.quantity". */
const resultsOf = ({ summary }) =>
  new Map(
    Object.entries(summary.results).flatMap(([diagnostic, results]) =>
      Object.entries(results).map(([name, result]) => [`${diagnostic}.${name}`, result])
    )
  );

/** @type {(value: unknown) => string} */
const listed = (value) => (Array.isArray(value) ? value.map(listed).join(", ") : figures(value));

/** @type {(result: Result | undefined) => Child} Long lists and tables fold away. */
const shown = (result) => {
  if (!result) {
    return "–";
  }
  const { value, unit, text } = result;
  if (text || !Array.isArray(value) || (value.length <= 6 && !Array.isArray(value[0]))) {
    const empty = value === null || listed(value) === "";
    return text || (empty ? "–" : withUnit(listed(value), unit));
  }
  const rows = value.map((row, k) => [String(k + 1), ...[row].flat().map(listed)]);
  const header = rows[0].map((_, c) => (c === 0 ? "" : rows[0].length > 2 ? String(c) : "Value"));
  const last = [value[value.length - 1]].flat();
  const gist =
    last.length <= 6 ? `, the last ${withUnit(listed(last), unit)}` : ` ${titled("", unit)}`;
  const count = `${value.length} ${value.length === 1 ? "row" : "rows"}`;
  return element(
    "details",
    {},
    element("summary", {}, count + gist),
    table(header, rows, "numbers")
  );
};

/** @param {Run} run */
function runFacts({ summary }) {
  const { wall_seconds: wall } = summary.timings || {};
  return element(
    "div",
    { class: "facts" },
    statusBadge(summary.status),
    ...[
      ...Object.entries(summary.parameters).map(
        ([name, { value, unit }]) => `${name} = ${withUnit(figures(value, 6), unit)}`
      ),
      `${figures(summary.time)} s simulated${wall ? ` in ${figures(wall, 3)} s` : ""}`,
    ].map((fact) => element("span", {}, fact))
  );
}

/** @param {Run} run */
function headlineCards(run) {
  const cards = [...resultsOf(run)]
    .filter(([, result]) => result.headline)
    .map(([key, { value, unit, label, text }]) => {
      const main = text || listed(value);
      return element(
        "div",
        { class: main.length > 12 ? "card long" : "card" },
        element("div", {}, label || key),
        element("strong", {}, main),
        text || !unit ? "" : ` ${unit}`,
        element("div", { class: "muted" }, key)
      );
    });
  return element("div", { class: "headlines", id: "headlines" }, ...cards);
}

/** @type {(runs: Run[], wanted: (result: Result) => unknown) => Child[][]} */
const resultRows = (runs, wanted) => {
  const each = runs.map(resultsOf);
  return [...new Map(each.flatMap((results) => [...results]))]
    .filter(([, result]) => wanted(result))
    .map(([key, { label }]) => [
      element("div", {}, label || "", element("div", { class: "muted" }, key)),
      ...each.map((results) => shown(results.get(key))),
    ]);
};

/** @param {Run[]} runs */
function comparisonTable(runs) {
  const parameters = new Set(runs.flatMap((run) => Object.keys(run.summary.parameters)));
  const rows = [
    ["Title", ...runs.map((run) => run.summary.title || "–")],
    ["Status", ...runs.map((run) => statusBadge(run.summary.status))],
    ...[...parameters].map((name) => [
      name,
      ...runs.map((run) => shown(run.summary.parameters[name])),
    ]),
    ...resultRows(runs, (result) => result.headline).map(([name, ...cells]) => [
      name,
      ...cells.map((cell) => element("strong", {}, cell)),
    ]),
  ];
  const header = ["", ...runs.map((run) => run.name)];
  return element("div", { class: "card", id: "comparison" }, table(header, rows));
}

/** @param {Run[]} runs */
function resultsSection(runs) {
  const header = runs.length > 1 ? runs.map((run) => run.name) : ["Value"];
  const rows = resultRows(runs, () => true);
  const card = element("div", { class: "card" }, table(["Result", ...header], rows));
  const section = element("section", { id: "results" }, element("h2", {}, "All results"), card);
  section.hidden = rows.length === 0;
  return section;
}
