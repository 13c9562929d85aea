"use strict";
/* exported headlineCards, comparisonTable, resultsOf, resultsSection, runFacts */

/**
 * @typedef {object} Result
 * @property {unknown} value A number, a list, or a list of rows.
 * @property {string} [unit]
 * @property {string} [label]
 * @property {string} [text]
 * @property {boolean} [headline]
 * @property {string[]} [doubts] The codes of the warnings that put it in doubt.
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
  if (!Array.isArray(value)) {
    return text || withUnit(figures(value), value === null ? "" : unit);
  }
  if (text) {
    const key = element("div", { class: "muted" }, text);
    return element("div", {}, shown({ value, unit }), key);
  }
  if (value.length <= 6 && !Array.isArray(value[0])) {
    return value.length > 0 ? withUnit(listed(value), unit) : "–";
  }
  const rows = value.map((row, k) => [String(k + 1), ...[row].flat().map(listed)]);
  const header = rows[0].map((_, c) => (c === 0 ? "" : rows[0].length > 2 ? String(c) : "Value"));
  const gist = rows[0].length > 2 ? ` of ${rows[0].length - 1}` : "";
  const count = `${value.length} ${gist ? "row" : "value"}${value.length === 1 ? "" : "s"}`;
  return element(
    "details",
    {},
    element("summary", {}, titled(count + gist, typeset(unit || ""))),
    table(header, rows, "numbers")
  );
};

/** @param {Result | undefined} result */
const doubtOf = (result) =>
  result && result.doubts
    ? element("div", { class: "doubt" }, `In doubt: ${[result.doubts].flat().join(", ")}`)
    : "";

/** @param {Summary} summary A run with warnings must not look like a plain success. */
const badgeOf = ({ status, warnings = [] }) =>
  status === "finished" && warnings.length > 0
    ? element(
        "span",
        { class: "status doubtful" },
        `finished, with ${warnings.length} warning${warnings.length === 1 ? "" : "s"}`
      )
    : statusBadge(status);

/** @param {Run} run */
function runFacts({ summary }) {
  const { wall_seconds: wall } = summary.timings || {};
  const parameters = Object.entries(summary.parameters).map(([name, { value, unit = "" }]) => {
    const typed = inTypedUnit(name, unit);
    return `${name} = ${withUnit(figures(Number(value) * typed.factor, 6), typed.unit)}`;
  });
  return element(
    "div",
    { class: "facts" },
    badgeOf(summary),
    ...[
      ...parameters,
      `${figures(summary.time)} s simulated${wall ? ` in ${figures(wall, 3)} s` : ""}`,
    ].map((fact) => element("span", {}, fact))
  );
}

/** @param {Run} run */
function headlineCards(run) {
  const cards = [...resultsOf(run)]
    .filter(([, result]) => result.headline)
    .map(([key, result]) => {
      const { value, unit, label, text } = result;
      const main = text || listed(value);
      return element(
        "div",
        { class: `card${main.length > 12 ? " long" : ""}${result.doubts ? " doubtful" : ""}` },
        element("div", {}, label || key),
        element("strong", {}, main),
        text || !unit ? "" : ` ${typeset(unit)}`,
        element("div", { class: "muted" }, key),
        doubtOf(result)
      );
    });
  return element("div", { class: "headlines", id: "headlines" }, ...cards);
}

/** @type {(runs: Run[], wanted: (result: Result, key: string) => unknown) => Child[][]} */
const resultRows = (runs, wanted) => {
  const each = runs.map(resultsOf);
  return [...new Map(each.flatMap((results) => [...results]))]
    .filter(([key, result]) => wanted(result, key))
    .map(([key, { label }]) => [
      element("div", {}, label || "", " ", element("span", { class: "muted" }, key)),
      ...each.map((results) => {
        const result = results.get(key);
        const codes = result && result.doubts ? [result.doubts].flat().join(", ") : "";
        const marks = { class: "doubtful", title: `In doubt: ${codes}` };
        return codes ? element("div", marks, shown(result)) : shown(result);
      }),
    ]);
};

/** @param {Run[]} runs A row for each key of their configs on which they differ. */
function differingSettings(runs) {
  const keys = new Set(runs.flatMap((run) => Object.keys(run.settings || {})));
  return [...keys]
    .map((key) => [key, ...runs.map((run) => (run.settings ? run.settings[key] || "–" : "?"))])
    .filter(([, ...values]) => new Set(values.filter((value) => value !== "?")).size > 1);
}

/** @param {Run[]} runs */
function comparisonTable(runs) {
  const parameters = new Set(runs.flatMap((run) => Object.keys(run.summary.parameters)));
  const titles = runs.map((run) => run.summary.title || "");
  const shared = new Set(titles).size === 1;
  const rows = [
    ...(shared ? [] : [["Title", ...titles]]),
    ["Status", ...runs.map((run) => badgeOf(run.summary))],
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
  const title = shared ? element("h3", {}, titles[0]) : "";
  const card = element("div", { class: "card", id: "comparison" }, title);
  card.append(table(header, rows, "even"));
  const differing = differingSettings(runs);
  if (differing.length > 0) {
    const gist = `${differing.length} setting${differing.length === 1 ? " differs" : "s differ"}`;
    const list = element("details", { id: "settings" }, element("summary", {}, gist));
    list.append(table(header, differing, "even"));
    list.open = differing.length <= 12;
    card.append(list);
  }
  return card;
}

/** @param {Run[]} runs A table for each diagnostic. */
function resultsSection(runs) {
  const names = runs.length > 1 ? runs.map((run) => run.name) : [""];
  const diagnostics = new Set(runs.flatMap((run) => Object.keys(run.summary.results)));
  const cards = [...diagnostics].flatMap((name) => {
    const rows = resultRows(runs, (_, key) => key.startsWith(`${name}.`));
    const header = [element("h3", {}, name), ...names];
    return rows.length > 0 ? element("div", { class: "card" }, table(header, rows, "even")) : [];
  });
  const holder = element("div", { class: runs.length > 1 ? "tables" : "tables columns" }, ...cards);
  const section = element("section", { id: "results" }, element("h2", {}, "All results"), holder);
  section.hidden = cards.length === 0;
  return section;
}
