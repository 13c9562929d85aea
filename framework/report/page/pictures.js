"use strict";
/* exported PlaceMap, NetworkView */

// Series that are shown by colour: a map over place and time, and a network.

/** @type {(name: string, lines: Line[]) => ColourScale} */
const scaleOfLines = (name, lines) => {
  const [low, top] = extent(lines.flatMap((line) => extent(line.y.values)).filter(Number.isFinite));
  const high = top > low ? top : low + (Math.abs(low) || 1);
  const unit = typeset(lines[0].y.unit);
  return { field: `scalar.${name}`, name, unit, low, high, colours: viridis };
};

/** A card across the page, with a colour bar. */
class Picture {
  /**
   * @param {Course} course
   * @param {Courses} page
   */
  constructor(course, page) {
    this.course = course;
    this.page = page;
    this.card = new PlotCard(course.id, course.title, () => this.rows(), course.note);
    this.bar = new ColourBar();
    this.card.bar = this.bar;
    this.card.element.classList.add("wide");
    this.card.element.append(this.bar.element);
    /** @type {Chart | undefined} */
    this.chart = undefined;
    /** @type {Partial<Record<"x" | "y", {min: number, max: number}>>} A picture has none. */
    this.zoom = {};
  }

  /** @returns {Cell[][]} */
  rows() {
    const { lines } = this.course;
    return [
      ["time (s)", ...lines.map(({ label, y }) => titled(label, y.unit))],
      ...rowsOf(lines[0], [0, Infinity], false).map((row) =>
        [lines[0].time, ...lines.map(({ y }) => y.values)].map((all) => +all[row].toPrecision(7))
      ),
    ];
  }

  draw() {
    if (this.chart) {
      this.chart.destroy();
    }
  }

  mark() {
    if (this.chart) {
      this.chart.draw();
    }
  }
}

/** Each column is a place, and each row a time. A wave is a slanting band. */
class PlaceMap extends Picture {
  draw() {
    super.draw();
    const { lines, places, yTitle, xTitle } = this.course;
    const { span, clock } = this.page;
    const scale = scaleOfLines(yTitle.replace(/ \(.*/, ""), lines);
    this.bar.show(scale);
    const [first, last] = extent(places);
    const { factor, unit } = prefixed(last - first, "m");
    const image = element("canvas", { width: "1200", height: "300" });
    const pixels = new Uint32Array(image.width * image.height);
    const rows = rowsOf(lines[0], span, false);
    const times = rows.map((row) => lines[0].time[row]);
    for (let j = 0; j < image.height; ++j) {
      const place = last - ((j + 0.5) / image.height) * (last - first);
      const { values } = lines[nearestIndex(places, place)].y;
      for (let i = 0; i < image.width; ++i) {
        const time = span[0] + ((i + 0.5) / image.width) * (span[1] - span[0]);
        pixels[j * image.width + i] = pixelOf(scale, values[rows[nearestIndex(times, time)]]);
      }
    }
    const pen = /** @type {CanvasRenderingContext2D} */ (image.getContext("2d"));
    pen.putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer), image.width), 0, 0);
    /** @param {Chart} chart */
    const paint = ({ ctx, chartArea: { left, right, top, bottom }, scales }) => {
      ctx.drawImage(image, left, top, right - left, bottom - top);
      const x = scales.x.getPixelForValue(clock.time);
      ctx.fillStyle = "#fff";
      ctx.fillRect(x - 0.5, top, x >= left && x <= right ? 1 : 0, bottom - top);
    };
    /** @param {{x: number}} event */
    const onClick = ({ x }) => this.chart && clock.goTo(this.chart.scales.x.getValueForPixel(x));
    this.chart = this.card.draw(
      [],
      { title: xTitle, min: span[0], max: span[1] },
      { title: titled("Place", unit), min: first / factor, max: last / factor },
      { paint, onClick }
    );
  }
}

