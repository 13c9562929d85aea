'use strict';

// The page of a convergence study. Its data is convergence.json: see docs/convergence.md.

/**
 * @typedef {object} LevelKeys
 * @property {number} factor Its spacing over the config's own.
 * @property {number} spacing m
 * @typedef {ComparedRun & LevelKeys} Level
 */

/**
 * @typedef {object} GridKeys
 * @property {Shaped[]} values
 * @property {Shaped} order
 * @property {Shaped} extrapolated
 * @property {Shaped} error
 * @property {boolean} converges
 * @property {Shaped} [verdicts] Of a list's numbers.
 * @typedef {ComparedResult & GridKeys} GridResult
 */

/**
 * @typedef {object} ConvergenceKeys
 * @property {number} own
 * @property {Level[]} levels
 * @property {Record<string, Record<string, GridResult>>} results
 * @typedef {Comparison & ConvergenceKeys} Convergence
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

/** @param {Convergence} study A network has none, and its step is refined. */
const hasGrid = ({levels}) => levels[0].spacing > 0;

/** @type {(name: string, result: GridResult) => Item[]} */
const itemsOf = (name, result) => {
  const {verdicts = result.verdict} = result;
  return [verdicts].flat(2).map((verdict, k) => ({
                                  name: itemName(name, verdicts, k),
                                  result,
                                  values: result.values.map((value) => numberAt(value, k)),
                                  order: numberAt(result.order, k),
                                  extrapolated: numberAt(result.extrapolated, k),
                                  error: numberAt(result.error, k),
                                  verdict: String(verdict),
                                }));
};

/** @type {(study: Convergence, item: Item) => HTMLElement} */
const verdictBadge = (study, {verdict, error}) => {
  const kind = Number.isFinite(error) ? 'finished' : verdict === 'missing' ? '' : 'failed';
  return element('span', {class: `status ${kind}`}, study.verdicts[verdict]);
};

/** @type {(study: Convergence, item: Item) => string} The error, as a share of the value. */
const relativeError = ({own}, {error, values, verdict}) => {
  const share = (100 * error) / Math.abs(values[own]);
  return verdict !== 'unchanged' && Number.isFinite(share) ? `${figures(share, 2)}%` : '–';
};

/** @type {(item: Item) => number} Enough to tell an item's values apart. */
const digitsFor = ({values, verdict}) => {
  const [low, high] = extent(values);
  const needed = 3 + Math.log10(Math.max(-low, high) / (high - low));
  return verdict !== 'unchanged' && needed > 0 ? clamp(Math.floor(needed), 4, 9) : 4;
};

/** @type {(study: Convergence, item: Item) => HTMLElement} */
const headlineCard = (study, item) => {
  const {result, values, error} = item;
  const bar = Number.isFinite(error) ? ` ± ${figures(error, 2)}` : '';
  const text = withUnit(figures(values[study.own], digitsFor(item)) + bar, result.unit);
  return element(
      'div',
      {class: Number.isFinite(error) && result.doubts.length === 0 ? 'card' : 'card doubtful'},
      element('div', {class: 'muted'}, result.label || item.name), element('strong', {}, text),
      element('p', {}, verdictBadge(study, item)),
      result.doubts.length > 0 ?
          element('div', {class: 'doubt'}, `In doubt: ${result.doubts.join(', ')}`) :
          '');
};

/**
 * An item against the spacing, with its error bar, and the power law that leads to its limit.
 * @type {(study: Convergence, item: Item, id: string) => {card: PlotCard, draw: () => Chart}}
 */
