// Draws what is in view. The samples under the screen's pixels are gathered into one image, and that is
// stretched, so a change of contrast costs the same however large the file is.
import { toRgba } from '../../api/rgba.js';
import type { Rectangle } from '../../core/image.js';
import type { Range } from '../../core/stretch.js';
import type { Tile } from './tiles.js';
import type { Point } from './viewport.js';

/** On a larger or denser screen, the browser enlarges the picture. */
const MOST_PIXELS = 2 ** 21;
const MARK = '#ff3b6b';

export class Screen {
  readonly #canvas: HTMLCanvasElement;
  readonly #context: CanvasRenderingContext2D;
  #visible: Rectangle = { x: 0, y: 0, width: 1, height: 1 };
  #samples = new Float64Array(0);
  #picture: ImageData | undefined;

  constructor(canvas: HTMLCanvasElement) {
    this.#canvas = canvas;
    this.#context = canvas.getContext('2d') as CanvasRenderingContext2D;
  }

  /** Returns the coarsest scale that still has a sample for about every pixel. */
  resize(visible: Rectangle, bands: number): number {
    const { clientWidth, clientHeight } = this.#canvas;
    const density = Math.min(devicePixelRatio, Math.sqrt(MOST_PIXELS / (clientWidth * clientHeight)));
    const [width, height] = [clientWidth, clientHeight].map((side) =>
      Math.max(1, Math.round(side * density)),
    );
    if (width !== this.#canvas.width || height !== this.#canvas.height)
      Object.assign(this.#canvas, { width, height });
    if (this.#samples.length !== width * height * bands)
      this.#samples = new Float64Array(width * height * bands);
    this.#visible = visible;
    return 2 ** Math.max(0, Math.floor(Math.log2(visible.width / width) + 0.25));
  }

  gather(tiles: Tile[]): void {
    this.#samples.fill(Number.NaN);
    for (const tile of tiles) this.#place(tile);
  }

  #place({ area, scale, width: columns, height: rows, samples }: Tile): void {
    const { width, height } = this.#canvas;
    const across = this.#indices('x', 'width', area, scale, columns);
    const down = this.#indices('y', 'height', area, scale, rows);
    const target = this.#samples;
    for (let band = 0; band * width * height < target.length; band++) {
      down.indices.forEach((row, line) => {
        const from = (band * rows + row) * columns;
        const to = (band * height + down.first + line) * width + across.first;
        for (let column = 0; column < across.indices.length; column++)
          target[to + column] = samples[from + across.indices[column]];
      });
    }
  }

  /** NaN where there is nothing to show. */
  band(index: number): Float64Array {
    const area = this.#canvas.width * this.#canvas.height;
    return this.#samples.subarray(index * area, (index + 1) * area);
  }

  stretch(range: Range[], noData: number | undefined): void {
    const { width, height } = this.#canvas;
    const image = { width, height, bands: range.length, bitDepth: 64, samples: this.#samples };
    this.#picture = new ImageData(toRgba(image, { range, noData }), width);
  }

  /** Shows the latest stretch, with a cross on each damaged area and a ring round the keyboard's pixel. */
  draw(damaged: Rectangle[], cursor: Point | undefined): void {
    const context = this.#context;
    if (this.#picture) context.putImageData(this.#picture, 0, 0);
    const factor = this.#canvas.width / this.#visible.width;
    const onScreen = ({ x, y }: Point): [number, number] => [
      (x - this.#visible.x) * factor,
      (y - this.#visible.y) * factor,
    ];
    Object.assign(context, { strokeStyle: MARK, fillStyle: '#5a1426', lineWidth: 2 });
    context.beginPath();
    for (const area of damaged) {
      const [[left, top], width, height] = [onScreen(area), area.width * factor, area.height * factor];
      context.fillRect(left, top, width, height);
      context.rect(left, top, width, height);
      context.lineTo(left + width, top + height);
      context.moveTo(left + width, top);
      context.lineTo(left, top + height);
    }
    context.stroke();
    context.beginPath();
    if (cursor) context.arc(...onScreen(cursor), 9, 0, 2 * Math.PI);
    context.stroke();
  }

  /** Along one axis: the first pixel of the screen whose centre lies in `area`, and each such pixel's sample. */
  #indices(
    axis: 'x' | 'y',
    side: 'width' | 'height',
    area: Rectangle,
    scale: number,
    count: number,
  ): { first: number; indices: Int32Array } {
    const step = this.#visible[side] / this.#canvas[side];
    const pixelAt = (place: number): number =>
      Math.max(0, Math.min(this.#canvas[side], Math.ceil((place - this.#visible[axis]) / step - 0.5)));
    const [first, end] = [pixelAt(area[axis]), pixelAt(area[axis] + area[side])];
    const indices = new Int32Array(end - first).map((_, index) => {
      const sample =
        Math.floor((this.#visible[axis] + (first + index + 0.5) * step) / scale) -
        Math.floor(area[axis] / scale);
      return Math.max(0, Math.min(count - 1, sample));
    });
    return { first, indices };
  }
}
