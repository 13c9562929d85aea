'use strict';

// The page of a second opinion. Its data is convergence.json: see docs/convergence.md.

/**
 * @typedef {object} VariationKeys
 * @property {string} label
 * @property {number} limit The share of its size by which a result may move.
 * @property {number} steps
 * @property {string[]} failed_first
 * @typedef {ComparedRun & VariationKeys} Variation
 */

/**
 * @typedef {object} MethodKeys
 * @property {Shaped} value
 * @property {Record<string, Shaped>} methods
 * @property {boolean} methods_agree
 * @property {string[]} moved_by
 * @property {number | null} size
 * @property {Record<string, number | null>} moves Shares of the size.
 * @typedef {ComparedResult & MethodKeys} MethodResult
 * @typedef {{name: string, result: MethodResult}} NamedResult
 */

/**
 * @typedef {object} OpinionKeys
 * @property {Variation[]} runs The config's own is the first.
 * @property {Record<string, string>} left_out Why each is.
 * @property {Record<string, Record<string, MethodResult>>} results
 * @typedef {Comparison & OpinionKeys} Opinion
 */

/** @param {number} share */
const percent = (share) => share < 1e-4 ? '<0.01%' :
    share >= 10                         ? '>1000%' :
                                          `${figures(100 * share, 2)}%`;

/** @type {(study: Opinion, result: MethodResult) => HTMLElement} */
const agreementBadge = (study, {verdict}) => {
  const kind = {agrees: 'finished', moves: 'failed', unconfirmed: 'interrupted'}[verdict] || '';
  return element('span', {class: `status ${kind}`}, study.verdicts[verdict]);
};

/** @type {(study: Opinion, named: NamedResult) => HTMLElement} */
const opinionCard = (study, {name, result}) => {
  const shown = (/** @type {Shaped} */ value) => withUnit(figures(value), result.unit);
  const moves =
      study.runs.filter((run) => result.moved_by.includes(run.name))
          .map((run) => element('div', {}, `${shown(result.methods[run.name])} with ${run.label}`));
  return element(
      'div', {class: result.methods_agree && result.doubts.length === 0 ? 'card' : 'card doubtful'},
      element('div', {class: 'muted'}, result.label || name),
      element('strong', {}, shown(result.value)), element('p', {}, agreementBadge(study, result)),
      ...moves,
      result.doubts.length > 0 ?
          element('div', {class: 'doubt'}, `In doubt: ${result.doubts.join(', ')}`) :
          '');
};

/** @type {(result: MethodResult, run: Variation, k: number) => Child} A value, and its move. */
const movedValue = (result, run, k) => {
  const [own, other] = [numberAt(result.value, k), numberAt(result.methods[run.name], k)];
  const most = result.moves[run.name];
  // Of a list, the file has the largest move alone.
  const share = Array.isArray(result.value) ? Math.abs(other - own) / Number(result.size) : most;
  const measured = typeof share === 'number' && Number.isFinite(share);
  const differs = measured ? share > run.limit : !Object.is(own, other);
  const marked = differs && result.moved_by.includes(run.name);
  const judged = measured && ['agrees', 'moves', 'unconfirmed'].includes(result.verdict);
  return element(
      'span', marked ? {class: 'moved'} : {}, figures(other),
      element('span', {class: 'muted share'}, judged && !result.code ? percent(share) : ''));
};

/** @type {(study: Opinion, results: NamedResult[]) => HTMLElement} A row for each number. */
const opinionTable = (study, results) => {
  const others = study.runs.slice(1);
  const header = ['Result', 'Own value', ...others.map(({name}) => name), 'Size', 'Verdict'];
  const rows = results.flatMap(
      ({name, result}) => [result.value].flat(2).map(
          (value, k) =>
              [markedInDoubt(
                   titled(itemName(name, result.value, k), typeset(result.unit)), result.doubts),
               figures(value),
               ...others.map((run) => movedValue(result, run, k)),
               figures(result.size, 3),
               k === 0 ? agreementBadge(study, result) : '',
  ]));
  return table(header, rows, 'numbers estimates');
};

/** @param {Opinion} study */
function variationsSection(study) {
  const made = study.runs.map((run) => {
    const {name, status, settings} = runCells(study, run);
    const earlier = run.failed_first.map((text) => element('p', {class: 'muted'}, text));
    const limit = run.limit > 0 ? percent(run.limit) : '';
    const steps = run.steps > 0 ? run.steps.toLocaleString('en') : '';
    return [name, status, steps, limit, element('div', {}, settings, ...earlier)];
  });
  const left = Object.entries(study.left_out)
                   .map(
                       ([name, reason]) =>
                           [name,
                            statusBadge('left out'),
                            '',
                            '',
                            reason,
  ]);
  const header = ['Variation', 'Status', 'Steps', 'Limit', 'Settings'];
  const card = element('div', {class: 'card'}, table(header, [...made, ...left]));
  return element('section', {id: 'variations'}, element('h2', {}, 'Variations'), card);
}

/** @param {Opinion} study */
function showOpinion(study) {
  const all = namedResults(study.results);
  const moved = all.filter(({result}) => result.moved_by.length > 0);
  const results = [...new Set([...moved, ...all])];
  const single = results.filter(({result}) => !Array.isArray(result.value));
  const headlines = all.filter((one) => single.includes(one) && one.result.headline);
  const lists = results.filter((one) => !single.includes(one)).map((one) => {
    const summary = element('summary', {}, `${one.name} `, agreementBadge(study, one.result));
    const details = element('details', {}, summary);
    const fill = () => details.append(opinionTable(study, [one]));
    details.addEventListener('toggle', fill, {once: true});
    return details;
  });
  const method =
      'Beside each value is how far it lies from the config\'s own, as a share of the result\'s ' +
      'size. The results that move come first.';
  const numbers = element(
      'section', {id: 'results'}, element('h2', {}, 'Results'),
      element('p', {class: 'muted'}, method),
      single.length > 0 ? element('div', {class: 'card'}, opinionTable(study, single)) : '',
      lists.length > 0 ? element('div', {class: 'card', id: 'lists'}, ...lists) : '');
  numbers.hidden = results.length === 0;
  const words = {
    subject: 'a second opinion',
    scope: `in ${study.runs.length} run${study.runs.length === 1 ? '' : 's'}`,
    tally: `${moved.length} of ${results.length} results move`,
  };
  const unfinished = study.runs.filter(({status}) => status !== 'finished')
                         .map(({name, status, error}) => `The run "${name}": ${status}. ${error}`);
  const cards = headlines.filter(({result}) => !result.code || !result.methods_agree);
  document.body.append(
      convergenceHeader(study, words, unfinished),
      element('div', {class: 'headlines'}, ...cards.map((one) => opinionCard(study, one))),
      variationsSection(study), numbers, element('footer', {}, `By Chyle ${study.chyle}.`));
  isolate();
}

showOpinion(JSON.parse(embedded('data')));