const itemPlot = (study, item, id) => {
  const {levels, own} = study;
  const {result, values, order, extrapolated, error} = item;
  const {factor, unit} = prefixed(levels[0].spacing, 'm');
  const spacings = levels.map((level) => level.spacing / factor || level.factor);
  const xTitle = hasGrid(study) ? titled('Spacing', unit) : 'Step, over the config\'s own';
  const yTitle = titled(result.label || item.name, result.unit);
  const lawful = item.verdict === 'converges';
  const note = lawful ? `order ${order.toFixed(2)}` : study.verdicts[item.verdict];
  const rows = () =>
      [[xTitle, yTitle, 'error'],
       ...spacings.map((x, level) => [x, values[level], level === own ? error : null]),
       ...(Number.isFinite(extrapolated) ? [[0, extrapolated, null]] : [])];
  const card = new PlotCard(id, item.name, rows, note);
  const points = spacings.map((x, level) => ({x, y: values[level]})).filter(({y}) => !isNaN(y));
  const runs = {label: 'runs', data: points, pointRadius: 4, showLine: !lawful, borderWidth: 1};
  /** @type {object[]} */
  const datasets = [{...lineStyle(0), ...runs}];
  if (lawful) {
    const [reach, finest] = [points[Math.max(0, points.length - 3)], points[points.length - 1]];
    const data = Array.from({length: 65}, (_, k) => reach.x * (k / 64) ** 2)
                     .map((x) => ({
                            x,
                            y: extrapolated + (finest.y - extrapolated) * (x / finest.x) ** order,
                          }));
    const thin = {showLine: true, borderWidth: 1, borderDash: [4, 3], pointRadius: 0};
    datasets.push({...lineStyle(0), ...thin, data, pointHitRadius: 0});
  }
  if (Number.isFinite(extrapolated)) {
    const data = [{x: 0, y: extrapolated}];
    datasets.push({...lineStyle(2), label: 'extrapolated', data, pointRadius: 6, clip: false});
  }
  if (Number.isFinite(error)) {
    const data = [-error, error].map((offset) => ({x: spacings[own], y: values[own] + offset}));
    const bar = {showLine: true, borderWidth: 2, pointStyle: 'line', pointRadius: 7, order: 1};
    datasets.push({...lineStyle(1), ...bar, label: 'error of the config\'s grid', data});
  }
  const warned =
      spacings.map((x, level) => ({x, y: values[level]}))
          .filter(
              (_, level) => levels[level].warnings.some((code) => result.doubts.includes(code)));
  if (warned.length > 0) {
    datasets.push(crossesInDoubt(warned));
  }
  const digits = digitsFor(item) + 1;
  const callback = (/** @type {number} */ at) => figures(at, digits);
  const y = {title: yTitle, ticks: {callback, includeBounds: false}, grace: '8%'};
  /** @param {{raw: Point}} hit */
  const label = ({raw}) => withUnit(figures(raw.y, digits), result.unit);
  const named = (/** @type {{text?: string}} */ entry) => entry.text;
  const options = {
    tooltip: {callbacks: {label}},
    legend: {labels: {usePointStyle: true, boxWidth: 7, boxHeight: 7, filter: named}},
  };
  const x = {title: xTitle, min: 0, max: 1.05 * spacings[0]};
  return {card, draw: () => card.draw(datasets, x, y, options)};
};

/** @type {(study: Convergence, items: Item[]) => HTMLElement} */
const itemTable = (study, items) => {
  const grids = study.levels.map(({name}, k) => (k === study.own ? `${name} (own)` : name));
  const header = ['Result', ...grids, 'Order', 'Extrapolated', 'Error', 'Share', 'Verdict'];
  const rows = items.map(
      (item) =>
          [markedInDoubt(titled(item.name, typeset(item.result.unit)), item.result.doubts),
           ...item.values.map((value) => figures(value, digitsFor(item))),
           figures(item.order, 3),
           figures(item.extrapolated, digitsFor(item)),
           figures(item.error, 2),
           relativeError(study, item),
           verdictBadge(study, item),
  ]);
  return table(header, rows, 'numbers estimates');
};

/** @param {Convergence} study */
function gridsSection(study) {
  const {factor, unit} = prefixed(study.levels[0].spacing, 'm');
  const rows = study.levels.map((level) => {
    const {name, status, settings} = runCells(study, level);
    const spacing = hasGrid(study) ? [`${figures(level.spacing / factor)}\u00a0${unit}`] : [];
    return [name, ...spacing, status, settings];
  });
  const header = [...(hasGrid(study) ? ['Cells', 'Spacing'] : ['Step']), 'Status', 'Settings'];
  const card = element('div', {class: 'card'}, table(header, rows));
  return element('section', {id: 'grids'}, element('h2', {}, 'Runs'), card);
}

