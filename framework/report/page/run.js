"use strict";

// The page of one run, or of several side by side.

/**
 * @typedef {object} Summary As docs/run-folder.md describes it.
 * @property {string} [title]
 * @property {string} status
 * @property {string} [error]
 * @property {Finding[]} [warnings]
 * @property {Finding[]} [accepted_warnings]
 * @property {number} [time]
 * @property {number} [steps]
 * @property {{chyle?: string}} [versions]
 * @property {{wall_seconds?: number}} [timings]
 * @property {Record<string, TypedUnit>} [typed_units]
 * @property {{text: string, at: number[], above: boolean}[]} [labels]
 * @property {Record<string, Result>} parameters
 * @property {Record<string, Record<string, Result>>} results
 */

/**
 * @typedef {object} Finding
 * @property {string} code
 * @property {string} text
 * @property {string} [reason] Why the config accepts it.
 */

/**
 * @typedef {object} Run
 * @property {string} name
 * @property {Summary} summary
 * @property {Series[]} series
 * @property {PackedFrame[]} frames
 * @property {PackedSolid} [solid] Of a 3D run that has points.
 * @property {number} frames_in_folder
 * @property {string[]} damage
 * @property {Record<string, string>} [settings] Its config, key by key; only in a comparison.
 */

/** @param {Run} run What went wrong in it, and in reading it. */
function noticesOf({ summary, damage }) {
  const stopped = `The run had not finished at t = ${figures(summary.time)} s.`;
  return [
    ...(summary.error ? [summary.error] : []),
    ...(summary.status === "interrupted" ? [`${stopped} “chyle resume” goes on with it.`] : []),
    ...damage.map((cause) => `Left out of this report: ${cause}`),
  ];
}

/**
 * A run's warnings, and folded away, those that its config accepts.
 * @param {Run} run
 * @param {string} prefix
 */
function warningsOf({ summary }, prefix) {
  const standing = [summary.warnings || []].flat().map(({ code, text }) => {
    const name = element("strong", {}, `${prefix}Warning: ${code}. `);
    return element("p", { class: "notice warning" }, name, text);
  });
  const accepted = [summary.accepted_warnings || []].flat().map(({ code, text, reason }) => {
    const gist = element("summary", {}, `${prefix}Accepted: ${code}. ${reason}`);
    return element("details", { class: "notice accepted" }, gist, text);
  });
  return [...standing, ...accepted];
}

/** @param {Run} run Where it came from, and what was thinned. */
function footnoteOf({ name, summary, series, frames, frames_in_folder: stored }) {
  const thinned = series.filter((one) => one.thinned).map((one) => `${one.name}.csv`);
  return [
    `${name}: ${figures(summary.steps, 12)} steps, by Chyle ${(summary.versions || {}).chyle}.`,
    stored === 0 ? "The run kept no fields." : "",
    frames.length < stored ? `The animation shows ${frames.length} of ${stored} frames.` : "",
    thinned.length > 0 ? `The plots of ${thinned.join(", ")} are thinned, with peaks kept.` : "",
  ].join(" ");
}

/** @param {Run[]} runs The page opens at the last moment at which the flow is near its fastest. */
function clockFor(runs) {
  const frames = runs.flatMap((run) => run.frames);
  const times = [...runs.map((run) => run.summary.time || 0), ...frames.map((frame) => frame.time)];
  const end = extent(times)[1];
  /** @param {PackedFrame} frame */
  const speed = ({ ranges }) => extent([...ranges[0], ...ranges[1]].map(Math.abs))[1];
  const fastest = extent(frames.map(speed))[1];
  const lively = frames.filter((frame) => speed(frame) >= 0.7 * fastest).pop();
  const seconds = clamp(extent(runs.map((run) => run.frames.length))[1] / 8, 5, 30);
  return new Clock(end, lively ? lively.time : end, seconds);
}

/**
 * Keeps the frames of the slice that the fragment names, and gives a menu of all.
 * @param {Run[]} runs
 */
function chooseSlice(runs) {
  const slices = new Map(
    runs.flatMap((run) => run.frames.flatMap(({ slice }) => (slice ? [slice] : [])))
  );
  if (slices.size === 0) {
    return "";
  }
  const options = [...slices].map(([plane, level]) => {
    const across = "xyz".replace(plane[0], "").replace(plane[1], "");
    return [plane, `${plane[0]} across and ${plane[1]} up, at ${across} = ${figures(level)} m`];
  });
  const menu = choice("slice", "Slice", options, options[0][0], () => {
    setFragment({ zoom: null, x: null, y: null });
    location.reload();
  });
  for (const run of runs) {
    run.frames = run.frames.filter(({ slice }) => !slice || slice[0] === menu.select.value);
  }
  return menu.label;
}

/** @param {{title: string, runs: Run[]}} data */
function showRuns({ title, runs }) {
  const compared = runs.length > 1;
  Object.entries(runs[0].summary.typed_units || {}).forEach(([stored, typed]) =>
    typedUnits.set(stored, typed)
  );
  runs.forEach((run) => convertResults(run.summary));
  const header = element("header", { id: "header" }, element("h1", {}, title));
  header.append(...(compared ? [] : [runFacts(runs[0])]));
  for (const run of runs) {
    for (const notice of noticesOf(run)) {
      header.append(element("p", { class: "notice" }, compared ? `${run.name}: ` : "", notice));
    }
    header.append(...warningsOf(run, compared ? `${run.name}: ` : ""));
  }
  const slices = chooseSlice(runs);
  const clock = clockFor(runs);
  const filmed = runs.filter((run) => run.frames.length > 0);
  const courses = new Courses(runs, clock);
  const cycles = new CyclePlots(runs);
  if (runs.some((run) => run.solid && run.solid.triangles > 0)) {
    nameSurfaceValues();
  }
  const player = filmed.length > 0 ? new Player(filmed, clock, compared, slices) : undefined;
  // The slider sticks to the top for as long as the part that it moves is in sight.
  const timed = element(
    "div",
    {},
    solidView(runs, clock, player),
    player ? player.element : "",
    filmed.length > 0 || courses.plots.length > 0 ? clock.element : "",
    courses.element
  );
  document.body.append(
    header,
    compared ? comparisonTable(runs) : headlineCards(runs[0]),
    timed,
    cycles.element,
    resultsSection(runs),
    element("footer", {}, ...runs.map((run) => element("p", {}, footnoteOf(run))))
  );
  isolate();
  cycles.draw();
  clock.set(clock.time);
  courses.show([fragmentNumber("from", 0), fragmentNumber("to", clock.end)]);
}

showRuns(JSON.parse(embedded("data")));
