"use strict";

// The page of a convergence study. Its data is convergence.json: see docs/convergence.md.

/**
 * @typedef {object} Level
 * @property {string} name
 * @property {number} factor Its spacing over the config's own.
 * @property {number} spacing m
 * @property {Record<string, string>} settings
 * @property {string} folder
 * @property {string} status
 * @property {string} error
 * @property {boolean} report Whether it has one.
 * @property {string[]} warnings Their codes.
 */

/** @typedef {Cell | Cell[] | Cell[][]} Shaped In the shape of a result's value. */

/**
 * @typedef {object} GridResult
 * @property {Shaped[]} values
 * @property {Shaped} order
 * @property {Shaped} extrapolated
 * @property {Shaped} error
 * @property {boolean} converges
 * @property {string} verdict
 * @property {Shaped} [verdicts] Of a list's numbers.
 * @property {string} unit
 * @property {string} label
 * @property {boolean} headline
 * @property {boolean} code
 * @property {string[]} doubts
 */

/**
 * @typedef {object} Convergence
 * @property {string} title
 * @property {string} chyle
 * @property {string} config
 * @property {Record<string, string>} set
 * @property {number} own
 * @property {Level[]} levels
 * @property {StudyWarning[]} warnings
 * @property {StudyWarning[]} accepted_warnings
 * @property {Record<string, Record<string, GridResult>>} results
 * @property {Record<string, string>} verdicts Each in words.
 * @property {string[]} [base] The path from the page to the study's folder, if it is elsewhere.
 */

/**
 * One number of a result. NaN stands for none.
 * @typedef {object} Item
 * @property {string} name
 * @property {GridResult} result
 * @property {number[]} values
 * @property {number} order
 * @property {number} extrapolated
 * @property {number} error
 * @property {string} verdict
 */

/** @type {(name: string, result: GridResult) => Item[]} A list's numbers count from 1. */
const itemsOf = (name, result) => {
  /** @type {(shaped: Shaped, k: number) => number} */
  const at = (shaped, k) => {
    const value = [shaped].flat(2)[k];
    return typeof value === "number" ? value : NaN;
  };
  const { verdicts = result.verdict } = result;
  const width = Array.isArray(verdicts) && Array.isArray(verdicts[0]) ? verdicts[0].length : 0;
  /** @param {number} k */
  const index = (k) => (width ? `${Math.floor(k / width) + 1}, ${(k % width) + 1}` : k + 1);
  return [verdicts].flat(2).map((verdict, k) => ({
    name: result.verdicts ? `${name} [${index(k)}]` : name,
    result,
    values: result.values.map((value) => at(value, k)),
    order: at(result.order, k),
    extrapolated: at(result.extrapolated, k),
    error: at(result.error, k),
    verdict: String(verdict),
  }));
};

/** @type {(study: Convergence, item: Item) => HTMLElement} */
const verdictBadge = (study, { verdict, error }) => {
  const kind = Number.isFinite(error) ? "finished" : verdict === "missing" ? "" : "failed";
  return element("span", { class: `status ${kind}` }, study.verdicts[verdict]);
};

/** @type {(study: Convergence, item: Item) => string} The error, as a share of the value. */
const relativeError = ({ own }, { error, values, verdict }) => {
  const share = (100 * error) / Math.abs(values[own]);
  return verdict !== "unchanged" && Number.isFinite(share) ? `${figures(share, 2)}%` : "–";
};

/** @type {(item: Item) => number} Enough to tell an item's values apart. */
const digitsFor = ({ values, verdict }) => {
  const [low, high] = extent(values);
  const needed = 3 + Math.log10(Math.max(-low, high) / (high - low));
  return verdict !== "unchanged" && needed > 0 ? clamp(Math.floor(needed), 4, 9) : 4;
};

/** @type {(study: Convergence, item: Item) => HTMLElement} */
const headlineCard = (study, item) => {
  const { result, values, error } = item;
  const bar = Number.isFinite(error) ? ` ± ${figures(error, 2)}` : "";
  const text = withUnit(figures(values[study.own], digitsFor(item)) + bar, result.unit);
  return element(
    "div",
    { class: Number.isFinite(error) && result.doubts.length === 0 ? "card" : "card doubtful" },
    element("div", { class: "muted" }, result.label || item.name),
    element("strong", {}, text),
    element("p", {}, verdictBadge(study, item)),
    result.doubts.length > 0
      ? element("div", { class: "doubt" }, `In doubt: ${result.doubts.join(", ")}`)
      : ""
  );
};

/**
 * An item against the spacing, with its error bar, and the power law that leads to its limit.
 * @type {(study: Convergence, item: Item, id: string) => {card: PlotCard, draw: () => Chart}}
 */
