"use strict";
/* exported fitSection, Explorer, cellText, doubtsOf */

/** @typedef {Point & {run: StudyRun, doubts: string[], leftOut?: string}} RunPoint */

/** @type {(cell: Cell) => string} */
const cellText = (cell) => (typeof cell === "string" ? cell : figures(cell, 5));

/** @type {(study: Study, columns: number[], run: StudyRun) => string} Such as "lag = 0 s". */
const describe = (study, columns, run) =>
  columns
    .filter((c) => run.cells[c] !== null)
    .map((c) => {
      const { name, unit, cases } = study.columns[c];
      const text = withUnit(cellText(run.cells[c]), unit);
      return cases ? text : `${name} = ${text}`;
    })
    .join(", ");

/**
 * The codes of the warnings that put any of a run's results, by name, in doubt.
 * @type {(study: Study, run: StudyRun, names: string[]) => string[]}
 */
const doubtsOf = (study, run, names) => {
  const warnings = run.warnings || [];
  /** @param {string} name */
  const isResult = (name) => study.columns.some((column) => column.name === name && !column.varied);
  const results = warnings.length > 0 ? names.filter(isResult) : [];
  /** @param {string} doubt */
  const reaches = (doubt) =>
    results.some((name) => doubt === "*" || `${name}.`.startsWith(`${doubt}.`));
  return warnings.filter(({ doubts }) => doubts.some(reaches)).map(({ code }) => code);
};

/**
 * Draws a study's points. A click on one opens its run's report. Those in doubt are crossed.
 * @param {Study} study
 * @param {PlotCard} card
 * @param {{data: {x: unknown, y: number, doubts?: string[]}[]}[]} datasets
 * @param {({title: string} & Record<string, unknown>)[]} axes
 */
function drawPoints(study, card, datasets, [x, y]) {
  const varied = study.columns.flatMap((column, c) => (column.varied && !column.set_by ? c : []));
  /** @param {{raw: RunPoint}} item */
  const label = ({ raw }) => [
    describe(study, varied, raw.run),
    `${y.title}: ${figures(raw.y)}`,
    ...(x.type === "category" ? [] : [`${x.title}: ${figures(raw.x)}`]),
    ...(raw.leftOut ? [`Left out: ${raw.leftOut}`] : []),
    ...(raw.doubts.length > 0 ? [`In doubt: ${raw.doubts.join(", ")}`] : []),
  ];
  /** @type {(event: unknown, hits: {element: {$context: {raw: RunPoint}}}[]) => void} */
  const onClick = (_, hits) => {
    const hit = hits.map((one) => one.element.$context.raw).find((point) => point.run);
    if (hit && hit.run.report) {
      location.assign(reportOf(study, hit.run));
    }
  };
  card.area.classList.add("tall");
  const doubtful = datasets
    .flatMap(({ data }) => data)
    .filter(({ doubts = [] }) => doubts.length > 0)
    .map((point) => ({ x: point.x, y: point.y }));
  const crosses = doubtful.length > 0 ? [crossesInDoubt(doubtful)] : [];
  return card.draw([...datasets, ...crosses], x, y, {
    onClick,
    interaction: { mode: "point" },
    tooltip: {
      callbacks: { label },
      filter: (/** @type {{raw: RunPoint}} */ item) => item.raw.run,
    },
    legend: {
      ...(crosses.length > 0 && datasets.length <= 28 ? { display: true } : {}),
      labels: {
        usePointStyle: true,
        boxWidth: 7,
        boxHeight: 7,
        filter: (/** @type {{text?: string}} */ item) => item.text,
        // A legend's marker is solid even where a line's first point is hollow.
        generateLabels: (/** @type {Chart} */ chart) =>
          Chart.defaults.plugins.legend.labels
            .generateLabels(chart)
            .map((item) => ({ ...item, fillStyle: item.strokeStyle })),
      },
    },
  });
}

/** @type {(points: Point[], axis: "x" | "y") => object} Panels share their axes, to compare. */
const sharedReach = (points, axis) => {
  const [low, high] = extent(points.map((point) => point[axis]));
  const room = 0.04 * (high - low);
  return low < high ? { min: low - room, max: high + room } : {};
};

