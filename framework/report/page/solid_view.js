"use strict";
/* exported solidView */

/** The view in 3D: a scene for each run, which all turn together. */
class SolidView {
  /**
   * @param {SolidScene[]} scenes
   * @param {Clock} clock
   * @param {Player | undefined} player Whose colours the slice takes.
   */
  constructor(scenes, clock, player) {
    this.scenes = scenes;
    this.clock = clock;
    this.player = player;
    this.frames = scenes.flatMap((scene) => scene.solid.frames);
    this.busy = this.stale = false;
    this.perPixel = this.remembering = 0;
    const box = [0, 1, 2].map((axis) => {
      const [low, high] = extent(this.frames.flatMap((frame) => frame.ranges[axis]));
      return [low, high > low ? high : low + 1e-12];
    });
    /** @type {SolidSight} */
    this.sight = {
      box,
      turn: fragmentNumber("turn", 25),
      tilt: clamp(fragmentNumber("tilt", 20), -89, 89),
      zoom: clamp(fragmentNumber("near", 1), 0.25, 64),
      shift: ["across", "up"].map((key) => fragmentNumber(key, 0)),
      cutAxis: -1,
      cutAt: 0.5,
      seeThrough: false,
      surfaces: undefined,
      slice: undefined,
    };

    const restyle = () => this.restyle();
    const colours = [["structure", "Structure"], ...curveChoices(this.frames)];
    this.colour = choice("surfaces", "Colour", colours, "structure", restyle);
    /** @param {string[]} names */
    const options = (names) => names.map((name) => [slug(name), name]);
    this.look = choice("look", "Surfaces", options(["Solid", "See-through"]), "solid", restyle);
    this.plane = choice("plane", "Slice", options(["Hidden", "Shown"]), "hidden", restyle);
    this.cut = choice("cut", "Cut across", options(["Nothing", "x", "y", "z"]), "nothing", restyle);
    const range = { type: "range", min: "0", max: "1", step: "0.01" };
    this.cutAt = element("input", { id: "cut-at", "aria-label": "Where it is cut", ...range });
    this.cutAt.value = String(fragmentNumber("cut_at", 0.5));
    this.cutAt.addEventListener("input", restyle);
    this.cutAt.addEventListener("change", () => setFragment({ cut_at: this.cutAt.valueAsNumber }));
    const buttons = element(
      "span",
      { class: "buttons" },
      button("−", "Zoom out of the 3D view", () => this.move(0, 0, 1 / 1.5)),
      button("+", "Zoom into the 3D view", () => this.move(0, 0, 1.5)),
      button("Fit", "Show all in the 3D view", () => {
        Object.assign(this.sight, { zoom: 1, shift: [0, 0] });
        this.move(0, 0, 1);
      }),
      button("PNG", "Save the 3D view as PNG", () =>
        scenes.forEach(({ canvas, run }) => saveView(`${slug(run.name)}.png`, canvas, [this.bar]))
      )
    );
    this.stage = element("div", { class: "scenes zoomed" });
    for (const { canvas, run } of scenes) {
      const name = scenes.length > 1 ? [element("h3", {}, run.name)] : [];
      this.stage.append(element("div", {}, ...name, canvas));
      this.listenTo(canvas);
    }
    this.bar = new ColourBar();
    const menus = [this.colour, this.look, this.plane, this.cut].map((menu) => menu.label);
    const controls = element("div", { class: "controls" }, ...menus, this.cutAt, buttons);
    const hint = "Drag, or use the arrow keys, to turn it, and with Shift to move it. y is up.";
    const parts = [controls, this.stage, this.bar.element, element("small", {}, hint)];
    this.element = element("section", { class: "card", id: "solid" }, ...parts);
    clock.listeners.push(() => this.refresh());
    addEventListener("resize", () => this.refresh());
    if (player) {
      player.element.addEventListener("change", restyle);
    }
    restyle();
  }

  restyle() {
    const { sight } = this;
    const field = this.colour.select.value;
    sight.surfaces = field === "structure" ? undefined : curveScale(field, this.frames);
    const shown = this.plane.select.value === "shown";
    sight.slice = shown && this.player ? this.player.view.colours : undefined;
    sight.seeThrough = this.look.select.value === "see-through";
    sight.cutAxis = ["x", "y", "z"].indexOf(this.cut.select.value);
    sight.cutAt = this.cutAt.valueAsNumber;
    this.cutAt.disabled = sight.cutAxis < 0;
    const scale = sight.surfaces || sight.slice;
    this.bar.element.style.display = scale ? "" : "none";
    if (scale) {
      this.bar.show(scale);
    }
    this.refresh();
  }

  /**
   * @param {number} right In pixels.
   * @param {number} down
   * @param {number} factor Of the zoom.
   * @param {boolean} slides Whether it moves, and does not turn.
   */
  move(right, down, factor, slides = false) {
    const { sight } = this;
    if (slides) {
      sight.shift = [sight.shift[0] - right * this.perPixel, sight.shift[1] + down * this.perPixel];
    } else {
      sight.turn = (sight.turn - right / 2) % 360;
      sight.tilt = clamp(sight.tilt + down / 2, -89, 89);
    }
    sight.zoom = clamp(sight.zoom * factor, 0.25, 64);
    // Browsers limit how often an address may change.
    clearTimeout(this.remembering);
    const { turn, tilt, zoom: near, shift } = sight;
    const keys = { turn, tilt, near, across: shift[0], up: shift[1] };
    this.remembering = setTimeout(() => setFragment(keys), 200);
    this.refresh();
  }

  /** @param {HTMLCanvasElement} canvas */
  listenTo(canvas) {
    let last = [0, 0];
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      last = [event.clientX, event.clientY];
    });
    canvas.addEventListener("pointermove", (event) => {
      if (canvas.hasPointerCapture(event.pointerId)) {
        this.move(event.clientX - last[0], event.clientY - last[1], 1, event.shiftKey);
        last = [event.clientX, event.clientY];
      }
    });
    /** @param {WheelEvent} event */
    const zoom = (event) => {
      if (event.ctrlKey) {
        this.move(0, 0, Math.exp(-clamp(event.deltaY, -30, 30) / 100));
        event.preventDefault();
      }
    };
    canvas.addEventListener("wheel", zoom, { passive: false });
    onSteeringKeys(canvas, (right, down, factor, shifted) =>
      this.move(20 * right, 20 * down, factor, shifted)
    );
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
      await Promise.all(this.scenes.map((scene) => scene.load(this.clock.time, this.sight)));
      for (const scene of this.scenes.filter(({ canvas }) => canvas.clientWidth > 0)) {
        this.perPixel = scene.draw(this.sight);
      }
    }
    this.stage.removeAttribute("aria-busy");
    this.busy = false;
  }
}

/**
 * The view of those runs that are in 3D, or why there is none.
 * @type {(runs: Run[], clock: Clock, player: Player | undefined) => Child}
 */
const solidView = (runs, clock, player) => {
  const scenes = [];
  for (const run of runs) {
    if (!run.solid) {
      continue;
    }
    const label = `The structures of ${run.name}, in 3D`;
    const canvas = element("canvas", { role: "img", tabindex: "0", "aria-label": label });
    const context = canvas.getContext("webgl", { antialias: true, preserveDrawingBuffer: true });
    if (!context) {
      const why = "This browser gives no WebGL, which the view in 3D needs. The slices are below.";
      return element("p", { class: "notice", id: "solid" }, why);
    }
    scenes.push(new SolidScene(run, run.solid, canvas, context));
  }
  return scenes.length > 0 ? new SolidView(scenes, clock, player).element : "";
};