const itemPlot = (study, item, id) => {
  const { levels, own } = study;
  const { result, values, order, extrapolated, error } = item;
  const { factor, unit } = prefixed(levels[0].spacing, "m");
  const spacings = levels.map((level) => level.spacing / factor);
  const xTitle = titled("Spacing", unit);
  const yTitle = titled(result.label || item.name, result.unit);
  const lawful = item.verdict === "converges";
  const note = lawful ? `order ${order.toFixed(2)}` : study.verdicts[item.verdict];
  const rows = () => [[xTitle, yTitle], ...spacings.map((x, level) => [x, values[level]])];
  const card = new PlotCard(id, item.name, rows, note);
  const points = spacings.map((x, level) => ({ x, y: values[level] })).filter(({ y }) => !isNaN(y));
  const runs = { label: "runs", data: points, pointRadius: 4, showLine: !lawful, borderWidth: 1 };
  /** @type {object[]} */
  const datasets = [{ ...lineStyle(0), ...runs }];
  if (lawful) {
    const [reach, finest] = [points[Math.max(0, points.length - 3)], points[points.length - 1]];
    const data = Array.from({ length: 65 }, (_, k) => reach.x * (k / 64) ** 2).map((x) => ({
      x,
      y: extrapolated + (finest.y - extrapolated) * (x / finest.x) ** order,
    }));
    const thin = { showLine: true, borderWidth: 1, borderDash: [4, 3], pointRadius: 0 };
    datasets.push({ ...lineStyle(0), ...thin, data, pointHitRadius: 0 });
  }
  if (Number.isFinite(extrapolated)) {
    const data = [{ x: 0, y: extrapolated }];
    datasets.push({ ...lineStyle(2), label: "extrapolated", data, pointRadius: 6, clip: false });
  }
  if (Number.isFinite(error)) {
    const data = [-error, error].map((offset) => ({ x: spacings[own], y: values[own] + offset }));
    const bar = { showLine: true, borderWidth: 2, pointStyle: "line", pointRadius: 7, order: 1 };
    datasets.push({ ...lineStyle(1), ...bar, label: "error of the config's grid", data });
  }
  const warned = spacings
    .map((x, level) => ({ x, y: values[level] }))
    .filter((_, level) => levels[level].warnings.some((code) => result.doubts.includes(code)));
  if (warned.length > 0) {
    datasets.push(crossesInDoubt(warned));
  }
  const digits = digitsFor(item) + 1;
  const callback = (/** @type {number} */ at) => figures(at, digits);
  const y = { title: yTitle, ticks: { callback, includeBounds: false }, grace: "8%" };
  /** @param {{raw: Point}} hit */
  const label = ({ raw }) => withUnit(figures(raw.y, digits), result.unit);
  const named = (/** @type {{text?: string}} */ entry) => entry.text;
  const options = {
    tooltip: { callbacks: { label } },
    legend: { labels: { usePointStyle: true, boxWidth: 7, boxHeight: 7, filter: named } },
  };
  const x = { title: xTitle, min: 0, max: 1.05 * spacings[0] };
  return { card, draw: () => card.draw(datasets, x, y, options) };
};

/** @type {(study: Convergence, items: Item[]) => HTMLElement} */
const itemTable = (study, items) => {
  const grids = study.levels.map(({ name }, k) => (k === study.own ? `${name} (own)` : name));
  const header = ["Result", ...grids, "Order", "Extrapolated", "Error", "Share", "Verdict"];
  const rows = items.map((item) => [
    markedInDoubt(titled(item.name, typeset(item.result.unit)), item.result.doubts),
    ...item.values.map((value) => figures(value, digitsFor(item))),
    figures(item.order, 3),
    figures(item.extrapolated, digitsFor(item)),
    figures(item.error, 2),
    relativeError(study, item),
    verdictBadge(study, item),
  ]);
  return table(header, rows, "numbers estimates");
};

/** @param {Convergence} study */
function gridsSection({ levels, own, base = [] }) {
  const rows = levels.map((level, k) => {
    const href = linkTo(...base, level.folder, "report.html");
    const { factor, unit } = prefixed(levels[0].spacing, "m");
    const settings = Object.entries(level.settings).map(([key, value]) => `${key} = ${value}`);
    const badges = level.warnings.map((code) => warningBadge(code));
    return [
      level.report ? element("a", { href }, level.name) : level.name,
      `${figures(level.spacing / factor)}\u00a0${unit}`,
      element("span", { class: "badges" }, statusBadge(level.status), ...badges),
      k === own ? "The config's own" : settings.join(", "),
    ];
  });
  const header = ["Cells", "Spacing", "Status", "Settings"];
  const card = element("div", { class: "card" }, table(header, rows));
  return element("section", { id: "grids" }, element("h2", {}, "Grids"), card);
}

