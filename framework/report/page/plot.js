"use strict";
/* exported lineStyle, PlotCard, saveView */

/** @typedef {{x: number, y: number}} Point */

// Okabe and Ito's colours, which colour-blind readers tell apart, less the yellow that white hides.
const palette = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222"];
const dashes = [[], [6, 3], [2, 2], [8, 3, 2, 3]];
const markers = ["circle", "rect", "triangle", "rectRot"];

/** @param {number} index Of a line. Dashes take over where the colours run out. */
function lineStyle(index) {
  return {
    borderColor: palette[index % palette.length],
    backgroundColor: palette[index % palette.length],
    borderDash: dashes[Math.floor(index / palette.length) % dashes.length],
    pointStyle: markers[index % markers.length],
  };
}

/** A Chart.js plot under a title, with buttons that save it. */
class PlotCard {
  /**
   * @param {string} id
   * @param {string} title
   * @param {() => Cell[][]} rows The plot's data, under a header.
   * @param {string} note Stands beside the title.
   */
  constructor(id, title, rows, note = "") {
    this.title = note.endsWith(".csv") ? title : titled(title, note);
    this.canvas = element("canvas", { role: "img", tabindex: "0", "aria-label": title });
    this.reading = element("output", { class: "muted reading" });
    this.area = element("div", { class: "plot" }, this.canvas, this.reading);
    /** @type {Chart | undefined} */
    this.chart = undefined;
    /** @type {(canvas: HTMLCanvasElement, datasets: object[], sized: object) => Chart} */
    this.make = () => /** @type {Chart} */ (this.chart);
    /** @type {Set<number>} The datasets that a click on the legend has hidden. */
    this.hidden = new Set();
    /** @type {{canvas: HTMLCanvasElement, labels: HTMLElement} | undefined} Its colour bar. */
    this.bar = undefined;
    this.picked = { datasetIndex: 0, index: 0 };
    onSteeringKeys(this.canvas, (right, down, factor, shifted) =>
      this.steer(right, down, factor, shifted)
    );
    const buttons = element(
      "span",
      { class: "buttons" },
      button("PNG", "Save as PNG", () => this.savePicture(`${id}.png`)),
      button("CSV", "Save as CSV", () => downloadCsv(`${id}.csv`, rows()))
    );
    const heading = element("h3", {}, title, " ", element("span", { class: "muted" }, note));
    const caption = element("figcaption", {}, heading, buttons);
    this.element = element("figure", { class: "card", id }, caption, this.area);
  }

  /**
   * Draws it, once the card is in the page. A dataset with no label stays out of the legend.
   * @param {object[]} datasets
   * @param {{title: string} & Record<string, unknown>} x Other keys are those of a Chart.js scale.
   * @param {{title: string} & Record<string, unknown>} y
   * @param {Record<string, any>} more Further options; `tooltip` and `legend` go to those plugins,
   *     and `paint` draws on the chart, under its datasets.
   */
  draw(datasets, x, y, { tooltip = {}, legend = {}, paint = undefined, ...more } = {}) {
    /** @param {{title: string} & Record<string, unknown>} axis */
    const scale = (axis) => ({
      type: "linear",
      grid: { color: "#e9edf1" },
      ticks: { callback: (/** @type {number} */ at) => figures(at, 7), includeBounds: false },
      // Chart.js spaces no ticks by under 1e-14, and cilia pump less than that in m^3/s.
      afterBuildTicks: (/** @type {{min: number, max: number, ticks: object[]}} */ own) => {
        if (own.max > own.min && own.max - own.min < 1e-12) {
          const step = roundStep((own.max - own.min) / 6);
          const first = Math.ceil(own.min / step);
          const length = Math.floor(own.max / step) - first + 1;
          own.ticks = Array.from({ length }, (_, k) => ({ value: (first + k) * step }));
        }
      },
      ...axis,
      title: { display: true, text: axis.title, color: "#1c2530" },
    });
    const named = datasets.filter((dataset) => "label" in dataset).length;
    Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
    Chart.defaults.color = "#5a6673";
    /** @type {(value: number, title: string) => string} With the unit that ends the title. */
    const measured = (value, title) => withUnit(figures(value), (/\((.*)\)$/.exec(title) || [])[1]);
    /** @param {{dataset: {label?: string}, parsed: Point}} item */
    const label = ({ dataset, parsed }) =>
      `${dataset.label ? `${dataset.label}: ` : ""}${measured(parsed.y, y.title)}` +
      ` at ${measured(parsed.x, x.title)}`;
    /** @type {(event: unknown, item: {datasetIndex: number}, own: {chart: Chart}) => void} */
    const onClick = (_, { datasetIndex }, { chart }) => {
      const shows = this.hidden.delete(datasetIndex);
      if (!shows) {
        this.hidden.add(datasetIndex);
      }
      chart.setDatasetVisibility(datasetIndex, shows);
      chart.update();
    };
    this.make = (canvas, shown, sized) =>
      new Chart(canvas, {
        type: "scatter",
        data: { datasets: shown },
        plugins: paint ? [{ id: "paint", beforeDatasetsDraw: paint }] : [],
        options: {
          animation: false,
          maintainAspectRatio: false,
          scales: { x: scale(x), y: scale(y) },
          plugins: {
            tooltip: { animation: false, callbacks: { label }, ...tooltip },
            legend: {
              display: named > 1 && named <= 28,
              position: "bottom",
              labels: { boxWidth: 18, boxHeight: 1, padding: 8, font: { size: 11 } },
              onClick,
              ...legend,
            },
          },
          ...more,
          ...sized,
        },
      });
    const marked = datasets.map((dataset, n) => ({ ...dataset, hidden: this.hidden.has(n) }));
    this.chart = this.make(this.canvas, marked, {});
    return this.chart;
  }

