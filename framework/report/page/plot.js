"use strict";
/* exported lineStyle, PlotCard */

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
    this.title = titled(title, note);
    this.canvas = element("canvas", { role: "img", "aria-label": title });
    this.area = element("div", { class: "plot" }, this.canvas);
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
    return new Chart(this.canvas, {
      type: "scatter",
      data: { datasets },
      plugins: paint ? [{ id: "paint", beforeDatasetsDraw: paint }] : [],
      options: {
        animation: false,
        maintainAspectRatio: false,
        devicePixelRatio: Math.max(2, devicePixelRatio), // so that a saved picture is sharp
        scales: { x: scale(x), y: scale(y) },
        plugins: {
          tooltip: { animation: false, ...tooltip },
          legend: {
            display: named > 1 && named <= 28,
            position: "bottom",
            labels: { boxWidth: 18, boxHeight: 1, padding: 8, font: { size: 11 } },
            ...legend,
          },
        },
        ...more,
      },
    });
  }

  /** @param {string} name */
  savePicture(name) {
    const scale = this.canvas.width / this.canvas.clientWidth;
    const picture = element("canvas");
    picture.width = this.canvas.width + 20 * scale;
    picture.height = this.canvas.height + 40 * scale;
    const pen = /** @type {CanvasRenderingContext2D} */ (picture.getContext("2d"));
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, picture.width, picture.height);
    pen.fillStyle = "#1c2530";
    pen.font = `bold ${14 * scale}px ${Chart.defaults.font.family}`;
    pen.fillText(this.title, 10 * scale, 22 * scale, this.canvas.width);
    pen.drawImage(this.canvas, 10 * scale, 32 * scale);
    picture.toBlob((content) => content && download(name, content));
  }
}