/** @type {(study: Convergence, results: GridResult[]) => HTMLElement} */
const convergenceHeader = (study, results) => {
  const set = Object.entries(study.set).map(([key, value]) => `${key} = ${value}`);
  const converging = results.filter((result) => result.converges).length;
  const files = ["convergence.csv", "convergence.json"];
  const facts = element(
    "div",
    { class: "facts" },
    element("span", {}, `${[study.config, ...set].join(", ")}, on ${study.levels.length} grids`),
    element("span", {}, `${converging} of ${results.length} results converge`),
    ...files.map((file) => element("a", { href: linkTo(...(study.base || []), file) }, file))
  );
  const unfinished = study.levels
    .filter(({ status }) => status !== "finished")
    .map(({ name, status, error }) =>
      element("p", { class: "notice" }, `The run on the grid ${name}: ${status}. ${error}`)
    );
  // A kind of warning comes on several grids, or for several places. The first stands for all.
  const byCode = grouped(study.warnings, ({ code }) => code);
  const kinds = [...byCode.values()].map(([first, ...more]) => {
    const notice = warningNotice(first);
    if (more.length > 0) {
      const others = more.map(({ text }) => element("p", {}, text));
      const summary = element("summary", {}, `${more.length} more of this kind`);
      notice.append(element("details", {}, summary, ...others));
    }
    return notice;
  });
  return element(
    "header",
    { id: "header" },
    element("h1", {}, `${study.title}: the grid's error`),
    facts,
    ...unfinished,
    ...kinds,
    acceptedWarnings(study.accepted_warnings.map((warning) => warningNotice(warning)))
  );
};

/** @param {Convergence} study */
function showConvergence(study) {
  const results = Object.entries(study.results).flatMap(([diagnostic, quantities]) =>
    Object.entries(quantities).map(([quantity, result]) => {
      const name = `${diagnostic}.${quantity}`;
      return { name, result, items: itemsOf(name, result) };
    })
  );
  const single = results.filter(({ result }) => !result.verdicts).flatMap(({ items }) => items);
  const headlines = single.filter(({ result }) => result.headline && !result.code);
  const lists = results.filter(({ result }) => result.verdicts);

  const grid = element("div", { class: "grid", id: "plots" });
  /** @type {Chart[]} */
  let charts = [];
  const draw = () => {
    const chosen = lists.find(({ name }) => name === menu.select.value);
    const changing = single.filter((item) => !item.result.code && item.verdict !== "unchanged");
    const usual = [...new Set([...headlines, ...(changing.length > 0 ? changing : single)])];
    const items = chosen ? chosen.items : menu.select.value ? single : usual;
    const plots = items
      .filter(({ values }) => values.some(Number.isFinite))
      .slice(0, menu.select.value ? 60 : 4)
      .map((item, k) => itemPlot(study, item, `plot-${k + 1}`));
    charts.forEach((chart) => chart.destroy());
    grid.replaceChildren(...plots.map(({ card }) => card.element));
    charts = plots.map((plot) => plot.draw());
  };
  const options = [
    ["", "the first results"],
    ["all", "every single number"],
    ...lists.map(({ name, result }) => [name, `${name}: ${result.label}`]),
  ];
  const menu = choice("plot", "Plot", options, "", draw);

  const folded = lists.map(({ name, items }) => {
    const count = items.filter(({ error }) => Number.isFinite(error)).length;
    const summary = element("summary", {}, `${name}: ${count} of ${items.length} numbers converge`);
    const details = element("details", {}, summary);
    const fill = () => details.append(itemTable(study, items));
    details.addEventListener("toggle", fill, { once: true });
    return details;
  });
  const byCycle = folded.filter((_, k) => lists[k].name.endsWith("_cycles"));
  const listed = folded.filter((details) => !byCycle.includes(details));
  if (byCycle.length > 0) {
    listed.push(element("details", {}, element("summary", {}, "Cycle by cycle"), ...byCycle));
  }
  const method =
    "The error is that of the config's own grid: Roache's grid convergence index, from the " +
    "finest three grids. A result that does not converge has none.";
  const numbers = element(
    "section",
    { id: "results" },
    element("h2", {}, "Results"),
    element("p", { class: "muted" }, method),
    single.length > 0 ? element("div", { class: "card" }, itemTable(study, single)) : "",
    folded.length > 0 ? element("div", { class: "card", id: "lists" }, ...listed) : ""
  );
  const plots = element(
    "section",
    { id: "against-spacing" },
    element("h2", {}, "Against the spacing"),
    element("div", { class: "card controls" }, menu.label),
    grid
  );
  numbers.hidden = plots.hidden = results.length === 0;
  document.body.append(
    convergenceHeader(study, results.map(({ result }) => result)),
    element("div", { class: "headlines" }, ...headlines.map((item) => headlineCard(study, item))),
    plots,
    numbers,
    gridsSection(study),
    element("footer", {}, `By Chyle ${study.chyle}.`)
  );
  isolate();
  draw();
}

showConvergence(JSON.parse(embedded("data")));
