"use strict";
/* exported Scene */

/**
 * What all scenes of a page share.
 * @typedef {object} View
 * @property {number[]} box That holds every run's box, so that all have one scale.
 * @property {number} zoom
 * @property {number[]} centre In fractions of the box.
 * @property {ColourScale} colours
 * @property {ColourScale | undefined} curves Without it, curves have their structure's colour.
 * @property {Overlay | undefined} overlay
 * @property {number} topSpeed
 */

const margin = { left: 44, right: 12, top: 8, bottom: 36 };
const structureColours = ["#1c2530", "#b84a00", "#7a3b8f", "#00694d"];
const tracerColours = ["#e69f00", "#cc79a7", "#f0e442", "#ffffff"];
const bodyColour = "#9aa5b1";

/** @type {(value: number, scale: ColourScale) => string} */
const colourOf = (value, { low, high, colours }) => {
  const level = Math.round(255 * clamp((value - low) / (high - low), 0, 1));
  return `rgb(${new Uint8Array(colours.buffer, 4 * level, 3).join(" ")})`;
};

/** The picture of one run at one time. */
class Scene {
  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    this.times = run.frames.map((frame) => frame.time);
    const label = `The flow in ${run.name}`;
    this.canvas = element("canvas", { role: "img", tabindex: "0", "aria-label": label });
    this.pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    /** @type {Frame | undefined} */
    this.frame = undefined;
    this.isPast = false;
    /** @type {Window2D} */
    this.sight = { left: 0, top: 0, scale: 1, width: 1, height: 1 };
  }

  /** @param {number} time */
  async load(time) {
    this.isPast = time > 1.001 * (this.run.summary.time || Infinity);
    const packed = this.run.frames[nearestIndex(this.times, time)];
    if (!this.frame || this.frame.time !== packed.time) {
      this.frame = await unpackFrame(packed);
    }
  }

  /** @param {View} view */
  draw(view) {
    const { canvas, pen, frame } = this;
    if (!frame || canvas.clientWidth <= margin.left + margin.right) {
      return;
    }
    const { width, height } = this.layOut(view);
    const indent = (canvas.clientWidth - width + margin.left - margin.right) / 2;
    canvas.style.height = `${height + margin.top + margin.bottom}px`;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round((height + margin.top + margin.bottom) * devicePixelRatio);
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.translate(Math.round(indent), margin.top);
    this.drawAxes(view);
    // The clock's time may lie between frames, or past this run's end.
    const ended = frame.time === this.times[this.times.length - 1] && this.isPast;
    const caption = `t = ${figures(frame.time)} s${ended ? ", where this run ends" : ""}`;
    pen.textAlign = "right";
    pen.fillText(caption, width, height + 28);
    pen.textAlign = "center";
    canvas.setAttribute("aria-description", caption);

    const { left, top, scale } = this.sight;
    pen.beginPath();
    pen.rect(
      Math.max(0, (frame.box[0] - left) * scale),
      Math.max(0, (top - frame.box[3]) * scale),
      Math.min(width, (frame.box[2] - left) * scale),
      Math.min(height, (top - frame.box[1]) * scale)
    );
    pen.clip();
    this.drawField(frame, view.colours);
    pen.lineJoin = pen.lineCap = "round";
    if (view.overlay) {
      pen.strokeStyle = "#1c2530a0";
      pen.lineWidth = 0.9;
      view.overlay(pen, frame, this.sight, view.topSpeed);
    }
    frame.paths.forEach((path) => this.drawPath(path, frame.box, view.curves));
    this.drawLabels();
  }

  /** Labels that would run into each other are cut to their initial and their number. */
  drawLabels() {
    const { pen } = this;
    const { left, top, scale, height } = this.sight;
    const { frames, summary } = this.run;
    const all = (frames[0].slice || ["xy"])[0] === "xy" ? summary.labels || [] : [];
    for (const above of [true, false]) {
      const labels = all.filter((label) => label.above === above);
      const gaps = labels
        .slice(1)
        .map(({ at }, k) => Math.hypot(at[0] - labels[k].at[0], at[1] - labels[k].at[1]));
      const room = Math.min(...gaps);
      for (const { text, at } of labels) {
        const fitting = [text, text.replace(/^(.)\S* /, "$1")].find(
          (words) => pen.measureText(words).width + 6 < room * scale
        );
        const down = clamp((top - at[1]) * scale + (above ? -12 : 12), 7, height - 7);
        Object.assign(pen, { strokeStyle: "#ffffffd0", lineWidth: 3, fillStyle: "#1c2530" });
        pen.strokeText(fitting || "", (at[0] - left) * scale, down);
        pen.fillText(fitting || "", (at[0] - left) * scale, down);
      }
    }
  }

  /** @param {View} view A long box grows in height as it is zoomed, up to a limit. */
  layOut({ box, zoom, centre }) {
    const size = [box[2] - box[0], box[3] - box[1]];
    const room = [this.canvas.clientWidth - margin.left - margin.right, 460];
    const scale = zoom * Math.min(room[0] / size[0], room[1] / size[1]);
    const [width, height] = [0, 1].map((axis) =>
      Math.max(1, Math.round(Math.min(room[axis], size[axis] * scale)))
    );
    [width, height].forEach((pixels, axis) => {
      const half = Math.min(0.5, pixels / scale / size[axis] / 2);
      centre[axis] = clamp(centre[axis], half, 1 - half);
    });
    const left = box[0] + centre[0] * size[0] - width / scale / 2;
    const top = box[1] + centre[1] * size[1] + height / scale / 2;
    this.sight = { left, top, scale, width, height };
    return this.sight;
  }

  /** @param {View} view */
  drawAxes({ box }) {
    const { pen } = this;
    const { left, top, scale, width, height } = this.sight;
    const { factor, unit } = prefixed(Math.max(box[2] - box[0], box[3] - box[1]), "m");
    const step = roundStep(Math.min(60, Math.max(18, height / 2.5)) / scale);
    /** @type {(from: number, pixels: number, step: number) => number[]} */
    const ticks = (from, pixels, step) => {
      const first = Math.ceil((from - 0.6 / scale) / step);
      const length = Math.floor((from + (pixels + 0.6) / scale) / step) - first + 1;
      return Array.from({ length }, (_, k) => (first + k) * step);
    };
    pen.font = `11.5px ${getComputedStyle(document.body).fontFamily}`;
    pen.fillStyle = "#5a6673";
    pen.strokeStyle = "#c3cbd4";
    pen.strokeRect(-0.5, -0.5, width + 1, height + 1);
    pen.textBaseline = "middle";
    pen.textAlign = "right";
    for (const y of ticks(top - height / scale, height, step)) {
      pen.fillRect(-4, (top - y) * scale - 0.5, 4, 1);
      pen.fillText(figures(y / factor), -6, (top - y) * scale);
    }
    pen.textAlign = "center";
    for (const x of ticks(left, width, roundStep(50 / scale))) {
      pen.fillRect((x - left) * scale - 0.5, height, 1, 4);
      pen.fillText(figures(x / factor), (x - left) * scale, height + 13);
    }
    pen.fillStyle = "#1c2530";
    const plane = (this.run.frames[0].slice || ["xy"])[0];
    pen.fillText(`${plane[0]} (${unit})`, width / 2, height + 28);
    pen.save();
    pen.rotate(-Math.PI / 2);
    pen.fillText(`${plane[1]} (${unit})`, -height / 2, 7 - margin.left);
    pen.restore();
  }

  /**
   * Interpolates values and then colours them, which keeps the colours on the bar at any zoom.
   * @param {Frame} frame
   * @param {ColourScale} colours
   */
  drawField(frame, { field, low, high, colours }) {
    const { left, top, scale, width, height } = this.sight;
    const image = new ImageData(Math.ceil(width / 2), Math.ceil(height / 2));
    const pixels = new Uint32Array(image.data.buffer);
    const [columns, rows, values] = [image.width, image.height, frame.fields[field]];
    if (!values) {
      return; // of two runs, this one lacks the scalar
    }
    for (let j = 0; j < rows; ++j) {
      const y = top - ((j + 0.5) * height) / rows / scale;
      for (let i = 0; i < columns; ++i) {
        const value = sample(frame, values, left + ((i + 0.5) * width) / columns / scale, y);
        pixels[j * columns + i] =
          colours[Math.round(255 * clamp((value - low) / (high - low), 0, 1))];
      }
    }
    const layer = element("canvas", { width: String(columns), height: String(rows) });
    /** @type {CanvasRenderingContext2D} */ (layer.getContext("2d")).putImageData(image, 0, 0);
    this.pen.drawImage(layer, 0, 0, width, height);
  }

  /**
   * What has left the box through a periodic edge is drawn where it comes back in.
   * @param {Path} path
   * @param {number[]} box
   * @param {ColourScale | undefined} curves
   */
  drawPath(path, box, curves) {
    const { structure, kind, x, y } = path;
    const { pen } = this;
    const { left, top, scale } = this.sight;
    /** @type {(at: number, axis: number) => number} */
    const shift = (at, axis) => {
      const size = box[axis + 2] - box[axis];
      const laps = (at - box[axis]) / size;
      return Math.abs(laps - 0.5) < 0.5001 ? 0 : size * Math.floor(laps); // on an edge is inside
    };
    const weight = clamp(this.sight.height / 150, 0.55, 1); // lighter in a small picture
    const colour =
      structure < 0
        ? tracerColours[(-1 - structure) % tracerColours.length]
        : structureColours[curves ? 0 : structure % structureColours.length];
    if (kind !== "dots") {
      for (const dx of new Set(extent(x).map((at) => shift(at, 0)))) {
        for (const dy of new Set(extent(y).map((at) => shift(at, 1)))) {
          const across = x.map((at) => (at - dx - left) * scale);
          const down = y.map((at) => (top - at + dy) * scale);
          if (kind !== "line") {
            this.fill(path, across, down, curves);
            continue;
          }
          pen.beginPath();
          across.forEach((at, k) => pen.lineTo(at, down[k]));
          // A rim keeps a curve in sight on any colour, its own too.
          pen.strokeStyle = curves ? "#1c253080" : "#ffffffb0";
          pen.lineWidth = curves && curves.field !== "stress" ? 5.5 : 3.4 * weight;
          pen.stroke();
          pen.strokeStyle = colour;
          pen.lineWidth = (curves ? 1 : 2) * weight;
          pen.stroke();
          if (curves && curves.field !== "stress") {
            this.drawValues(path.values, across, down, curves);
          }
        }
      }
    } else {
      pen.beginPath();
      const radius = (x.length > 200 ? 1.8 : 3.5) * weight;
      x.forEach((_, k) => {
        const across = (x[k] - shift(x[k], 0) - left) * scale;
        const down = (top - y[k] + shift(y[k], 1)) * scale;
        pen.moveTo(across + radius, down);
        pen.arc(across, down, radius, 0, 2 * Math.PI);
      });
      pen.fillStyle = colour;
      pen.fill();
      pen.strokeStyle = "#1c2530";
      pen.lineWidth = radius / 4;
      pen.stroke();
    }
  }

  /**
   * A rigid body, or a solid's triangles with their values.
   * @param {Path} path
   * @param {Float64Array} across In pixels.
   * @param {Float64Array} down
   * @param {ColourScale | undefined} scale
   */
  fill({ kind, values: arrays }, across, down, scale) {
    const { pen } = this;
    const corners = kind === "triangles" ? 3 : across.length;
    const values = (kind === "triangles" && scale && arrays.get(scale.field)) || [];
    pen.lineWidth = 0.7; // closes the seams between triangles
    for (let first = 0; first < across.length; first += corners) {
      const mean = (values[first] + values[first + 1] + values[first + 2]) / 3;
      pen.fillStyle = pen.strokeStyle =
        scale && !Number.isNaN(mean) ? colourOf(mean, scale) : bodyColour;
      pen.beginPath();
      for (let k = first; k < first + corners; ++k) {
        pen.lineTo(across[k], down[k]);
      }
      pen.closePath();
      pen.fill();
      pen.stroke();
    }
  }

  /**
   * A band along a curve, or one on each side of it for what a wall has on each side.
   * @param {Map<string, Float32Array>} arrays
   * @param {Float64Array} across In pixels.
   * @param {Float64Array} down
   * @param {ColourScale} scale
   */
  drawValues(arrays, across, down, scale) {
    const { pen } = this;
    pen.lineWidth = 4;
    for (const [suffix, aside] of Object.entries({ "": 0, _left: 2.6, _right: -2.6 })) {
      const values = arrays.get(scale.field + suffix) || [];
      for (let k = 1; k < values.length; ++k) {
        const mean = (values[k - 1] + values[k]) / 2;
        const [dx, dy] = [across[k] - across[k - 1], down[k] - down[k - 1]];
        const shift = aside / (Math.hypot(dx, dy) || 1);
        if (!Number.isNaN(mean)) {
          pen.strokeStyle = colourOf(mean, scale);
          pen.beginPath();
          pen.moveTo(across[k - 1] + shift * dy, down[k - 1] - shift * dx);
          pen.lineTo(across[k] + shift * dy, down[k] - shift * dx);
          pen.stroke();
        }
      }
    }
  }
}