/** A network at the clock's time. A chamber is as wide as its diameter, and arrows show flows. */
class NetworkView extends Picture {
  /**
   * @param {Course} course
   * @param {Courses} page
   */
  constructor(course, page) {
    super(course, page);
    const options = [
      ["pressure", "Pressure"],
      ["flow", "Flow"],
    ];
    this.menu = choice(`${course.id}-colour`, "Colour", options, "pressure", () => this.draw());
    const rows = new Set(course.places.filter((_, k) => k % 2));
    this.card.area.classList.toggle("tall", rows.size > 3);
    this.card.area.before(element("p", { class: "controls" }, this.menu.label));
  }

  draw() {
    super.draw();
    const { lines, places } = this.course;
    const [flows, pressures, diameters] = [0, 1, 2].map((n) => lines.filter((_, k) => k % 3 === n));
    const byFlow = this.menu.select.value === "flow";
    const scale = scaleOfLines(byFlow ? "Flow" : "Pressure", byFlow ? flows : pressures);
    this.bar.show(scale);
    const [across, up] = [0, 1].map((axis) => extent(places.filter((_, k) => k % 2 === axis)));
    const widest = scaleOfLines("", diameters).high;
    const peaks = flows.map(({ y }) => extent(y.values.map(Math.abs))[1]);
    const rowNow = () => {
      const nearest = nearestIndex(lines[0].time, this.page.clock.time);
      return lines[0].thinned ? nearest - (nearest % 3) : nearest;
    };
    /** @param {Chart} chart */
    const paint = ({ ctx, scales: { x, y } }) => {
      const row = rowNow();
      const pitch = [x, y].map((axis) => axis.getPixelForValue(1) - axis.getPixelForValue(0));
      const full = clamp(0.7 * Math.min(...pitch.map(Math.abs)), 2, 46);
      ctx.save();
      flows.forEach((flow, e) => {
        const [left, right] = [0, 2].map((n) => x.getPixelForValue(places[4 * e + n]));
        const [from, to] = [1, 3].map((n) => y.getPixelForValue(places[4 * e + n]));
        const pixel = pixelOf(scale, (byFlow ? flow : pressures[e]).y.values[row]);
        const colour = `rgb(${pixel & 255}, ${(pixel >> 8) & 255}, ${(pixel >> 16) & 255})`;
        const diameter = diameters[e].y.values[row];
        Object.assign(ctx, { strokeStyle: colour, fillStyle: colour });
        ctx.lineWidth = Number.isFinite(diameter) ? (full * diameter) / widest : Math.min(3, full);
        ctx.beginPath();
        ctx.moveTo(left, from);
        ctx.lineTo(right, to);
        ctx.stroke();
        const share = flow.y.values[row] / peaks[e];
        if (!Number.isFinite(diameter) && Math.abs(share) > 0.02) {
          const size = Math.min(9, full / 2);
          const angle = Math.atan2(to - from, right - left) + (share < 0 ? Math.PI : 0);
          ctx.beginPath();
          for (const turn of [0, 2.3, -2.3]) {
            const [dx, dy] = [Math.cos(angle + turn), Math.sin(angle + turn)];
            ctx.lineTo((left + right) / 2 + size * dx, (from + to) / 2 + size * dy);
          }
          ctx.fill();
        }
      });
      ctx.restore();
    };
    const data = flows.map((_, e) => ({
      x: (places[4 * e] + places[4 * e + 2]) / 2,
      y: (places[4 * e + 1] + places[4 * e + 3]) / 2,
    }));
    /** @param {{dataIndex: number}} hit */
    const label = ({ dataIndex: e }) =>
      [flows[e], pressures[e], diameters[e]]
        .filter(({ y }) => Number.isFinite(y.values[rowNow()]))
        .map(({ label: name, y }) => `${name}: ${withUnit(figures(y.values[rowNow()]), y.unit)}`);
    /** @param {number[]} reach */
    const axis = ([min, max]) => ({ title: "", display: false, min: min - 0.5, max: max + 0.5 });
    this.chart = this.card.draw(
      [{ data, pointRadius: 0, pointHitRadius: 12 }],
      axis(across),
      axis(up),
      { paint, tooltip: { callbacks: { label }, displayColors: false } }
    );
  }
}
