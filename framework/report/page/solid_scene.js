"use strict";
/* exported SolidScene */

/**
 * What all 3D scenes of a page share.
 * @typedef {object} SolidSight
 * @property {number[][]} box The low and the high end along each axis, of all that is shown.
 * @property {number} turn Degrees about y, from z towards x.
 * @property {number} tilt Degrees above level.
 * @property {number} zoom
 * @property {number[]} shift Of the centre, across and up, in the box's diagonals.
 * @property {number} cutAxis Below 0 for no cut.
 * @property {number} cutAt As a share of the box. What lies on the viewer's side is left out.
 * @property {boolean} seeThrough
 * @property {ColourScale | undefined} surfaces Without it, each has its structure's colour.
 * @property {ColourScale | undefined} slice Without it, the slice is hidden.
 */

// The same as in a movie: see movie/solid_scene.cpp.
const surfaceColours = [0xb9c4cf, 0xe8703a, 0x9b6bb3, 0x3aa37f];

/** A run's structures, tracers and slice. Lengths are in the box's diagonals, from its middle. */
class SolidScene {
  /**
   * @param {Run} run
   * @param {PackedSolid} solid
   * @param {HTMLCanvasElement} canvas
   * @param {WebGLRenderingContext} context
   */
  constructor(run, solid, canvas, context) {
    this.run = run;
    this.solid = solid;
    this.canvas = canvas;
    this.mesh = unpackMesh(solid);
    this.renderer = new THREE.WebGLRenderer({ canvas, context });
    this.renderer.localClippingEnabled = true;
    this.renderer.setClearColor(0xffffff);
    const painted = { vertexColors: THREE.VertexColors };
    const [surface, lines, dots] = [0, 1, 2].map(() => new THREE.BufferGeometry());
    const skin = { ...painted, side: THREE.DoubleSide, shininess: 25, specular: 0x161616 };
    this.surfaces = new THREE.Mesh(surface, new THREE.MeshPhongMaterial(skin));
    this.fibres = new THREE.LineSegments(lines, new THREE.LineBasicMaterial(painted));
    const dot = { ...painted, size: 5, sizeAttenuation: false };
    this.dots = new THREE.Points(dots, new THREE.PointsMaterial(dot));
    const veiled = { transparent: true, opacity: 0.7, depthWrite: false };
    const plain = new THREE.MeshBasicMaterial({ ...veiled, side: THREE.DoubleSide });
    this.slice = new THREE.Mesh(new THREE.BufferGeometry(), plain);
    this.light = new THREE.DirectionalLight(0xffffff, 0.65);
    this.scene = new THREE.Scene();
    this.scene.add(new THREE.AmbientLight(0xffffff, 0.4), this.light);
    for (const part of [this.surfaces, this.fibres, this.dots, this.slice]) {
      part.frustumCulled = false;
      this.scene.add(part);
    }
    /** @type {unknown[]} What is loaded. */
    this.loaded = [];
  }

  /**
   * @param {number} time
   * @param {SolidSight} sight
   */
  async load(time, sight) {
    /** @type {<Packed extends {time: number}>(frames: Packed[]) => Packed} */
    const nearest = (frames) => {
      const times = frames.map((frame) => frame.time);
      return frames[nearestIndex(times, time)];
    };
    const [points, slice] = [nearest(this.solid.frames), nearest(this.run.frames)];
    const wanted = [points, slice, sight.surfaces, sight.slice];
    if (wanted.every((part, n) => part === this.loaded[n])) {
      return;
    }
    this.loaded = wanted;
    const diagonal = Math.hypot(...sight.box.map(([low, high]) => high - low));
    /** @type {(at: number, axis: number) => number} */
    const scaled = (at, axis) => (at - (sight.box[axis][0] + sight.box[axis][1]) / 2) / diagonal;
    await this.loadPoints(points, sight.surfaces, scaled);
    this.slice.visible = Boolean(slice && sight.slice);
    if (slice && slice.slice && sight.slice) {
      this.loadSlice(await unpackFrame(slice), slice.slice, sight.slice, scaled);
    }
  }

