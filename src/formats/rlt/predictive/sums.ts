// Writes terms and their weights where the kernel reads them. See assembly/predictive/sums.ts.
import { FIXED_SCALE_TERMS, Field, Gain, isAvailable, isCorner, type Term } from './terms.js';
import type { Workspace } from './workspace.js';

const TERM_WORDS = 3;
const SUM_WORDS = 64 * TERM_WORDS;
/** Places in the kernel's model, in words. The weights of the scale's fixed terms come first. */
const Place = {
  pivot: 7,
  steering: 8,
  isSteered: 11,
  scale: SUM_WORDS,
  corners: 2 * SUM_WORDS,
  floats: 3 * SUM_WORDS,
};
/** The weights of corners count in units of 2 to the minus this. */
export const FRACTION_BITS = 12;

/** Make this once the workspace has stopped growing. Weights start with the constant's. */
export class Sums {
  readonly space: Workspace;
  readonly #words: Int32Array;
  readonly #floats: Float32Array;

  constructor(space: Workspace) {
    const { kernel } = space;
    this.space = space;
    this.#words = new Int32Array(kernel.memory.buffer, kernel.model());
    this.#floats = new Float32Array(kernel.memory.buffer, kernel.model());
  }

  /** The last terms must be the fixed ones. */
  setScale(terms: Term[], weights: number[]): void {
    this.#setFloats(Place.scale, terms.slice(0, -FIXED_SCALE_TERMS), weights);
    this.#floats.set(weights.slice(-FIXED_SCALE_TERMS));
  }

  /** Without weights, this only lists the terms' neighbours. */
  setPredictor(terms: Term[], weights: number[], pivot: number): void {
    this.#setFloats(Place.floats, terms, weights);
    const words = this.#words.fill(0, Place.steering, Place.steering + 3);
    this.#floats[Place.pivot] = pivot;
    const unit = 1 << FRACTION_BITS;
    const pairs: number[][] = [[], [], []];
    const offsets: number[] = [];
    for (let index = 0; index < terms.length && !this.space.isDeep; index++) {
      const term = terms[index];
      if (term.field !== Field.across || !isAvailable(term, this.space.plane)) continue;
      pairs[term.gain].push(((weights[index + 1] * unit) & 0xffff) | ((weights[index + 2] * unit) << 16));
      if (term.gain === Gain.one) offsets.push(this.space.offsetOf(Field.corner, term));
    }
    words.set(pairs[Gain.slant], Place.steering);
    words[Place.isSteered] = Number(pairs[Gain.slant].length > 0);
    let at = Place.corners;
    for (let place = 0; place < offsets.length; place++) {
      const plain = pairs[Gain.one][place];
      const quiet = pairs[Gain.quietness][place] ?? 0;
      if (weights.length > 0 && plain === 0 && quiet === 0) continue;
      at += TERM_WORDS;
      words[at] = offsets[place];
      words[at + 1] = plain;
      words[at + 2] = quiet;
    }
    words[Place.corners] = 4 * (at - Place.corners);
  }

  #setFloats(start: number, terms: Term[], weights: number[]): void {
    let at = start;
    this.#floats[at + 1] = weights[0] ?? 0;
    for (let index = 0; index < terms.length; index++) {
      const term = terms[index];
      if (!isAvailable(term, this.space.plane) || (isCorner(term) && !this.space.isDeep)) continue;
      at += TERM_WORDS;
      this.#words[at] = this.space.offsetOf(term.field, term);
      this.#floats[at + 1] = weights[index + 1] ?? 0;
    }
    this.#words[start] = 4 * (at - start);
  }
}
