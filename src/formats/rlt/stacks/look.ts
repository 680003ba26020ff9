// A look at a sample of places, for the encoder's choices. None of it is part of the format.
import { trailingZeros } from '../../../core/bits/integers.js';
import type { KernelExports } from '../../../kernels/loader.js';
import { type Looking, rltKernel } from '../kernel.js';
import type { Sides } from '../workspace.js';
import { Guide, type MatchingSettings } from './matching.js';

// As in assembly/look/points.ts.
const MAX_POINTS = 4096;
const HEAD_WORDS = 4;
const POINT_WORDS = 8;
const FLATS_AT = HEAD_WORDS + MAX_POINTS * POINT_WORDS;
export const SAMPLE_WORDS = FLATS_AT + 2 * MAX_POINTS;

/** Samples in a kernel's memory, and room there for the points. */
export interface Scene extends Sides {
  kernel: KernelExports & Pick<Looking, 'gatherPoints'>;
  at: number;
  size: number;
  bias: number;
  valid: number;
  room: number;
}

/** How many places a thorough look at so many samples visits. */
export function placesFor(count: number): number {
  return Math.min(MAX_POINTS, Math.max(512, count >> 7));
}

/** What a sample of residuals would cost each, where they recur exactly. */
export function learntBits(residuals: Int32Array): number {
  const kernel = rltKernel();
  new Int32Array(kernel.memory.buffer, kernel.residualRoom()).set(residuals);
  return kernel.learntBits(residuals.length) / residuals.length;
}

/** Valid until the next one is taken. */
export class Look {
  /** Of the points, and of the places amid equal samples, which are only listed. */
  readonly count: number;
  readonly flats: number;
  /** Low bits that never changed. */
  readonly shift: number;
  /** Bytes under prediction, and how many of them ranks would save. */
  readonly predicted: number;
  readonly sparseness: number;
  readonly #kernel = rltKernel();
  readonly #bands: number;
  /** Turns bits for the points into bytes for the scene. */
  readonly #weight: number;

