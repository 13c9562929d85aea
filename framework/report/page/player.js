"use strict";
/* exported Clock, Player */

/** The time that the page shows, with the button and the slider that move it. */
class Clock {
  /**
   * @param {number} end
   * @param {number} usual The time to start at, unless the fragment names one.
   * @param {number} seconds How long it takes to play.
   */
  constructor(end, usual, seconds) {
    this.end = end;
    this.rate = end / seconds;
    this.time = clamp(fragmentNumber("time", usual), 0, end);
    this.request = 0;
    /** @type {((time: number) => void)[]} */
    this.listeners = [];
    this.play = element("button", { id: "play", type: "button" }, "Play");
    this.play.addEventListener("click", () => (this.request ? this.pause() : this.start()));
    const range = { type: "range", min: "0", max: String(end), step: String(end / 1000 || 1) };
    this.slider = element("input", { id: "time", "aria-label": "Time", ...range });
    this.slider.addEventListener("input", () => this.set(this.slider.valueAsNumber));
    this.slider.addEventListener("change", () => setFragment({ time: this.time }));
    this.reading = element("output", { id: "clock" });
    const parts = [this.play, this.slider, this.reading];
    this.element = element("div", { class: "card controls", id: "transport" }, ...parts);
  }

  /** @param {number} time */
  set(time) {
    this.time = clamp(time, 0, this.end);
    this.slider.value = String(this.time);
    const decimals = clamp(3 - Math.floor(Math.log10(this.end || 1)), 0, 12);
    this.reading.textContent = `t = ${this.time.toFixed(decimals)} s`;
    this.listeners.forEach((listener) => listener(this.time));
  }

  /** @param {number} time As set() does, and keeps it in the address. */
  goTo(time) {
    this.set(time);
    setFragment({ time: this.time });
  }

  start() {
    let last = performance.now();
    const advance = () => {
      const now = performance.now();
      const passed = Math.min(0.2, (now - last) / 1000);
      last = now;
      this.set(this.time >= this.end ? 0 : this.time + this.rate * passed);
      this.request = requestAnimationFrame(advance);
    };
    this.play.textContent = "Pause";
    advance();
  }

  pause() {
    cancelAnimationFrame(this.request);
    this.request = 0;
    this.play.textContent = "Play";
    setFragment({ time: this.time });
  }
}

/** The animation: a scene for each run, with one set of controls and one colour bar. */
class Player {
  /**
   * @param {Run[]} runs Those that have frames.
   * @param {Clock} clock
   * @param {boolean} compared
   * @param {Child} slices The menu of a 3D run's slices.
   */
  constructor(runs, clock, compared, slices) {
    this.clock = clock;
    this.scenes = runs.map((run) => new Scene(run));
    this.frames = runs.flatMap((run) => run.frames);
    this.busy = this.stale = false;
    const box = [0, 1, 2, 3].map((side) => extent(this.frames.map((f) => f.box[side]))[side >> 1]);
    const speed = colourScale("speed", this.frames);
    /** @type {View} */
    this.view = {
      box,
      zoom: clamp(fragmentNumber("zoom", 1), 1, 64),
      centre: ["x", "y"].map(
        (key, axis) =>
          (fragmentNumber(key, (box[axis] + box[axis + 2]) / 2) - box[axis]) /
          (box[axis + 2] - box[axis])
      ),
      colours: speed,
      curves: undefined,
      overlay: undefined,
      topSpeed: speed.high,
    };

    /** @param {string[]} names */
    const options = (names) => names.map((name) => [name.toLowerCase(), name]);
    const scalars = scalarChoices(this.frames);
    const fields = [...options(["Speed", "Pressure", "Vorticity"]), ...scalars];
    const first = scalars.length > 0 ? scalars[0][0] : "speed";
    this.field = choice("field", "Colour", fields, first, () => {
      setFragment({ limit: null, low: null, high: null });
      this.restyle();
    });
    const flows = options(["Arrows", "Streamlines", "None"]);
    this.flow = choice("flow", "Flow", flows, "arrows", () => this.restyle());
    const measured = curveChoices(this.frames);
    const curves = [["structure", "Structure"], ...measured];
    const usual = measured.some(([key]) => key === "stress") ? "stress" : "structure";
    this.curves = choice("curves", "Curves", curves, usual, () => this.restyle());
    const zooms = element(
      "span",
      { class: "buttons" },
      button("−", "Zoom out", () => this.zoomBy(1 / 1.5)),
      button("+", "Zoom in", () => this.zoomBy(1.5)),
      button("Fit", "Show the whole box", () => this.zoomBy(0)),
      button("PNG", "Save as PNG", () => {
        for (const { canvas, run } of this.scenes) {
          saveView(`${slug(run.name)}.png`, canvas, [this.bar, this.curveBar]);
        }
      })
    );
    this.bar = new ColourBar();
    this.range = new RangeBoxes(this.bar, () => this.restyle());
    this.curveBar = new ColourBar();
    const long = box[2] - box[0] > 2 * (box[3] - box[1]);
    this.stage = element("div", { class: long ? "scenes stacked" : "scenes" });
    for (const scene of this.scenes) {
      const name = compared ? [element("h3", {}, scene.run.name)] : [];
      this.stage.append(element("div", {}, ...name, scene.canvas));
      this.listenTo(scene);
    }
    const controls = element(
      "div",
      { class: "controls" },
      slices,
      this.field.label,
      this.range.element,
      this.flow.label,
      measured.length > 0 ? this.curves.label : "",
      zooms
    );
    const parts = [controls, this.stage, this.bar.element, this.curveBar.element];
    this.element = element("section", { class: "card", id: "animation" }, ...parts);
    clock.listeners.push(() => this.refresh());
    addEventListener("resize", () => this.refresh());
    this.restyle();
  }

