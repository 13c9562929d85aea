// What the scripts use of Chart.js 3, whose Debian package has no types, and of newer browsers.

interface ChartScale {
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
  draw(): void;
  destroy(): void;
}

declare class DecompressionStream extends TransformStream<Uint8Array, Uint8Array> {
  constructor(format: "deflate");
}
