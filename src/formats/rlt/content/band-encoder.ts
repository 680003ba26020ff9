// Coders 0 and 1: samples that are packed, or that go through the wavelet and block GPO2.

import { wordBytes } from '../../../core/bits/bytes.js';
import { bitLength, roundUp, trailingZeros } from '../../../core/bits/integers.js';
import { biasOf, type SampleArray, type SampleType } from '../../../core/image.js';
import { measureSamples } from '../../../kernels/measures.js';
import { SELECTION_RULES, type SelectionRule } from '../../../stages/selection.js';
import {
  type BandHeader,
  bandHeaderBytes,
  centreOf,
  fitsNarrowLanes,
  MAX_BAND_HEADER_BYTES,
  packedBytes,
} from '../band-header.js';
import { findScaling, MAX_SCALED_DEPTH, Scaling } from '../scaling.js';
import { prepareWorkspace, type Sides, type Workspace } from '../workspace.js';
import { Coder } from './names.js';

/** A guess codes a pair in every so many bands. */
const GUESS_SPACING = 17;

export interface BandRecords {
  coder: number;
  records: Uint8Array;
}

export class BandEncoder {
  readonly #type: SampleType;
  readonly #box: Sides;
  readonly #space: Workspace;
  readonly #bias: number;
  readonly #refuse: () => void;
  #length = 0;

  /** `refuse` must throw: a sample is outside the depth. */
  constructor(type: SampleType, box: Sides, refuse = (): void => {}) {
    const { width, height, bands } = box;
    // A band is coded before it is known to be worth it, and a subband twice to try prediction.
    const trialBytes = 7 * roundUp(width, 32) * roundUp(height, 32) + 256;
    const bandBytes = MAX_BAND_HEADER_BYTES + packedBytes(width * height, type.bitDepth);
    this.#space = prepareWorkspace(type, box, bands * bandBytes + trialBytes);
    this.#type = type;
    this.#box = box;
    this.#bias = biasOf(type);
    this.#refuse = refuse;
  }

  /** To be filled before `encode`. */
  get samples(): SampleArray {
    return this.#space.samples;
  }

  /** The records lie in the kernel's memory. */
  encode(rule: SelectionRule): BandRecords {
    const { samples, coded } = this.#space;
    this.#length = 0;
    for (let band = 0, hasReference = false; band < this.#box.bands; band++) {
      hasReference = this.#appendBand(band, rule, hasReference);
    }
    // Many tiny bands can cost more in headers than they save.
    const isStored = this.#length > MAX_BAND_HEADER_BYTES + packedBytes(samples.length, this.#type.bitDepth);
    if (isStored) {
      this.#length = 0;
      this.#appendPacked(samples, this.#describe(samples));
    }
    return { coder: isStored ? Coder.stored : Coder.bands, records: coded.subarray(0, this.#length) };
  }

  /** About how many bytes `encode` would make of many bands. */
  guessLength(): number {
    const { bands } = this.#box;
    const pairs = Math.floor(bands / GUESS_SPACING);
    let total = 0;
    this.#describe(this.samples);
    for (let pair = 0; pair < pairs; pair++) {
      const band = Math.floor(((pair + 0.5) * bands) / pairs);
      const hasReference = this.#appendBand(band - 1, 'simple', false);
      this.#length = 0;
      this.#appendBand(band, 'simple', hasReference);
      total += this.#length;
    }
    return (total * bands) / pairs;
  }

  /** Finds the fewest bits that tell these samples apart, and refuses any outside the image's depth. */
  #describe(samples: SampleArray): BandHeader {
    const { kernel } = this.#space;
    const { bitDepth } = this.#type;
    const [least, most, changedBits] = measureSamples(kernel, samples, this.#bias);
    if (most >= 2 ** bitDepth) this.#refuse();
    const fixedBits = trailingZeros(changedBits);
    const canBeScaled = changedBits !== 0 && bitDepth <= MAX_SCALED_DEPTH;
    const scaled = canBeScaled
      ? findScaling(samples, bitDepth, this.#bias, fixedBits, [most, least])
      : undefined;
    const { scaling, shift } = scaled ?? { scaling: Scaling.none, shift: fixedBits };
    const base = least >>> shift;
    const lowBits = scaled ? 0 : least % 2 ** shift;
    return { transformed: false, scaling, shift, lowBits, base, depth: bitLength((most >>> shift) - base) };
  }

  /** Returns whether the band was transformed, so that the next can be predicted from it. */
  #appendBand(band: number, rule: SelectionRule, hasReference: boolean): boolean {
    const { kernel, coded } = this.#space;
    const { width, height, bands } = this.#box;
    const samples = this.samples.subarray(band * width * height, (band + 1) * width * height);
    const header = this.#describe(samples);
    if (header.depth > 0) {
      const narrow = fitsNarrowLanes(header, this.#type, bands);
      const headerBytes = bandHeaderBytes({ ...header, transformed: true });
      const body = coded.byteOffset + this.#length + headerBytes.length + 4;
      kernel.transformSamples(
        narrow,
        samples.byteOffset,
        samples.BYTES_PER_ELEMENT,
        width,
        height,
        this.#bias,
        header.shift,
        centreOf(header),
      );
      const length =
        kernel.encodePlane(narrow, width, height, SELECTION_RULES.indexOf(rule), hasReference, body) - body;
      if (length + 4 < packedBytes(samples.length, header.depth)) {
        this.#append([...headerBytes, ...wordBytes(length)]);
        this.#length += length;
        kernel.swapPlanes();
        return true;
      }
    }
    this.#appendPacked(samples, header);
    return false;
  }

  #appendPacked(samples: SampleArray, header: BandHeader): void {
    const { kernel, coded } = this.#space;
    const { shift, base, depth } = header;
    this.#append(bandHeaderBytes(header));
    if (depth === 0) return;
    kernel.packSamples(
      samples.byteOffset,
      samples.BYTES_PER_ELEMENT,
      samples.length,
      this.#bias,
      shift,
      base,
      depth,
      coded.byteOffset + this.#length,
    );
    this.#length += packedBytes(samples.length, depth);
  }

  #append(bytes: number[]): void {
    this.#space.coded.set(bytes, this.#length);
    this.#length += bytes.length;
  }
}