  restyle() {
    const usual = colourScale(this.field.select.value, this.frames);
    this.view.colours = asAsked(usual);
    this.view.overlay = { arrows: drawArrows, streamlines: drawStreamlines }[
      this.flow.select.value
    ];
    this.bar.show(this.view.colours, usual);
    this.range.show(this.view.colours);
    const curves = this.curves.select.value;
    this.view.curves = curves === "structure" ? undefined : curveScale(curves, this.frames);
    this.curveBar.element.style.display = this.view.curves ? "" : "none";
    if (this.view.curves) {
      this.curveBar.show(this.view.curves);
    }
    this.refresh();
  }

  /** @param {number} factor */
  zoomBy(factor) {
    this.view.zoom = clamp(this.view.zoom * factor, 1, 64);
    this.refresh().then(() => this.rememberView());
  }

  rememberView() {
    const { box, zoom, centre } = this.view;
    const [x, y] = centre.map((part, axis) => box[axis] + part * (box[axis + 2] - box[axis]));
    setFragment(zoom > 1 ? { zoom, x, y } : { zoom: null, x: null, y: null });
  }

  /** @param {Scene} scene A drag pans. A double click, a pinch or Ctrl with the wheel zooms. */
  listenTo(scene) {
    const { canvas } = scene;
    const { box, centre } = this.view;
    /** @type {(across: number, down: number) => void} */
    const pan = (across, down) => {
      centre[0] += across / scene.sight.scale / (box[2] - box[0]);
      centre[1] -= down / scene.sight.scale / (box[3] - box[1]);
    };
    /** @type {(event: MouseEvent, factor: number) => void} */
    const zoomAt = (event, factor) => {
      const kept = 1 - this.view.zoom / clamp(this.view.zoom * factor, 1, 64);
      const across = event.offsetX - (canvas.clientWidth + margin.left - margin.right) / 2;
      pan(kept * across, kept * (event.offsetY - margin.top - scene.sight.height / 2));
      this.zoomBy(factor);
      event.preventDefault();
    };
    canvas.addEventListener("dblclick", (event) => zoomAt(event, 2));
    canvas.addEventListener(
      "wheel",
      (event) => event.ctrlKey && zoomAt(event, Math.exp(-clamp(event.deltaY, -30, 30) / 100)),
      { passive: false }
    );
    onSteeringKeys(canvas, (right, down, factor) => {
      pan(40 * right, 40 * down);
      this.zoomBy(factor);
    });
    let last = [0, 0];
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      last = [event.clientX, event.clientY];
    });
    canvas.addEventListener("pointermove", (event) => {
      if (canvas.hasPointerCapture(event.pointerId)) {
        pan(last[0] - event.clientX, last[1] - event.clientY);
        last = [event.clientX, event.clientY];
        this.refresh();
      }
    });
    canvas.addEventListener("pointerup", () => this.rememberView());
  }

  /** Calls that come while frames are being unpacked make one more drawing, not one each. */
  async refresh() {
    this.stale = true;
    if (this.busy) {
      return;
    }
    this.busy = true;
    this.stage.setAttribute("aria-busy", "true");
    while (this.stale) {
      this.stale = false;
      await Promise.all(this.scenes.map((scene) => scene.load(this.clock.time)));
      this.scenes.forEach((scene) => scene.draw(this.view));
    }
    this.stage.classList.toggle("zoomed", this.view.zoom > 1);
    this.stage.removeAttribute("aria-busy");
    this.busy = false;
  }
}
