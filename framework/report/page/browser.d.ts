// What the scripts use of Chart.js 3 and three.js, whose Debian packages have no types, and of newer
// browsers.

interface ChartScale {
  min: number;
  max: number;
  getPixelForValue(value: number): number;
  getValueForPixel(pixel: number): number;
}

declare class Chart {
  static defaults: {
    color: string;
    font: { family: string };
    plugins: { legend: { labels: { generateLabels(chart: Chart): { strokeStyle: string }[] } } };
  };
  constructor(canvas: HTMLCanvasElement, config: object);
  chartArea: { left: number; right: number; top: number; bottom: number };
  scales: { x: ChartScale; y: ChartScale };
  ctx: CanvasRenderingContext2D;
  data: { datasets: { data: { x: number; y: number }[] }[] };
  options: { scales: { x: object; y: object } };
  tooltip: { body?: { lines: string[] }[]; setActiveElements(items: object[], at: object): void };
  setDatasetVisibility(index: number, visible: boolean): void;
  update(): void;
  draw(): void;
  destroy(): void;
}

declare class DecompressionStream extends TransformStream<Uint8Array, Uint8Array> {
  constructor(format: "deflate");
}

interface ThreeVector {
  fromArray(parts: number[]): ThreeVector;
}

interface ThreeGeometry {
  setAttribute(name: string, attribute: object): void;
  deleteAttribute(name: string): void;
  computeVertexNormals(): void;
  dispose(): void;
}

interface ThreeObject {
  geometry: ThreeGeometry;
  material: { map: { dispose(): void } | null; clippingPlanes: object[] };
  position: ThreeVector;
  visible: boolean;
  frustumCulled: boolean;
  add(...parts: ThreeObject[]): void;
  lookAt(x: number, y: number, z: number): void;
}

type ThreeShape = new (geometry: ThreeGeometry, material: object) => ThreeObject;
type ThreeMaterial = new (settings: object) => object;
type ThreeLight = new (colour: number, intensity: number) => ThreeObject;

declare const THREE: {
  WebGLRenderer: new (settings: object) => {
    localClippingEnabled: boolean;
    setClearColor(colour: number): void;
    setPixelRatio(ratio: number): void;
    setSize(width: number, height: number, setsStyle: boolean): void;
    render(scene: ThreeObject, camera: ThreeObject): void;
  };
  Scene: new () => ThreeObject;
  OrthographicCamera: new (...sides: number[]) => ThreeObject;
  BufferGeometry: new () => ThreeGeometry;
  BufferAttribute: new (values: ArrayLike<number>, each: number, scaled?: boolean) => object;
  DataTexture: new (bytes: Uint8Array, width: number, height: number) => object;
  Vector3: new () => ThreeVector;
  Plane: new (normal: ThreeVector, constant: number) => object;
  Mesh: ThreeShape;
  LineSegments: ThreeShape;
  Points: ThreeShape;
  MeshPhongMaterial: ThreeMaterial;
  MeshBasicMaterial: ThreeMaterial;
  LineBasicMaterial: ThreeMaterial;
  PointsMaterial: ThreeMaterial;
  AmbientLight: ThreeLight;
  DirectionalLight: ThreeLight;
  VertexColors: number;
  DoubleSide: number;
  LinearFilter: number;
};
