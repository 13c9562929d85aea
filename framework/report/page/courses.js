"use strict";
/* exported Courses, rowsOf */

/** @typedef {Record<"title" | "x_label" | "y_label", string> & Record<"x" | "y", string[]> &
 *   {style: string, places: number[]}} PlotEntry */

/**
 * A ThinnedSeries of thinned_series.hpp, with its entry in the summary.
 * @typedef {object} Series
 * @property {string} name
 * @property {string[]} header
 * @property {Partial<PlotEntry>[]} [plots]
 * @property {boolean} [events] Whether its rows are events, such as beats, and no time course.
 * @property {number} rows
 * @property {boolean} thinned
 * @property {number} blob
 */

/** @typedef {{name: string, unit: string, values: Float32Array}} Column */
/** @typedef {{label: string, time: Float32Array, x: Column, y: Column, thinned: boolean}} Line */
/** @typedef {Record<"id" | "title" | "note" | "xTitle" | "yTitle", string> &
 *   {lines: Line[], style: string, places: number[]}} Course */

/** @type {(series: Series) => Column[]} */
const columnsOf = ({ header, blob }) => {
  const cells = new Float32Array(blobBytes(blob).buffer);
  return header.map((text, c) => {
    const [, name, stored = ""] = /^(.*?)(?: \((.*)\))?$/s.exec(text) || [];
    const { unit, factor } = inTypedUnit(name, stored);
    const values = new Float32Array(cells.length / header.length);
    // A name that a spreadsheet would take for a formula was stored behind an apostrophe.
    return {
      name: name.replace(/^'(?=[=+\-@])/, ""),
      unit,
      values: values.map((_, row) => factor * cells[row * header.length + c]),
    };
  });
};

/** @type {(series: Series) => Course[]} The plots that it asks for, or else one for each unit. */
const coursesOf = (series) => {
  const [time, ...columns] = columnsOf(series);
  /** @type {Partial<PlotEntry>[]} */
  const byUnit = [...new Set(columns.map((column) => column.unit))].map((unit) => {
    const y = columns.filter((column) => column.unit === unit).map((column) => column.name);
    return { title: y.length <= 3 ? y.join(", ") : "", y_label: y.length === 1 ? y[0] : "", y };
  });
  const plots = series.plots && series.plots.length > 0 ? series.plots : byUnit;
  const byName = new Map(columns.map((column) => [column.name, column]));
  /** @param {string} name */
  const named = (name) => byName.get(name);
  return plots.flatMap((plot, index) => {
    const { title = "", y_label = "", y = [], x_label = "Time", x = [] } = plot;
    const lines = y.flatMap((label, k) => {
      const [across, up] = [x.length > 0 ? named(x[k]) : time, named(label)];
      return across && up && (!series.events || up.values.some(Number.isFinite))
        ? { label, time: time.values, x: across, y: up, thinned: series.thinned }
        : [];
    });
    if (lines.length === 0) {
      return [];
    }
    return {
      id: `plot-${slug(series.name)}-${index + 1}`,
      title: title || series.name,
      note: title ? `${series.name}.csv` : "",
      xTitle: titled(x_label, typeset(lines[0].x.unit)),
      yTitle: titled(y_label || series.name, typeset(lines[0].y.unit)),
      lines,
      style: plot.style || "lines",
      places: plot.places || [],
    };
  });
};

/** @param {Line} line */
const againstTime = (line) => line.x.values === line.time;

/**
 * The rows of a line within a span of time. Those that only hold a thinned series' peaks are
 * not simultaneous, so they serve only to draw a value against time.
 * @type {(line: Line, span: number[], peaks: boolean) => number[]}
 */
const rowsOf = (line, [from, to], peaks) => {
  const rows = [];
  const stride = line.thinned && !peaks ? 3 : 1;
  const first = Math.max(0, nearestIndex(line.time, from) - 1);
  const last = Math.min(line.time.length - 1, nearestIndex(line.time, to) + 1);
  for (let row = first - (first % stride); row <= last; row += stride) {
    rows.push(row);
  }
  return rows;
};

/** One plot of series, with a cursor at the clock's time. */
class CoursePlot {
  /**
   * @param {Course} course
   * @param {Line[]} peers Lines that its axes must hold too, so that neighbours compare.
   * @param {Courses} page
   */
  constructor(course, peers, page) {
    this.course = course;
    this.peers = peers;
    this.page = page;
    this.timed = course.lines.every(againstTime);
    this.card = new PlotCard(course.id, course.title, () => this.rows(), course.note);
    this.marks = this.timed
      ? [element("div", { class: "cursor", hidden: "" })]
      : course.lines.map((_, k) =>
          element("div", {
            class: "dot",
            hidden: "",
            style: `background: ${lineStyle(k).borderColor}`,
          })
        );
    this.card.area.append(...this.marks);
    /** @type {Chart | undefined} */
    this.chart = undefined;
    /** @type {Partial<Record<"x" | "y", {min: number, max: number}>>} What a drag has chosen. */
    this.zoom = {};
    this.listen();
  }

  /** @returns {Cell[][]} Lines of one run share a column of times. */
  rows() {
    const { lines } = this.course;
    const columns = lines.flatMap((line, k) => {
      const rows = rowsOf(line, [0, Infinity], false);
      /** @type {(name: string, unit: string, values: Float32Array) => Cell[]} */
      const column = (name, unit, values) => [
        titled(name, unit),
        ...rows.map((row) => Number(values[row].toPrecision(7))),
      ];
      return [
        ...(k > 0 && lines[k - 1].time === line.time ? [] : [column("time", "s", line.time)]),
        ...(this.timed ? [] : [column(line.x.name, line.x.unit, line.x.values)]),
        column(line.label, line.y.unit, line.y.values),
      ];
    });
    const length = extent(columns.map((column) => column.length))[1];
    return Array.from({ length }, (_, row) => columns.map((column) => column[row]));
  }

  draw() {
    const { span } = this.page;
    const dots = this.course.style === "dots";
    /** @param {Line} line */
    const points = (line) =>
      rowsOf(line, span, this.timed)
        .filter((row) => this.timed || dots || row > 0) // no pressure is known at the start
        .map((row) => ({ x: line.x.values[row], y: line.y.values[row] }));
    const datasets = this.course.lines.map((line, k) => ({
      label: line.label,
      data: points(line),
      showLine: !dots,
      borderWidth: 1.5,
      pointRadius: dots || line.time.length < 3 ? 3 : 0,
      ...lineStyle(k),
    }));
    const all = this.peers.flatMap(points);
    /** @param {"x" | "y"} axis */
    const reach = (axis) => {
      if (this.zoom[axis]) {
        return this.zoom[axis];
      }
      const [suggestedMin, suggestedMax] = extent(all.map((point) => point[axis]));
      return suggestedMin < suggestedMax ? { suggestedMin, suggestedMax } : {};
    };
    if (this.chart) {
      this.chart.destroy();
    }
    this.chart = this.card.draw(
      datasets,
      { title: this.course.xTitle, ...(this.timed ? { min: span[0], max: span[1] } : reach("x")) },
      { title: this.course.yTitle, beginAtZero: dots, grace: dots ? "5%" : 0, ...reach("y") },
      {
        parsing: dots || !this.timed, // without, Chart.js is faster, but takes x to be sorted
        interaction: { mode: "nearest", intersect: false },
        onResize: () => requestAnimationFrame(() => this.mark()),
        onClick: () => requestAnimationFrame(() => this.mark()),
      }
    );
    this.mark();
  }

  mark() {
    const { chart } = this;
    if (!chart) {
      return;
    }
    const { time } = this.page.clock;
    const { left, right, top, bottom } = chart.chartArea;
    this.marks.forEach((mark, k) => {
      const line = this.course.lines[k];
      const nearest = nearestIndex(line.time, time);
      const row = line.thinned ? nearest - (nearest % 3) : nearest;
      const x = chart.scales.x.getPixelForValue(this.timed ? time : line.x.values[row]);
      const y = this.timed ? top : chart.scales.y.getPixelForValue(line.y.values[row]);
      mark.hidden = !(x >= left - 1 && x <= right + 1 && y >= top && y <= bottom);
      mark.style.left = `${x}px`;
      mark.style.top = `${y}px`;
      mark.style.height = this.timed ? `${bottom - top}px` : "";
    });
  }

  /**
   * A click sets the time. A drag across picks the span that all plots show, and a drag up or down
   * zooms this plot in y. In a loop, which has no axis of time, both zoom.
   */
  listen() {
    const { canvas, area } = this.card;
    const band = element("div", { class: "selection", hidden: "" });
    area.append(band);
    /** @type {Point | undefined} */
    let start;
    /**
     * The pixels that a drag has chosen along each axis. A slip of the hand chooses none.
     * @type {(from: Point, event: PointerEvent) => (number[] | undefined)[]}
     */
    const chosen = (from, { offsetX, offsetY }) => {
      const [across, up] = [Math.abs(offsetX - from.x), Math.abs(offsetY - from.y)];
      return [
        across > Math.max(5, Math.min(up / 4, 20)) ? extent([from.x, offsetX]) : undefined,
        up > Math.max(5, Math.min(across / 4, 20)) ? extent([from.y, offsetY]) : undefined,
      ];
    };
    canvas.addEventListener("pointerdown", ({ offsetX, offsetY, pointerId }) => {
      if (this.chart && offsetY <= this.chart.chartArea.bottom) {
        start = { x: offsetX, y: offsetY };
        canvas.setPointerCapture(pointerId);
      }
    });
    canvas.addEventListener("pointermove", (event) => {
      if (this.chart && start) {
        const whole = this.chart.chartArea;
        const [across, up] = chosen(start, event);
        const [left, right] = across || [whole.left, whole.right];
        const [top, bottom] = up || [whole.top, whole.bottom];
        band.hidden = !across && !up;
        const box = { left, top, width: right - left, height: bottom - top };
        Object.entries(box).forEach(([key, size]) => band.style.setProperty(key, `${size}px`));
      }
    });
    canvas.addEventListener("pointerup", (event) => {
      if (!this.chart || !start) {
        return;
      }
      const { scales } = this.chart;
      const [x, y] = chosen(start, event).map((pixels, axis) => {
        const values = (pixels || []).map((at) => scales[axis ? "y" : "x"].getValueForPixel(at));
        const [min, max] = extent(values);
        return min < max ? { min, max } : undefined;
      });
      this.zoom = { x: (!this.timed && x) || this.zoom.x, y: y || this.zoom.y };
      if (this.timed && x) {
        this.page.show([x.min, x.max]);
      } else if (x || y) {
        this.page.whole.disabled = false;
        requestAnimationFrame(() => this.draw());
      } else if (this.timed) {
        this.page.clock.goTo(scales.x.getValueForPixel(event.offsetX));
      }
    });
    canvas.addEventListener("lostpointercapture", () => {
      start = undefined;
      band.hidden = true;
    });
  }
}

/** All plots. In a comparison, a plot of one line holds every run, and others stand abreast. */
class Courses {
  /**
   * @param {Run[]} runs
   * @param {Clock} clock
   */
  constructor(runs, clock) {
    this.clock = clock;
    this.span = [0, clock.end];
    /** @type {(CoursePlot | Picture)[]} */
    this.plots = [];
    this.whole = button("Whole run", "Show the whole run", () => {
      this.plots.forEach((plot) => (plot.zoom = {}));
      this.show([0, clock.end]);
    });
    const hint =
      "Click a plot to go to that time. Drag across one to look at a part of the run, or up and " +
      "down to zoom in y. The arrow keys read a plot, and + and − zoom it.";
    const buttons = element("span", { class: "buttons" }, this.whole);
    const grid = element("div", { class: "grid" });
    this.element = element(
      "section",
      { id: "courses" },
      element("h2", {}, "Time courses"),
      element("p", { class: "controls muted" }, hint, buttons),
      grid
    );

    /** @type {Map<string, (Course & {run: string})[]>} */
    const alike = new Map();
    for (const run of runs) {
      for (const course of run.series.flatMap(coursesOf)) {
        const key = [course.id, course.xTitle, course.yTitle].join("\n");
        alike.set(key, [...(alike.get(key) || []), { ...course, run: run.name }]);
      }
    }
    for (const courses of alike.values()) {
      const lines = courses.flatMap((course) => course.lines);
      if (runs.length === 1) {
        grid.append(this.add(courses[0], []));
      } else if (lines.length === runs.length && courses.length === runs.length) {
        const named = lines.map((line, k) => ({ ...line, label: courses[k].run }));
        grid.append(this.add({ ...courses[0], lines: named }, []));
      } else {
        const cards = courses.map((course, k) => {
          const id = `${course.id}-${k + 1}`;
          return this.add({ ...course, id, note: course.run }, lines);
        });
        this.element.append(element("div", { class: "grid abreast", id: courses[0].id }, ...cards));
      }
    }
    this.element.hidden = this.plots.length === 0;
    clock.listeners.push(() => this.plots.forEach((plot) => plot.mark()));
  }

  /**
   * @param {Course} course
   * @param {Line[]} peers
   */
  add(course, peers) {
    const plot =
      course.style === "map"
        ? new PlaceMap(course, this)
        : course.style === "network"
        ? new NetworkView(course, this)
        : new CoursePlot(course, peers, this);
    this.plots.push(plot);
    return plot.card.element;
  }

  /** @param {number[]} span Draws one plot at a time, so that the page answers meanwhile. */
  async show(span) {
    const [from, to] = span.map((time) => clamp(time, 0, this.clock.end));
    const part = from < to && to - from < this.clock.end;
    this.span = part ? [from, to] : [0, this.clock.end];
    this.whole.disabled = !part && !this.plots.some(({ zoom }) => zoom.x || zoom.y);
    if (part || fragment().has("from") || fragment().has("to")) {
      setFragment(part ? { from, to } : { from: null, to: null });
    }
    this.element.setAttribute("aria-busy", "true");
    for (const plot of this.plots.filter(({ card }) => !card.element.closest("[hidden]"))) {
      await new Promise((resolve) => setTimeout(resolve));
      plot.draw();
    }
    this.element.removeAttribute("aria-busy");
  }
}
