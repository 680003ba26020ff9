// One image on the screen: its bands, its stretch, and the value under the pointer.

import { defaultBands } from '../../api/rgba.js';
import type { ImageShape, Rectangle } from '../../core/image.js';
import { asSample } from '../../core/image.js';
import type { Range } from '../../core/stretch.js';
import { intersect } from '../../core/window.js';
import type { ImageSummary } from '../protocol.js';
import { Channel } from './channel.js';
import type { DecoderThread } from './decoder.js';
import { byId, percent, say } from './elements.js';
import { Screen } from './screen.js';
import { Tiles } from './tiles.js';
import { Viewport } from './viewport.js';

/** While tiles are coming, drawing after each would take the time that decoding needs. */
const LOADING_REDRAW_MS = 150;

/** The shortest decimal that gives the same sample. */
function describeSample(value: number, { float, bitDepth }: ImageShape): string {
  if (Object.is(value, -0)) return '-0';
  for (let digits = 1; float && bitDepth === 32 && digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(value);
}

export class Display {
  readonly viewport: Viewport;
  readonly #canvas = byId<HTMLCanvasElement>('picture');
  readonly #screen = new Screen(this.#canvas);
  readonly #colour = byId<HTMLInputElement>('colour');
  readonly #noData = byId<HTMLInputElement>('no-data');
  #shown: { thread: DecoderThread; image: number; summary: ImageSummary } | undefined;
  #channels: Channel[] = [];
  #tiles: Tiles | undefined;
  /** What the screen was last gathered and stretched for, so that a moving pointer redoes neither. */
  #gathered = '';
  #stretched = '';
  #frame = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    this.viewport = new Viewport(this.#canvas, () => this.redraw());
    this.#colour.onchange = () => this.#chooseChannels();
    this.#noData.onchange = () => this.redraw();
    byId('auto').onclick = () => {
      for (const channel of this.#channels) channel.isAutomatic = true;
      this.#gathered = '';
      this.redraw();
    };
  }

  get bands(): number[] {
    return this.#channels.map(({ band }) => band);
  }

  get ranges(): Range[] {
    return this.#channels.map(({ range }) => range);
  }

  get noData(): number | undefined {
    const value = this.#noData.valueAsNumber;
    return Number.isNaN(value) || !this.#shown ? undefined : asSample(value, this.#shown.summary.shape);
  }

  /** The whole pixels of the image that are on the screen. */
  get region(): Rectangle {
    const { x, y, width, height } = this.viewport.visible;
    const [left, top] = [Math.floor(x), Math.floor(y)];
    const outer = {
      x: left,
      y: top,
      width: Math.ceil(x + width) - left,
      height: Math.ceil(y + height) - top,
    };
    return intersect(outer, { x: 0, y: 0, width: 0, height: 0, ...this.#shown?.summary.shape });
  }

  show(thread: DecoderThread, image: number, summary: ImageSummary): void {
    const { shape, noData } = summary;
    this.#shown = { thread, image, summary };
    this.#noData.value = Number.isFinite(noData) ? String(noData) : '';
    this.#colour.checked = defaultBands(shape.bands).length === 3;
    byId('colour-choice').hidden = shape.bands === 1;
    this.viewport.show(shape);
    this.#chooseChannels();
  }

  redraw(): void {
    this.#canvas.ariaBusy = 'true';
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (this.#tiles) this.#draw(this.#tiles);
    });
  }

  #chooseChannels(): void {
    if (!this.#shown) return;
    const { shape } = this.#shown.summary;
    const names = this.#colour.checked ? ['Red', 'Green', 'Blue'] : ['Grey'];
    const changed = (what: string): void => (what === 'band' ? this.#chooseBands() : this.redraw());
    this.#channels = names.map(
      (name, band) => new Channel(name, Math.min(band, shape.bands - 1), shape, changed),
    );
    byId('channels').replaceChildren(...this.#channels.map(({ element }) => element));
    this.#chooseBands();
  }

  #chooseBands(): void {
    if (!this.#shown) return;
    const { thread, image, summary } = this.#shown;
    this.#tiles?.want([]);
    this.#tiles = new Tiles(thread, image, summary, this.bands, (error) => {
      if (error) say('status', error.message, 'bad');
      if (!this.#tiles?.isLoading) return this.redraw();
      this.#timer ??= setTimeout(() => {
        this.#timer = undefined;
        this.redraw();
      }, LOADING_REDRAW_MS);
    });
    this.#gathered = '';
    this.redraw();
  }

  #draw(tiles: Tiles): void {
    const { visible, probe, zoom } = this.viewport;
    const scale = this.#screen.resize(visible, this.#channels.length);
    const distance = ({ x, y, width, height }: Rectangle): number =>
      Math.hypot(
        x + width / 2 - visible.x - visible.width / 2,
        y + height / 2 - visible.y - visible.height / 2,
      );
    const wishes = tiles
      .areasIn(this.region)
      .sort((a, b) => distance(a) - distance(b))
      .map((area) => ({ area, scale }));
    const found = wishes.flatMap((wish) => tiles.nearest(wish) ?? []);
    const isComplete = wishes.every((wish) => tiles.exactly(wish));
    const pixel = probe && { x: Math.floor(probe.x), y: Math.floor(probe.y), width: 1, height: 1 };
    const probed = pixel ? tiles.areasIn(pixel).map((area) => ({ area, scale: 1 })) : [];
    tiles.want([...probed, ...wishes]);

    const gathering = JSON.stringify([
      visible,
      this.#canvas.width,
      this.noData,
      found.map((tile) => tile.scale),
    ]);
    if (gathering !== this.#gathered) {
      this.#screen.gather(found.filter(({ lost }) => lost.length === 0));
      for (const [index, channel] of this.#channels.entries()) {
        channel.observe(this.#screen.band(index), this.noData);
        channel.isAutomatic &&= !isComplete;
      }
      [this.#gathered, this.#stretched] = [gathering, ''];
    }
    const stretching = JSON.stringify(this.ranges);
    if (stretching !== this.#stretched) this.#screen.stretch(this.ranges, this.noData);
    this.#stretched = stretching;
    const damaged = [
      ...tiles.summary.lost,
      ...found.flatMap(({ lost, area }) => (lost.length > 0 ? [area] : [])),
    ];
    this.#screen.draw(damaged, probe?.byKeyboard ? probe : undefined);

    byId('zoom').textContent = zoom < 0.1 ? `${(100 * zoom).toFixed(1)}%` : percent(zoom + 0.005);
    byId('value').textContent =
      pixel && probed.length > 0 ? this.#describePixel(tiles, pixel, probed[0].area) : '';
    byId('damage').hidden = damaged.length === 0;
    this.#canvas.ariaBusy = String(tiles.isLoading);
  }

  #describePixel(tiles: Tiles, pixel: Rectangle, area: Rectangle): string {
    const { shape, lost } = tiles.summary;
    const tile = tiles.exactly({ area, scale: 1 });
    const place = `x ${pixel.x}, y ${pixel.y}`;
    if (!tile) return `${place}: …`;
    const covers = (other: Rectangle): boolean =>
      intersect(other, pixel).width * intersect(other, pixel).height > 0;
    if (tile.lost.length > 0 || lost.some(covers)) return `${place}: damaged`;
    const values = tiles.bands.map(
      (_, index) => tile.samples[(index * tile.height + pixel.y - area.y) * tile.width + pixel.x - area.x],
    );
    const isAbsent = values.every((value) => value === this.noData);
    return `${place}: ${values.map((value) => describeSample(value, shape)).join(', ')}${isAbsent ? ' (no data)' : ''}`;
  }
}