/**
 * A fit's plots and its table. With several grouping values, the first makes the panels.
 * @param {Study} study
 * @param {Fit} fit
 * @param {string} id
 */
function fitSection(study, fit, id) {
  const [xTitle, yTitle] = [fit.x, fit.y].map((axis) => titled(axis.label, axis.unit));
  const split = fit.by.length > 1 ? 1 : 0;
  const lines = fit.lines.map((line) => ({
    ...line,
    panel: describe(study, fit.by.slice(0, split), study.runs[line.run]),
    label: describe(study, fit.by.slice(split), study.runs[line.run]),
    points: line.points.map(([run, x, y, rule]) => ({
      x,
      y,
      run: study.runs[run],
      leftOut: fit.rules[rule],
      doubts: doubtsOf(study, study.runs[run], fit.columns || []),
    })),
  }));
  const labels = [...new Set(lines.map((line) => line.label))];
  const all = lines.flatMap((line) => line.points);
  const grid = element("div", { class: "grid", id: `${id}-plots` });
  const drawings = [...grouped(lines, (line) => line.panel)]
    .slice(0, 24)
    .map(([panel, held], k) => {
      const card = new PlotCard(`${id}-${k + 1}`, panel || fit.title, () => [
        ["line", xTitle, yTitle, "left out", "in doubt"],
        ...held.flatMap(({ label, points }) =>
          points.map((p) => [label, p.x, p.y, p.leftOut || "", p.doubts.join(" ")])
        ),
      ]);
      grid.append(card.element);
      const datasets = held.flatMap(({ label, points, slope, intercept }) => {
        const style = lineStyle(labels.indexOf(label));
        const fills = points.map((point) => (point.leftOut ? "#fff" : style.borderColor));
        const ends = extent(points.filter((point) => !point.leftOut).map((point) => point.x));
        const data =
          slope === null ? [] : ends.map((x) => ({ x, y: Number(intercept) + slope * x }));
        return [
          { ...style, label, data: points, pointRadius: 3.5, pointBackgroundColor: fills },
          { ...style, data, showLine: true, borderWidth: 1.5, pointRadius: 0, pointHitRadius: 0 },
        ];
      });
      const x = { title: xTitle, ...sharedReach(all, "x") };
      return () =>
        drawPoints(study, card, datasets, [x, { title: yTitle, ...sharedReach(all, "y") }]);
    });

  const header = [
    ...fit.by.map((c) => titled(study.columns[c].name, study.columns[c].unit)),
    titled("Slope", fit.slope_unit),
    titled("Intercept", fit.y.unit),
    "R²",
    "Points fitted",
  ];
  const rows = lines.map(({ run, slope, intercept, r_squared: share, points }) => {
    const fitted = points.filter((point) => !point.leftOut);
    const doubtful = fitted.filter((point) => point.doubts.length > 0);
    const codes = [...new Set(doubtful.flatMap((point) => point.doubts))];
    const aside = doubtful.length > 0 ? `, ${doubtful.length} in doubt` : "";
    return [
      ...fit.by.map((c) => cellText(study.runs[run].cells[c])),
      ...[slope, intercept, share].map((value) => markedInDoubt(figures(value), codes)),
      `${fitted.length} of ${points.length}${aside}`,
    ];
  });
  const rules = fit.rules.length > 0 ? `Hollow points are left out: ${fit.rules.join("; ")}.` : "";
  const section = element(
    "section",
    { id },
    element("h2", {}, fit.title),
    element("p", { class: "muted" }, `Lines of least squares. ${rules}`),
    grid,
    element("div", { class: "card", id: `${id}-table` }, table(header, rows, "numbers"))
  );
  return { section, draw: () => drawings.forEach((drawing) => drawing()) };
}

