"use strict";

// The page of a study. Its data is study.json, which docs/studies.md describes.

/**
 * @typedef {object} StudyColumn
 * @property {string} name
 * @property {string} unit
 * @property {string} label
 * @property {boolean} varied If not, it is a result.
 * @property {boolean} text
 * @property {boolean} cases Whether it holds the names of cases.
 * @property {string} set_by The column of cases that decides it, if one does.
 * @property {boolean} headline
 */

/**
 * @typedef {object} StudyRun
 * @property {string} folder
 * @property {string} status
 * @property {string} error
 * @property {boolean} report Whether it has one.
 * @property {Cell[]} cells
 * @property {StudyWarning[]} [warnings] A study of the first release has none.
 * @property {StudyWarning[]} [accepted_warnings]
 */

/**
 * @typedef {object} FitLine
 * @property {number} run One of its runs, which has its grouping values.
 * @property {number | null} slope
 * @property {number | null} intercept
 * @property {number | null} r_squared
 * @property {number[][]} points The run, x, y, and the rule that left it out or -1.
 */

/**
 * @typedef {object} Fit
 * @property {string} title
 * @property {{label: string, unit: string}} x
 * @property {{label: string, unit: string}} y
 * @property {string} slope_unit
 * @property {number[]} by
 * @property {string[]} [columns] The names of x and y.
 * @property {string[]} rules
 * @property {FitLine[]} lines
 */

/**
 * @typedef {object} Study
 * @property {string} title
 * @property {string} chyle
 * @property {StudyColumn[]} columns
 * @property {StudyRun[]} runs
 * @property {Fit[]} fits
 * @property {StudyWarning[]} [warnings] About the study as a whole.
 * @property {StudyWarning[]} [accepted_warnings]
 * @property {string[]} [base] The path from the page to the study's folder, if it is elsewhere.
 */

/** @type {(study: Study, run: StudyRun) => string} */
const reportOf = ({ base = [] }, run) => linkTo(...base, run.folder, "report.html");

/**
 * Whether a run has each "name = value" of a filter, and its other words in its status, its
 * warnings' codes or its cells of text. A folder's name is left out, since it holds a digest.
 * @type {(study: Study, run: StudyRun, filter: string) => boolean}
 */
const matches = ({ columns }, { status, warnings = [], cells }, filter) => {
  const codes = warnings.map(({ code }) => `warnings ${code} ${code.replace(/_/g, " ")}`);
  const texts = cells.flatMap((cell, c) => (typeof cell === "string" ? cell : columns[c].unit));
  const text = [status, ...codes, ...texts].join(" ").toLowerCase();
  const terms = filter.toLowerCase().replace(/\s*=\s*/g, "=").split(/[\s,]+/);
  return terms.every((term) => {
    const [name, value] = term.split("=");
    const cell = cells[columns.findIndex((column) => column.name.toLowerCase() === name)];
    if (value === undefined || cell === undefined) {
      return text.includes(term);
    }
    return typeof cell === "string"
      ? cell.toLowerCase().includes(value)
      : value === "" || cellText(cell) === cellText(parseFloat(value));
  });
};

