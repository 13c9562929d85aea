'use strict';
/* exported namedResults, numberAt, itemName, runCells, settingsText, convergenceHeader */

// What the pages of a study of grids and of a second opinion share.

/** @typedef {Cell | Cell[] | Cell[][]} Shaped In the shape of a result's value. */

/**
 * @typedef {object} ComparedRun
 * @property {string} name
 * @property {Record<string, string>} settings
 * @property {string} folder
 * @property {string} status
 * @property {string} error
 * @property {boolean} report Whether it has one.
 * @property {string[]} warnings Their codes.
 */

/**
 * @typedef {object} ComparedResult
 * @property {string} verdict
 * @property {string} unit
 * @property {string} label
 * @property {boolean} headline
 * @property {boolean} code
 * @property {string[]} doubts
 */

/**
 * @typedef {object} Comparison
 * @property {string} title
 * @property {string} chyle
 * @property {string} config
 * @property {Record<string, string>} set
 * @property {StudyWarning[]} warnings
 * @property {StudyWarning[]} accepted_warnings
 * @property {Record<string, string>} verdicts Each in words.
 * @property {string[]} [base] The path from the page to the study's folder, if it is elsewhere.
 */

/**
 * @template Result
 * @param {Record<string, Record<string, Result>>} results By diagnostic and quantity.
 */
const namedResults = (results) => Object.entries(results).flatMap(
    ([diagnostic, quantities]) =>
        Object.entries(quantities).map(([key,
                                         result]) => ({name: `${diagnostic}.${key}`, result})));

/** @type {(shaped: Shaped, k: number) => number} Row by row. NaN stands for none. */
const numberAt = (shaped, k) => {
  const value = [shaped].flat(2)[k];
  return typeof value === 'number' ? value : NaN;
};

/** @type {(name: string, shaped: Shaped, k: number) => string} A list's numbers count from 1. */
const itemName = (name, shaped, k) => {
  if (!Array.isArray(shaped)) {
    return name;
  }
  const width = Array.isArray(shaped[0]) ? shaped[0].length : 0;
  return `${name} [${width ? `${Math.floor(k / width) + 1}, ${(k % width) + 1}` : k + 1}]`;
};

/** @param {Record<string, string>} settings */
const settingsText = (settings) =>
    Object.entries(settings).map(([key, value]) => `${key} = ${value}`).join(', ');

/** @type {(study: Comparison, run: ComparedRun) => Record<string, Child>} */
const runCells = ({base = []}, {name, folder, report, status, warnings, settings}) => {
  const badges = warnings.map((code) => warningBadge(code));
  return {
    name: report ? element('a', {href: linkTo(...base, folder, 'report.html')}, name) : name,
    status: element('span', {class: 'badges'}, statusBadge(status), ...badges),
    settings: settingsText(settings) || 'The config\'s own',
  };
};

/**
 * @param {Comparison} study
 * @param {{subject: string, scope: string, tally: string}} words
 * @param {string[]} notices Of the runs that are missing.
 */
const convergenceHeader = (study, {subject, scope, tally}, notices) => {
  const files = ['convergence.csv', 'convergence.json'];
  const facts = element(
      'div', {class: 'facts'},
      element(
          'span', {}, [study.config, settingsText(study.set), scope].filter(Boolean).join(', ')),
      element('span', {}, tally),
      ...files.map((file) => element('a', {href: linkTo(...(study.base || []), file)}, file)));
  // A kind of warning comes in several runs, or for several places. The first stands for all.
  const byCode = grouped(study.warnings, ({code}) => code);
  const kinds = [...byCode.values()].map(([first, ...more]) => {
    const notice = warningNotice(first);
    if (more.length > 0) {
      const others = more.map(({text}) => element('p', {}, text));
      const summary = element('summary', {}, `${more.length} more of this kind`);
      notice.append(element('details', {}, summary, ...others));
    }
    return notice;
  });
  return element(
      'header', {id: 'header'}, element('h1', {}, `${study.title}: ${subject}`), facts,
      ...notices.map((text) => element('p', {class: 'notice'}, text)), ...kinds,
      acceptedWarnings(study.accepted_warnings.map((warning) => warningNotice(warning))));
};