  /** Visits `wanted` places, or up to `patience` times as many where few are of interest. */
  constructor(
    { kernel, at, size, bias, valid, width, height, bands, room }: Scene,
    wanted: number,
    patience = 1,
  ) {
    const total = width * height * bands;
    const words = new Uint32Array(kernel.memory.buffer, room, SAMPLE_WORDS);
    let visits = Math.min(wanted, total);
    kernel.gatherPoints(at, size, bias, valid, width, height, bands, visits, room);
    const more = Math.floor(
      Math.min(patience * wanted, total / 64, (0.7 * visits * visits) / (words[0] + 1)),
    );
    if (more > 2 * visits) {
      visits = more;
      kernel.gatherPoints(at, size, bias, valid, width, height, bands, visits, room);
    }
    if (kernel !== this.#kernel) {
      this.#words().set(words.subarray(0, HEAD_WORDS + words[0] * POINT_WORDS));
      this.#words().set(words.subarray(FLATS_AT, FLATS_AT + 2 * words[1]), FLATS_AT);
    }
    this.count = words[0];
    this.flats = words[1];
    this.shift = trailingZeros(words[2]);
    this.#bands = bands;
    this.#weight = total / visits / 8;
    // The first band has none before it to lean on.
    const later = bands > 1 ? this.#kernel.predictedBits(this.shift, width * height, total) : 0;
    this.predicted = (this.#kernel.predictedBits(this.shift, 0, width * height) + later) * this.#weight;
    this.sparseness = this.#kernel.sparsenessBits(this.shift) * this.#weight;
  }

  get isSparse(): boolean {
    return this.sparseness > 0.01 * this.predicted;
  }

  /** Whether the points all lie to one side of `level`, and hardly any next to it. */
  isBeyond(level: number): boolean {
    const words = this.#words();
    let [below, above, beside] = [0, 0, 0];
    for (let at = 0; at < this.count && (below === 0 || above === 0); at++) {
      const gap = words[HEAD_WORDS + at * POINT_WORDS] - level;
      if (gap < 0) below++;
      if (gap > 0) above++;
      if (gap === 1 || gap === -1) beside++;
    }
    return (below === 0) !== (above === 0) && 32 * beside < this.count;
  }

  /** The values and places of the flat places, in turn. */
  flatPoints(): Uint32Array {
    return this.#words().subarray(FLATS_AT, FLATS_AT + 2 * Math.min(this.flats, MAX_POINTS));
  }

  /** The place of the point that lies so far down, from 0 to 1. */
  placeAt(share: number): number {
    return this.#words()[HEAD_WORDS + Math.floor(share * this.count) * POINT_WORDS + 1];
  }

  /** Bytes under matching, and its best settings with one of `guides`. */
  matched(guides: number[] = Object.values(Guide)): { bytes: number; settings: MatchingSettings } {
    const kernel = this.#kernel;
    let best = {
      bytes: Infinity,
      settings: { guide: 0, digits: 1, followsBands: false } as MatchingSettings,
    };
    for (const guide of guides) {
      const results = new Float32Array(kernel.memory.buffer, kernel.matchedBits(guide, this.shift), 4);
      const learnt = kernel.learntBits(results[2]);
      const bytes = (results[0] + Math.min(results[1], learnt)) * this.#weight;
      if (bytes >= best.bytes) continue;
      const digits = learnt <= results[1] - 0.2 * results[2] ? 8 : 1;
      const followsBands = this.#bands > 1 && results[3] > 0;
      best = {
        bytes,
        settings: {
          guide,
          digits,
          followsBands,
          prefersDirect: !followsBands && 8 * this.count > this.flats,
        },
      };
    }
    return best;
  }

  /** The share of the points that equal a neighbour. */
  get hits(): number {
    const results = new Float32Array(
      this.#kernel.memory.buffer,
      this.#kernel.matchedBits(Guide.west, this.shift),
      4,
    );
    return 1 - results[2] / Math.max(1, this.count);
  }

  /** Whether it saw at most so many values. */
  hasFewValues(most: number): boolean {
    const words = this.#words();
    const seen = new Set<number>();
    for (let at = 0; at < this.count && seen.size <= most; at++)
      seen.add(words[HEAD_WORDS + at * POINT_WORDS]);
    return seen.size <= most;
  }

  /** A place of each of the few values that are far more common than values are here. */
  spikes(most: number): number[] {
    const kernel = this.#kernel;
    kernel.sparsenessBits(this.shift);
    const [words, flat] = [this.#words(), this.flatPoints()];
    const timesAt = (point: number): number => kernel.timesSeen(words[HEAD_WORDS + point * POINT_WORDS]);
    const some = Int32Array.from({ length: Math.min(this.count, 64) }, (_, at) =>
      timesAt(this.count > 64 ? (at * this.count) >> 6 : at),
    );
    const enough = 3 + 8 * (some.sort()[some.length >> 2] ?? 0);
    const found = new Map<number, { place: number; times: number }>();
    const note = (pairs: Uint32Array, at: number): void => {
      const entry = found.get(pairs[at]);
      if (entry) entry.times++;
      else found.set(pairs[at], { place: pairs[at + 1], times: 1 });
    };
    for (let at = 0; at < this.count; at++)
      if (timesAt(at) >= enough) note(words, HEAD_WORDS + at * POINT_WORDS);
    for (let at = 0; at < flat.length; at += 2) note(flat, at);
    const ranked = [...found].sort(([, a], [, b]) => b.times - a.times);
    const rival = ranked[most]?.[1].times ?? 0;
    const beside = (value: number): number =>
      kernel.timesSeen(value - 2 ** this.shift) + kernel.timesSeen(value + 2 ** this.shift);
    return ranked
      .slice(0, most)
      .filter(([value, { times }]) => times >= enough + 4 * (rival + beside(value)))
      .map(([, { place }]) => place);
  }

  #words(): Uint32Array {
    return new Uint32Array(this.#kernel.memory.buffer, this.#kernel.sampleRoom(), SAMPLE_WORDS);
  }
}