/** @param {Study} study Its runs, a page at a time, with a box that filters them. */
function runsSection(study) {
  const { columns, runs } = study;
  const pageSize = 200;
  const varied = columns.filter((column) => column.varied).length;
  const names = columns.map(({ name, unit }) => titled(name, unit));
  const header = ["Run", ...names.slice(0, varied), "Status", ...names.slice(varied)];
  const hint = "Filter, such as “failed”, “warning” or “lag = 0.5”";
  const filter = element("input", { type: "search", placeholder: hint, "aria-label": hint });
  filter.size = hint.length;
  const count = element("span", { class: "muted" });
  const holder = element("div");
  const previous = button("Previous", "Previous runs", () => show(first - pageSize));
  const next = button("Next", "Next runs", () => show(first + pageSize));
  let first = 0;

  /** @param {number} from */
  function show(from) {
    first = from;
    const found = [...runs.entries()].filter(([, run]) => matches(study, run, filter.value));
    const rows = found.slice(first, first + pageSize).map(([index, run]) => {
      const cells = run.cells.map((cell, c) =>
        markedInDoubt(cellText(cell), cell === null ? [] : doubtsOf(study, run, [columns[c].name]))
      );
      const { warnings = [] } = run;
      const badges =
        warnings.length > 2
          ? [warningBadge(`${warnings.length} warnings`, warnings.map((w) => w.code).join(", "))]
          : warnings.map(({ code, text }) => warningBadge(code, text));
      const status = element("span", { class: "badges" }, statusBadge(run.status), ...badges);
      const href = reportOf(study, run);
      const link = element("a", { href, title: run.folder }, String(index + 1));
      const number = run.report ? link : String(index + 1);
      return [number, ...cells.slice(0, varied), status, ...cells.slice(varied)];
    });
    holder.replaceChildren(table(header, rows, "numbers"));
    const range = `${first + 1} to ${first + rows.length} of ${found.length}`;
    count.textContent = rows.length > 0 ? range : "No run matches.";
    previous.disabled = first === 0;
    next.disabled = first + pageSize >= found.length;
    previous.hidden = next.hidden = found.length <= pageSize;
  }

  filter.addEventListener("input", () => show(0));
  show(0);
  const buttons = element("span", { class: "buttons" }, previous, next);
  const controls = element("div", { class: "controls" }, filter, count, buttons);
  const card = element("div", { class: "card" }, controls, holder);
  return element("section", { id: "runs" }, element("h2", {}, "Runs"), card);
}

/**
 * A notice for each kind of warning, with how many runs raised it and the words of the first.
 * @param {Study} study
 * @param {"warnings" | "accepted_warnings"} list
 */
function runWarnings(study, list) {
  const varied = study.columns.flatMap((column, c) => (column.varied && !column.set_by ? c : []));
  const raised = study.runs.flatMap((run) => (run[list] || []).map((one) => ({ ...one, run })));
  return [...grouped(raised, ({ code }) => code).values()].map((kind) => {
    const [first] = kind;
    const name = describe(study, varied, first.run) || first.run.folder;
    const link = first.run.report ? element("a", { href: reportOf(study, first.run) }, name) : name;
    const share = `In ${kind.length} of ${study.runs.length} runs, `;
    return warningNotice(first, share, kind.length > 1 ? "first with " : "with ", link, ": ");
  });
}

/** @param {Study} study */
function studyHeader(study) {
  const { title, columns, runs, fits, base = [], warnings = [] } = study;
  const warned = runs.filter((run) => (run.warnings || []).length > 0).length;
  const counts = [...grouped(runs, (run) => run.status)].map(([status, held]) =>
    element("span", {}, `${held.length} `, statusBadge(status))
  );
  const varied = columns
    .filter((column) => column.varied && !column.set_by)
    .map(({ name }) => name);
  const files = ["results.csv", ...(fits.length > 0 ? ["fits.csv"] : [])];
  const facts = element(
    "div",
    { class: "facts" },
    ...counts,
    warned > 0 ? element("span", {}, `${warned} `, warningBadge("with warnings")) : "",
    varied.length > 0 ? element("span", {}, `Varies ${varied.join(", ")}`) : "",
    ...files.map((file) => element("a", { href: linkTo(...base, file) }, file))
  );
  const notices = runs
    .filter((run) => run.error)
    .slice(0, 5)
    .map((run) => element("p", { class: "notice" }, `${run.folder}: ${run.error}`));
  return element(
    "header",
    { id: "header" },
    element("h1", {}, title),
    facts,
    ...notices,
    ...warnings.map((warning) => warningNotice(warning)),
    ...runWarnings(study, "warnings"),
    acceptedWarnings([
      ...(study.accepted_warnings || []).map((warning) => warningNotice(warning)),
      ...runWarnings(study, "accepted_warnings"),
    ])
  );
}

/** @param {Study} study */
function showStudy(study) {
  const fits = study.fits.map((fit, k) => fitSection(study, fit, `fit-${k + 1}`));
  const explorer = new Explorer(study);
  document.body.append(
    studyHeader(study),
    ...fits.map((fit) => fit.section),
    explorer.element,
    runsSection(study),
    element(
      "footer",
      {},
      `By Chyle ${study.chyle}. A click on a point opens the report of its run.`
    )
  );
  isolate();
  fits.forEach((fit) => fit.draw());
  explorer.draw();
}

showStudy(JSON.parse(embedded("data")));