  /**
   * @param {PackedSolidFrame} packed
   * @param {ColourScale | undefined} scale
   * @param {(at: number, axis: number) => number} scaled
   */
  async loadPoints(packed, scale, scaled) {
    const { structures, corners, ends } = await this.mesh;
    const { along, values } = await unpackSolidFrame(packed);
    const shown = (scale && values.get(scale.field)) || [];
    /** @type {(k: number, structure: number) => number[]} */
    const rgb = (k, structure) => {
      if (scale && Number.isFinite(shown[k])) {
        return [0, 8, 16].map((shift) => (pixelOf(scale, shown[k]) >> shift) & 255);
      }
      const own = scale ? 0xc8cdd2 : surfaceColours[structure % surfaceColours.length];
      return [16, 8, 0].map((shift) => ((own || 0xe69f00) >> shift) & 255);
    };
    /** @type {(part: ThreeObject, points: ArrayLike<number>, each: number) => void} */
    const fill = ({ geometry }, points, each) => {
      const places = new Float32Array(3 * points.length);
      const colours = new Uint8Array(places.length);
      for (let first = 0; first < points.length; first += each) {
        const own = Array.from({ length: each }, (_, n) => points[first + n]);
        // A leaflet shares its root with a wall, which is laid out before it.
        const structure = Math.max(...own.map((k) => structures[k]));
        own.forEach((k, n) => {
          along.forEach((all, axis) => (places[3 * (first + n) + axis] = scaled(all[k], axis)));
          colours.set(rgb(k, structure), 3 * (first + n));
        });
      }
      geometry.dispose();
      geometry.setAttribute("position", new THREE.BufferAttribute(places, 3));
      geometry.setAttribute("color", new THREE.BufferAttribute(colours, 3, true));
    };
    const joined = new Uint8Array(packed.points);
    [corners, ends].forEach((points) => points.forEach((k) => (joined[k] = 1)));
    const loose = [...joined.keys()].filter((k) => !joined[k]);
    fill(this.surfaces, corners, 3);
    fill(this.fibres, ends, 2);
    fill(this.dots, loose, 1);
    this.surfaces.geometry.deleteAttribute("normal");
    this.surfaces.geometry.computeVertexNormals();
    this.surfaces.visible = corners.length > 0;
    this.fibres.visible = ends.length > 0;
    this.dots.visible = loose.length > 0;
  }

  /**
   * @param {Frame} frame
   * @param {[string, number]} where
   * @param {ColourScale} scale
   * @param {(at: number, axis: number) => number} scaled
   */
  loadSlice({ cells, box, fields }, [plane, level], scale, scaled) {
    const values = fields[scale.field] || [];
    const pixels = new Uint32Array(cells[0] * cells[1]).map((_, k) => pixelOf(scale, values[k]));
    const texture = new THREE.DataTexture(new Uint8Array(pixels.buffer), cells[0], cells[1]);
    Object.assign(texture, { magFilter: THREE.LinearFilter, needsUpdate: true });
    const { geometry, material } = this.slice;
    [geometry, material.map].forEach((old) => old && old.dispose());
    Object.assign(material, { map: texture, needsUpdate: !material.map });
    const shares = [0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0, 1];
    const places = Float32Array.from({ length: 18 }, (_, n) => {
      const own = plane.indexOf("xyz"[n % 3]);
      const end = shares[2 * Math.floor(n / 3) + own];
      return scaled(own < 0 ? level : box[own + 2 * end], n % 3);
    });
    geometry.setAttribute("position", new THREE.BufferAttribute(places, 3));
    geometry.setAttribute("uv", new THREE.BufferAttribute(Float32Array.from(shares), 2));
  }

  /** @param {SolidSight} sight */
  draw({ box, turn, tilt, zoom, shift, cutAxis, cutAt, seeThrough }) {
    const sizes = box.map(([low, high]) => high - low);
    const diagonal = Math.hypot(...sizes);
    const [a, e] = [turn, tilt].map((degrees) => (degrees * Math.PI) / 180);
    const toViewer = [Math.sin(a) * Math.cos(e), Math.sin(e), Math.cos(a) * Math.cos(e)];
    const width = this.canvas.clientWidth;
    const height = Math.round(clamp((1.9 * width * sizes[1]) / diagonal, 380, 520));
    this.renderer.setPixelRatio(devicePixelRatio);
    this.renderer.setSize(width, height, false);
    this.canvas.style.height = `${height}px`;

    const right = [Math.cos(a), 0, Math.sin(a)];
    const up = [Math.sin(a) * Math.sin(e), Math.cos(e), Math.cos(a) * Math.sin(e)];
    const [wide, tall] = [right, up].map((way) =>
      way.reduce((sum, part, axis) => sum + (Math.abs(part) * sizes[axis]) / diagonal, 0)
    );
    const half = (0.52 * Math.max(wide, (tall * width) / height, 0.3)) / zoom;
    const [x, y, rise] = [...shift, (half * height) / width];
    const camera = new THREE.OrthographicCamera(x - half, x + half, y + rise, y - rise, 0, 4);
    camera.position.fromArray(toViewer.map((part) => 2 * part));
    camera.lookAt(0, 0, 0);
    this.light.position.fromArray([toViewer[0] - 0.2, toViewer[1] + 0.5, toViewer[2]]);

    const planes = [];
    if (cutAxis >= 0) {
      const away = toViewer[cutAxis] >= 0 ? -1 : 1;
      const normal = new THREE.Vector3().fromArray(sizes.map((_, n) => (n === cutAxis ? away : 0)));
      planes.push(new THREE.Plane(normal, (-away * (cutAt - 0.5) * sizes[cutAxis]) / diagonal));
    }
    const look = { transparent: seeThrough, depthWrite: !seeThrough };
    Object.assign(this.surfaces.material, look, { opacity: seeThrough ? 0.35 : 1 });
    this.surfaces.material.clippingPlanes = this.fibres.material.clippingPlanes = planes;
    this.renderer.render(this.scene, camera);
    return (2 * half) / width;
  }
}