/** @type {(study: Convergence, results: GridResult[]) => HTMLElement} */
const gridsHeader = (study, results) => {
  const converging = results.filter((result) => result.converges).length;
  const words = {
    subject: hasGrid(study) ? 'the grid\'s error' : 'the step\'s error',
    scope: `on ${study.levels.length} ${hasGrid(study) ? 'grids' : 'steps'}`,
    tally: `${converging} of ${results.length} results converge`,
  };
  const unfinished =
      study.levels.filter(({status}) => status !== 'finished')
          .map(({name, status, error}) => `The run on the grid ${name}: ${status}. ${error}`);
  return convergenceHeader(study, words, unfinished);
};

/** @param {Convergence} study */
function showConvergence(study) {
  const results = namedResults(study.results).map(({name, result}) => ({
                                                    name,
                                                    result,
                                                    items: itemsOf(name, result),
                                                  }));
  const single = results.filter(({result}) => !result.verdicts).flatMap(({items}) => items);
  const headlines = single.filter(({result}) => result.headline && !result.code);
  const lists = results.filter(({result}) => result.verdicts);

  const grid = element('div', {class: 'grid', id: 'plots'});
  /** @type {Chart[]} */
  let charts = [];
  const draw = () => {
    const chosen = lists.find(({name}) => name === menu.select.value);
    const changing = single.filter((item) => !item.result.code && item.verdict !== 'unchanged');
    const usual = [...new Set([...headlines, ...(changing.length > 0 ? changing : single)])];
    const items = chosen ? chosen.items : menu.select.value ? single : usual;
    const plots = items.filter(({values}) => values.some(Number.isFinite))
                      .slice(0, menu.select.value ? 60 : 4)
                      .map((item, k) => itemPlot(study, item, `plot-${k + 1}`));
    charts.forEach((chart) => chart.destroy());
    grid.replaceChildren(...plots.map(({card}) => card.element));
    charts = plots.map((plot) => plot.draw());
  };
  const options = [
    ['', 'the first results'],
    ['all', 'every single number'],
    ...lists.map(({name, result}) => [name, `${name}: ${result.label}`]),
  ];
  const menu = choice('plot', 'Plot', options, '', draw);

  const folded = lists.map(({name, items}) => {
    const count = items.filter(({error}) => Number.isFinite(error)).length;
    const summary = element('summary', {}, `${name}: ${count} of ${items.length} numbers converge`);
    const details = element('details', {}, summary);
    const fill = () => details.append(itemTable(study, items));
    details.addEventListener('toggle', fill, {once: true});
    return details;
  });
  const byCycle = folded.filter((_, k) => lists[k].name.endsWith('_cycles'));
  const listed = folded.filter((details) => !byCycle.includes(details));
  if (byCycle.length > 0) {
    listed.push(element('details', {}, element('summary', {}, 'Cycle by cycle'), ...byCycle));
  }
  const method =
      'The error is that of the config\'s own grid: Roache\'s grid convergence index, from the ' +
      'finest three grids. A result that does not converge has none.';
  const numbers = element(
      'section', {id: 'results'}, element('h2', {}, 'Results'),
      element('p', {class: 'muted'}, method),
      single.length > 0 ? element('div', {class: 'card'}, itemTable(study, single)) : '',
      folded.length > 0 ? element('div', {class: 'card', id: 'lists'}, ...listed) : '');
  const plots = element(
      'section', {id: 'against-spacing'},
      element('h2', {}, `Against the ${hasGrid(study) ? 'spacing' : 'step'}`),
      element('div', {class: 'card controls'}, menu.label), grid);
  numbers.hidden = plots.hidden = results.length === 0;
  document.body.append(
      gridsHeader(study, results.map(({result}) => result)),
      element('div', {class: 'headlines'}, ...headlines.map((item) => headlineCard(study, item))),
      plots, numbers, gridsSection(study), element('footer', {}, `By Chyle ${study.chyle}.`));
  isolate();
  draw();
}

showConvergence(JSON.parse(embedded('data')));
