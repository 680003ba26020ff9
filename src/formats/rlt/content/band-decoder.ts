// Coders 0 and 1: samples that are packed, or that go through the wavelet and block GPO2.
import type { FieldReader } from '../../../core/bits/field-reader.js';
import { biasOf, type SampleArray, type SampleType } from '../../../core/image.js';
import { SUBBANDS } from '../../../stages/wavelet/plane.js';
import { type BandHeader, centreOf, fitsNarrowLanes, MAX_UNWRAPPED_DEPTH, readBand } from '../band-header.js';
import { applyScaling, Scaling } from '../scaling.js';
import type { Sides, Workspace } from '../workspace.js';
import { Coder } from './names.js';

/** Told each subband's length in bytes, while the kernel still holds its blocks' options. Bands count in the tile. */
export type SubbandObserver = (band: number, subband: number, length: number) => void;

export class BandDecoder {
  readonly #type: SampleType;
  readonly #box: Sides;
  readonly #space: Workspace;
  readonly #damaged: (problem: string) => Error;
  readonly #observe: SubbandObserver | undefined;
  #hasReference = false;

  constructor(
    type: SampleType,
    box: Sides,
    space: Workspace,
    damaged: (problem: string) => Error,
    observe?: SubbandObserver,
  ) {
    this.#type = type;
    this.#box = box;
    this.#space = space;
    this.#damaged = damaged;
    this.#observe = observe;
  }

  /**
   * Fills the workspace's samples from records in its `coded`, and returns each band. With `reduce`, a
   * band is at that reduction where the wavelet could stop early, and unfilled where it is not wanted.
   */
  decode(
    coder: number,
    fields: FieldReader,
    reduce = 1,
    isWanted = (_band: number): boolean => true,
  ): SampleArray[] {
    const { samples } = this.#space;
    const { width, height, bands } = this.#box;
    if (coder === Coder.stored) {
      const { header, body } = readBand(fields, this.#type, samples.length);
      if (header.transformed) throw this.#damaged('has an impossible mode');
      this.#unpack(header, body, samples);
    }
    const results: SampleArray[] = [];
    for (let band = 0, area = width * height; band < bands; band++) {
      const own = samples.subarray(band * area, (band + 1) * area);
      results.push(
        coder === Coder.stored ? own : this.#decodeBand(fields, band, own, reduce, isWanted(band)),
      );
    }
    fields.end();
    return results;
  }

  /** Returns `samples` at full size, or a shorter view of them where the wavelet could stop early. */
  #decodeBand(
    fields: FieldReader,
    band: number,
    samples: SampleArray,
    reduce: number,
    isWanted: boolean,
  ): SampleArray {
    const { width, height, bands } = this.#box;
    const { header, body } = readBand(fields, this.#type, samples.length);
    const hasReference = this.#hasReference;
    this.#hasReference = header.transformed;
    if (!header.transformed) {
      this.#unpack(header, body, samples);
      return samples;
    }
    // Values too deep for a faithful low-pass band are decoded whole, as is all that they may be predicted from.
    const depth = bands > 1 ? this.#type.bitDepth : header.depth;
    const keptLevels = depth > MAX_UNWRAPPED_DEPTH ? 0 : Math.log2(reduce);
    this.#readSubbands(header, body, band, keptLevels, hasReference);
    if (band + 1 < bands) this.#space.kernel.keepAsReference(width, height);
    // At full size every band is restored, wanted or not, so that the digest can vouch for them.
    if (!isWanted && reduce > 1) return samples;
    const restored = this.#restore(header, samples, keptLevels);
    return keptLevels > 0 ? restored : samples;
  }

  /** Reads all but the subbands of the `keptLevels` finest levels. */
  #readSubbands(
    header: BandHeader,
    body: Uint8Array,
    band: number,
    keptLevels: number,
    hasReference: boolean,
  ): void {
    const { width, height, bands } = this.#box;
    const narrow = fitsNarrowLanes(header, this.#type, bands);
    const end = body.byteOffset + body.length;
    let at = body.byteOffset;
    for (let subband = 0; subband < SUBBANDS.length - 3 * keptLevels; subband++) {
      const next = this.#space.kernel.decodeSubband(narrow, subband, width, height, hasReference, at, end);
      if (next === 0) throw this.#damaged(`has invalid codes in subband ${SUBBANDS[subband]}`);
      this.#observe?.(band, subband, next - at);
      at = next;
    }
    if (keptLevels === 0 && at !== end) throw this.#damaged('has bytes after its last subband');
  }

  #restore(header: BandHeader, samples: SampleArray, keptLevels: number): SampleArray {
    const { width, height, bands } = this.#box;
    const { shift, lowBits } = header;
    const centre = centreOf(header);
    const least = Math.max(-centre, -(2 ** 31));
    const most = Math.min(2 ** (this.#type.bitDepth - shift) - 1 - centre, 2 ** 31 - 1);
    const offset = centre * 2 ** shift + lowBits - biasOf(this.#type);
    const narrow = fitsNarrowLanes(header, this.#type, bands);
    this.#space.kernel.restoreSamples(
      narrow,
      samples.byteOffset,
      samples.BYTES_PER_ELEMENT,
      width,
      height,
      keptLevels,
      least,
      most,
      shift,
      offset,
    );
    const restored = samples.subarray(
      0,
      Math.ceil(width / 2 ** keptLevels) * Math.ceil(height / 2 ** keptLevels),
    );
    this.#rescale(header, restored);
    return restored;
  }

  #unpack(header: BandHeader, body: Uint8Array, samples: SampleArray): void {
    const { shift, lowBits, base, depth } = header;
    const offset = base * 2 ** shift + lowBits - biasOf(this.#type);
    if (depth === 0) {
      samples.fill(offset);
    } else {
      const largest = this.#space.kernel.unpackSamples(
        body.byteOffset,
        depth,
        samples.byteOffset,
        samples.BYTES_PER_ELEMENT,
        samples.length,
        shift,
        offset,
      );
      if (base + (largest >>> 0) >= 2 ** (this.#type.bitDepth - shift))
        throw this.#damaged('has a sample outside the depth');
    }
    this.#rescale(header, samples);
  }

  #rescale({ scaling, shift }: BandHeader, samples: SampleArray): void {
    if (scaling !== Scaling.none)
      applyScaling(samples, this.#type.bitDepth, biasOf(this.#type), scaling, shift);
  }
}