/** Any result against anything that was varied, with a line for each setting of the rest. */
class Explorer {
  /** @param {Study} study */
  constructor(study) {
    this.study = study;
    /** @type {Chart[]} */
    this.charts = [];
    const results = study.columns.filter((column) => !column.varied && !column.text);
    const varied = study.columns.filter((column) => column.varied);
    const free = varied.filter((column) => !column.set_by);
    /** @param {StudyColumn} column */
    const distinct = (column) =>
      new Set(study.runs.map((run) => run.cells[study.columns.indexOf(column)])).size;
    const [finest] = [...free].sort((a, b) => +a.text - +b.text || distinct(b) - distinct(a));
    const others = free.filter((column) => column !== finest && distinct(column) > 1);
    /** @param {StudyColumn[]} columns */
    const options = (columns) =>
      columns.map(({ name, label }) => [name, label ? `${name}: ${label}` : name]);
    /** @param {StudyColumn | undefined} column */
    const nameOf = (column) => (column ? column.name : "");
    const draw = () => this.draw();
    const headline = results.find((column) => column.headline) || results[0];
    this.y = choice("y", "Plot", options(results), nameOf(headline), draw);
    this.x = choice("x", "against", options(varied), nameOf(finest), draw);
    const panels = [["", "nothing"], ...options(free)];
    this.by = choice(
      "panels",
      "in panels by",
      panels,
      others.length > 1 ? others[0].name : "",
      draw
    );
    this.grid = element("div", { class: "grid", id: "explorer-plots" });
    this.element = element(
      "section",
      { id: "explorer" },
      element("h2", {}, "Results"),
      element("div", { class: "card controls" }, this.y.label, this.x.label, this.by.label),
      this.grid
    );
    this.element.hidden = results.length === 0 || varied.length === 0;
  }

  draw() {
    if (this.element.hidden) {
      return;
    }
    const { study } = this;
    const [x, y, by] = [this.x, this.y, this.by].map(({ select }) =>
      study.columns.findIndex((column) => column.name === select.value)
    );
    const [across, up] = [study.columns[x], study.columns[y]];
    const rest = study.columns.flatMap(({ name, varied, set_by: owner }, c) =>
      varied && !owner && c !== x && c !== by && name !== across.set_by ? c : []
    );
    const runs = study.runs.filter(
      (run) => run.status === "finished" && run.cells[x] !== null && run.cells[y] !== null
    );
    const categories = across.text ? [...new Set(runs.map((run) => run.cells[x]))] : [];
    const points = runs.map((run) => ({
      x: across.text ? categories.indexOf(run.cells[x]) : Number(run.cells[x]),
      y: Number(run.cells[y]),
      run,
      label: describe(study, rest, run),
      doubts: doubtsOf(study, run, [up.name]),
    }));
    const labels = [...new Set(points.map((point) => point.label))];
    const xTitle = titled(across.name, across.unit);
    const yTitle = titled(up.label || up.name, up.unit);
    const named = { type: "category", labels: categories, offset: true, ticks: {} };
    const axes = [
      { title: xTitle, ...(across.text ? named : sharedReach(points, "x")) },
      { title: yTitle, ...sharedReach(points, "y") },
    ];
    const panels = [
      ...grouped(points, ({ run }) => describe(study, by < 0 || by === x ? [] : [by], run)),
    ];
    this.charts.forEach((chart) => chart.destroy());
    this.grid.replaceChildren();
    this.charts = panels.slice(0, 24).map(([panel, held], k) => {
      const card = new PlotCard(`explorer-${k + 1}`, panel || up.name, () => [
        ["line", xTitle, yTitle, "in doubt"],
        ...held.map((p) => [p.label, p.run.cells[x], p.run.cells[y], p.doubts.join(" ")]),
      ]);
      this.grid.append(card.element);
      const datasets = [...grouped(held, (point) => point.label)].map(([label, data]) => ({
        label,
        data: data.sort((a, b) => a.x - b.x).map((point) => ({ ...point, x: point.run.cells[x] })),
        showLine: !across.text,
        borderWidth: 1.5,
        pointRadius: data.length > 60 ? 1.5 : 3.5,
        ...lineStyle(labels.indexOf(label)),
      }));
      return drawPoints(study, card, datasets, axes);
    });
    if (panels.length > this.charts.length) {
      this.grid.append(
        element("p", { class: "muted" }, `The first 24 of ${panels.length} panels.`)
      );
    }
  }
}
