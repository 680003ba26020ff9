// The decoded tiles of one image in some bands, fetched as they come into view and dropped when memory is short.
import type { Rectangle } from '../../core/image.js';
import { intersect } from '../../core/window.js';
import type { ImageSummary, Picture } from '../protocol.js';
import type { DecoderThread } from './decoder.js';

const MOST_BYTES = 2 ** 26;
/** One is decoded while the other is on its way. */
const MOST_UNDER_WAY = 2;
const LARGEST_SCALE = 2 ** 20;

export interface Tile extends Picture {
  area: Rectangle;
  scale: number;
}

interface Wish {
  area: Rectangle;
  scale: number;
}

function keyOf({ area, scale }: Wish): string {
  return `${area.x},${area.y},${scale}`;
}

export class Tiles {
  readonly summary: ImageSummary;
  readonly bands: number[];
  readonly #fetch: (wish: Wish) => Promise<Picture>;
  readonly #changed: (error?: Error) => void;
  /** The least recently used first. */
  readonly #held = new Map<string, Tile>();
  readonly #asked = new Set<string>();
  #wishes: Wish[] = [];
  #underWay = 0;
  #bytes = 0;

  constructor(
    thread: DecoderThread,
    image: number,
    summary: ImageSummary,
    bands: number[],
    changed: (error?: Error) => void,
  ) {
    this.summary = summary;
    this.bands = bands;
    this.#fetch = ({ area, scale }) => thread.call('read', { image, region: area, bands, scale });
    this.#changed = changed;
  }

  get isLoading(): boolean {
    return this.#underWay > 0;
  }

  /** The file's own tiles that touch a rectangle. */
  areasIn(region: Rectangle): Rectangle[] {
    const { shape, tileWidth, tileHeight } = this.summary;
    const whole = { x: 0, y: 0, width: shape.width, height: shape.height };
    const { x, y, width, height } = intersect(region, whole);
    const areas: Rectangle[] = [];
    for (let top = y - (y % tileHeight); top < y + height && width > 0; top += tileHeight) {
      for (let left = x - (x % tileWidth); left < x + width; left += tileWidth)
        areas.push(intersect({ x: left, y: top, width: tileWidth, height: tileHeight }, whole));
    }
    return areas;
  }

  exactly(wish: Wish): Tile | undefined {
    const key = keyOf(wish);
    const tile = this.#held.get(key);
    if (tile && this.#held.delete(key)) this.#held.set(key, tile);
    return tile;
  }

  /** The same tile at another scale stands in until this one has come. */
  nearest({ area, scale }: Wish): Tile | undefined {
    for (let factor = 1; factor <= LARGEST_SCALE; factor *= 2) {
      const tile =
        this.exactly({ area, scale: scale / factor }) ?? this.exactly({ area, scale: scale * factor });
      if (tile) return tile;
    }
    return undefined;
  }

  /** Replaces all earlier wishes that are not yet under way. The most urgent comes first. */
  want(wishes: Wish[]): void {
    this.#wishes = wishes;
    const wanted = new Set(wishes.map(keyOf));
    for (const [key, { samples }] of this.#held) {
      if (this.#bytes <= MOST_BYTES) break;
      if (wanted.has(key)) continue;
      this.#held.delete(key);
      this.#asked.delete(key);
      this.#bytes -= samples.byteLength;
    }
    this.#askForMore();
  }

  #askForMore(): void {
    for (const wish of this.#wishes) {
      if (this.#underWay >= MOST_UNDER_WAY) return;
      if (!this.#asked.has(keyOf(wish))) void this.#load(wish);
    }
  }

  async #load(wish: Wish): Promise<void> {
    this.#asked.add(keyOf(wish));
    this.#underWay++;
    let failure: Error | undefined;
    try {
      const picture = await this.#fetch(wish);
      this.#held.set(keyOf(wish), { ...picture, ...wish });
      this.#bytes += picture.samples.byteLength;
    } catch (error) {
      failure = error as Error;
    }
    this.#underWay--;
    this.#askForMore();
    this.#changed(failure);
  }
}