  /**
   * The arrows go along a line, a point at a time with Shift, and from line to line. + and - zoom
   * about that point.
   * @param {number} right
   * @param {number} down
   * @param {number} factor
   * @param {boolean} shifted
   */
  steer(right, down, factor, shifted) {
    const { chart, picked } = this;
    const lines = chart ? chart.data.datasets : [];
    const usable = [...lines.keys()].filter((n) => lines[n].data.length && !this.hidden.has(n));
    if (!chart || usable.length === 0) {
      return;
    }
    const next = Math.max(usable.indexOf(picked.datasetIndex), 0) + down + usable.length;
    picked.datasetIndex = usable[next % usable.length];
    const { data } = lines[picked.datasetIndex];
    const stride = shifted ? 1 : Math.ceil(data.length / 50);
    picked.index = clamp(picked.index + right * stride, 0, data.length - 1);
    for (const axis of /** @type {("x" | "y")[]} */ (factor === 1 ? [] : ["x", "y"])) {
      const [at, { min, max }] = [data[picked.index][axis], chart.scales[axis]];
      if (Number.isFinite(at)) {
        const ends = { min: at + (min - at) / factor, max: at + (max - at) / factor };
        Object.assign(chart.options.scales[axis], ends);
      }
    }
    chart.update();
    chart.tooltip.setActiveElements([{ ...picked }], { x: 0, y: 0 });
    chart.draw();
    this.reading.textContent = (chart.tooltip.body || []).flatMap(({ lines }) => lines).join("; ");
  }

  /** @param {string} name It has one size, whatever the window's, and only the lines in view. */
  savePicture(name) {
    if (!this.chart) {
      return;
    }
    const [width, height, scale] = [640, 400, 3];
    const plot = element("canvas", { width: String(width), height: String(height) });
    const shown = this.chart.data.datasets.filter((_, n) => !this.hidden.has(n));
    const copies = shown.map((dataset) => ({ ...dataset, hidden: false }));
    const sized = { responsive: false, devicePixelRatio: scale, onResize: undefined };
    const chart = this.make(plot, copies, sized);
    const picture = element("canvas");
    picture.width = (width + 20) * scale;
    picture.height = (height + (this.bar ? 80 : 40)) * scale;
    const pen = /** @type {CanvasRenderingContext2D} */ (picture.getContext("2d"));
    pen.scale(scale, scale);
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, picture.width, picture.height);
    pen.fillStyle = "#1c2530";
    pen.font = `bold 14px ${Chart.defaults.font.family}`;
    pen.fillText(this.title, 10, 22, width);
    pen.drawImage(plot, 10, 32, width, height);
    if (this.bar) {
      drawBar(pen, this.bar, 130, height + 40, 400);
    }
    chart.destroy();
    picture.toBlob((content) => content && download(name, content));
  }
}

/**
 * A colour bar with its labels, for a picture that is saved.
 * @param {CanvasRenderingContext2D} pen
 * @param {{canvas: HTMLCanvasElement, labels: HTMLElement}} bar
 * @param {number} left
 * @param {number} top
 * @param {number} width
 */
function drawBar(pen, { canvas, labels }, left, top, width) {
  pen.drawImage(canvas, left, top, width, 10);
  pen.fillStyle = "#1c2530";
  pen.font = `12px ${getComputedStyle(document.body).fontFamily}`;
  [...labels.children].forEach((label, n) => {
    pen.textAlign = /** @type {CanvasTextAlign} */ (["left", "center", "right"][n]);
    pen.fillText(label.textContent || "", left + (n * width) / 2, top + 25);
  });
}

/**
 * Saves a view as it is drawn, over the colour bars that are in use.
 * @param {string} name
 * @param {HTMLCanvasElement} canvas
 * @param {{canvas: HTMLCanvasElement, labels: HTMLElement, element: HTMLElement}[]} bars
 */
function saveView(name, canvas, bars) {
  const used = bars.filter((bar) => bar.element.style.display !== "none");
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  const scale = canvas.width / width;
  const picture = element("canvas", { width: String(canvas.width) });
  picture.height = (height + 40 * used.length) * scale;
  const pen = /** @type {CanvasRenderingContext2D} */ (picture.getContext("2d"));
  pen.scale(scale, scale);
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, picture.width, picture.height);
  pen.drawImage(canvas, 0, 0, width, height);
  used.forEach((bar, n) => drawBar(pen, bar, width / 4, height + 6 + 40 * n, width / 2));
  picture.toBlob((content) => content && download(name, content));
}
