"use strict";
/* exported drawArrows, drawStreamlines */

/**
 * The part of the box in sight, as it lies on a canvas. Pixels count from its top left corner.
 * @typedef {object} Window2D
 * @property {number} left In metres.
 * @property {number} top
 * @property {number} scale Pixels in a metre.
 * @property {number} width In pixels.
 * @property {number} height
 */

/** @typedef {CanvasRenderingContext2D} Pen */
/** @typedef {(pen: Pen, frame: Frame, view: Window2D, top: number) => void} Overlay */

/** @type {(frame: Frame, view: Window2D, x: number, y: number) => number[]} With y downward. */
const velocityAtPixel = (frame, { left, top, scale }, x, y) => [
  sample(frame, frame.fields.u, left + x / scale, top - y / scale),
  -sample(frame, frame.fields.v, left + x / scale, top - y / scale),
];

/** @type {(pen: Pen, x: number, y: number, angle: number, size: number) => void} */
const arrowHead = (pen, x, y, angle, size) => {
  pen.moveTo(x - size * Math.cos(angle - 0.5), y - size * Math.sin(angle - 0.5));
  pen.lineTo(x, y);
  pen.lineTo(x - size * Math.cos(angle + 0.5), y - size * Math.sin(angle + 0.5));
};

/**
 * Lengths go as the root of the speed, so that slow flow shows beside a jet of speed `top`.
 * @type {Overlay}
 */
const drawArrows = (pen, frame, view, top) => {
  const gap = clamp(view.height / 14, 11, 22);
  pen.beginPath();
  for (let y = (view.height / 2) % gap; y < view.height; y += gap) {
    for (let x = gap / 2; x < view.width; x += gap) {
      const [u, v] = velocityAtPixel(frame, view, x, y);
      const half = 0.5 * gap * Math.sqrt(Math.min(1, Math.hypot(u, v) / top));
      if (half > 0.09 * gap) {
        const angle = Math.atan2(v, u);
        const [dx, dy] = [half * Math.cos(angle), half * Math.sin(angle)];
        pen.moveTo(x - dx, y - dy);
        pen.lineTo(x + dx, y + dy);
        arrowHead(pen, x + dx, y + dy, angle, Math.min(4.5, half));
      }
    }
  }
  pen.stroke();
};

/**
 * Evenly spaced: a line ends where it meets a patch of the picture that another has crossed.
 * @type {Overlay}
 */
const drawStreamlines = (pen, frame, view, top) => {
  const patch = 7;
  const stride = 2;
  const columns = Math.ceil(view.width / patch);
  const owners = new Int32Array(columns * Math.ceil(view.height / patch));
  const still = Math.max(2e-3 * extent(frame.fields.speed)[1], 1e-5 * top);
  /** @type {(x: number, y: number) => number} */
  const patchAt = (x, y) =>
    x >= 0 && y >= 0 && x < view.width && y < view.height
      ? Math.floor(y / patch) * columns + Math.floor(x / patch)
      : -1;

  /** @type {(x: number, y: number, step: number, line: number) => number[][]} */
  const follow = (x, y, step, line) => {
    const points = [];
    for (let stay = 0, last = patchAt(x, y); stay < 4 * patch; ++stay) {
      // The midpoint rule, at unit speed.
      const [u, v] = velocityAtPixel(frame, view, x, y);
      const half = step / 2 / Math.hypot(u, v);
      const [midU, midV] = velocityAtPixel(frame, view, x + half * u, y + half * v);
      const speed = Math.hypot(midU, midV);
      x += (step * midU) / speed;
      y += (step * midV) / speed;
      const at = patchAt(x, y);
      if (!(speed > still) || at < 0 || (at !== last && owners[at] !== 0)) {
        break;
      }
      stay = at === last ? stay : 0;
      last = at;
      owners[at] = line;
      points.push([x, y]);
    }
    return points;
  };

  const seeds = [];
  for (let y = (view.height / 2) % (2 * patch); y < view.height; y += 2 * patch) {
    for (let x = patch / 2; x < view.width; x += 2 * patch) {
      seeds.push([x, y, Math.hypot(...velocityAtPixel(frame, view, x, y))]);
    }
  }
  pen.beginPath();
  // The fastest first, so that the main stream has unbroken lines.
  seeds
    .sort((a, b) => b[2] - a[2])
    .forEach(([x, y, speed], index) => {
      if (speed <= still || owners[patchAt(x, y)] !== 0) {
        return;
      }
      owners[patchAt(x, y)] = index + 1;
      const ahead = follow(x, y, stride, index + 1);
      const points = [...follow(x, y, -stride, index + 1).reverse(), [x, y], ...ahead];
      if (points.length * stride < 4 * patch) {
        points.forEach((point) => (owners[patchAt(point[0], point[1])] = 0));
        return;
      }
      pen.moveTo(points[0][0], points[0][1]);
      points.forEach((point) => pen.lineTo(point[0], point[1]));
      for (let k = Math.min(40, points.length >> 1); k < points.length; k += 80) {
        const [[x0, y0], [x1, y1]] = [points[k - 1], points[k]];
        arrowHead(pen, x1, y1, Math.atan2(y1 - y0, x1 - x0), 4.5);
      }
    });
  pen.stroke();
};
