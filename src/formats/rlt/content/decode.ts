import type { FieldReader } from '../../../core/bits/field-reader.js';
import { biasOf, bytesOf, type SampleArray } from '../../../core/image.js';
import { copyToWindow, placesOfBand, reduceRectangle, type Window } from '../../../core/window.js';
import { SUBBANDS } from '../../../stages/wavelet/plane.js';
import { MAX_UNWRAPPED_DEPTH, reduceSamples } from '../../../stages/wavelet/reduce.js';
import {
  type BandHeader,
  centreOf,
  digestSeed,
  fitsNarrowLanes,
  readBand,
  TileCoder,
} from '../band-header.js';
import { checksum } from '../checksum.js';
import { tooNew } from '../chunks.js';
import { fieldsOf } from '../fields.js';
import type { Layout, TileBox } from '../layout.js';
import { applyScaling, Scaling } from '../scaling.js';
import type { Workspace } from '../workspace.js';

export interface CodedContent {
  layout: Layout;
  box: TileBox;
  space: Workspace;
  /** From the coder byte to the end, within `space.coded`. */
  bytes: Uint8Array;
  digest: number;
  /** `problem` goes on from "the tile". */
  damaged(problem: string): Error;
}

function pickSamples(samples: SampleArray, width: number, reduce: number): SampleArray {
  const words = new Uint32Array(samples.buffer, samples.byteOffset, samples.byteLength / 4);
  const size = words.length / samples.length;
  let count = 0;
  for (let row = 0; row < samples.length; row += width * reduce)
    for (let at = row; at < row + width; at += reduce)
      words.copyWithin(size * count++, size * at, size * (at + 1));
  return samples.subarray(0, count);
}

/** Told each subband's length in bytes, while the kernel still holds its blocks' options. */
export type SubbandObserver = (band: number, subband: number, length: number) => void;

class TileDecoder {
  readonly #layout: Layout;
  readonly #coded: CodedContent;
  readonly #box: TileBox;
  readonly #space: Workspace;
  readonly #observe: SubbandObserver | undefined;
  #hasReference = false;

  constructor(coded: CodedContent, observe?: SubbandObserver) {
    this.#layout = coded.layout;
    this.#coded = coded;
    this.#observe = observe;
    this.#box = coded.box;
    this.#space = coded.space;
  }

  decode(window: Window, target: SampleArray): void {
    const { samples } = this.#space;
    const { width, height, firstBand, bands } = this.#box;
    const { bytes, digest } = this.#coded;
    const fields = fieldsOf(bytes);
    const coder = fields.byte();
    if (coder > TileCoder.bands) throw tooNew(`tile coder ${coder}`);
    if (this.#layout.float) {
      if (coder !== TileCoder.stored) throw this.#damaged('has an impossible mode');
      bytesOf(samples).set(fields.take(samples.byteLength));
    } else if (coder === TileCoder.stored) {
      const { header, body } = readBand(fields, this.#layout, samples.length);
      if (header.transformed) throw this.#damaged('has an impossible mode');
      this.#unpack(header, body, samples);
    }

    const area = width * height;
    const results: SampleArray[] = [];
    for (let band = 0; band < bands; band++) {
      const own = samples.subarray(band * area, (band + 1) * area);
      const isWanted = placesOfBand(window, firstBand + band).length > 0;
      const decoded =
        coder === TileCoder.bands ? this.#decodeBand(fields, band, own, window.reduce, isWanted) : own;
      if (isWanted)
        results[band] =
          decoded === own && window.reduce > 1
            ? this.#layout.float
              ? pickSamples(own, width, window.reduce)
              : reduceSamples(own, width, this.#layout, window.reduce)
            : decoded;
    }
    fields.end();
    if (window.reduce === 1 && checksum(bytesOf(samples), digestSeed(this.#layout)) !== digest) {
      throw this.#damaged('does not decode to the samples that were compressed');
    }
    const place = reduceRectangle(this.#box, window.reduce);
    results.forEach((result, band) => {
      copyToWindow(result, place, firstBand + band, window, target);
    });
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
    const { header, body } = readBand(fields, this.#layout, samples.length);
    const hasReference = this.#hasReference;
    this.#hasReference = header.transformed;
    if (!header.transformed) {
      this.#unpack(header, body, samples);
      return samples;
    }
    // Values too deep for a faithful low-pass band are decoded whole, as is all that they may be predicted from.
    const depth = bands > 1 ? this.#layout.bitDepth : header.depth;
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
    const { width, height, firstBand, bands } = this.#box;
    const narrow = fitsNarrowLanes(header, this.#layout, bands);
    const end = body.byteOffset + body.length;
    let at = body.byteOffset;
    for (let subband = 0; subband < SUBBANDS.length - 3 * keptLevels; subband++) {
      const next = this.#space.kernel.decodeSubband(narrow, subband, width, height, hasReference, at, end);
      if (next === 0) throw this.#damaged(`has invalid codes in subband ${SUBBANDS[subband]}`);
      this.#observe?.(firstBand + band, subband, next - at);
      at = next;
    }
    if (keptLevels === 0 && at !== end) throw this.#damaged('has bytes after its last subband');
  }

  #restore(header: BandHeader, samples: SampleArray, keptLevels: number): SampleArray {
    const { width, height, bands } = this.#box;
    const { shift, lowBits } = header;
    const centre = centreOf(header);
    const least = Math.max(-centre, -(2 ** 31));
    const most = Math.min(2 ** (this.#layout.bitDepth - shift) - 1 - centre, 2 ** 31 - 1);
    const offset = centre * 2 ** shift + lowBits - biasOf(this.#layout);
    const narrow = fitsNarrowLanes(header, this.#layout, bands);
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
    const offset = base * 2 ** shift + lowBits - biasOf(this.#layout);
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
      if (base + (largest >>> 0) >= 2 ** (this.#layout.bitDepth - shift))
        throw this.#damaged('has a sample outside the depth');
    }
    this.#rescale(header, samples);
  }

  #rescale({ scaling, shift }: BandHeader, samples: SampleArray): void {
    if (scaling !== Scaling.none)
      applyScaling(samples, this.#layout.bitDepth, biasOf(this.#layout), scaling, shift);
  }

  #damaged(problem: string): Error {
    return this.#coded.damaged(problem);
  }
}

/** Decodes a tile and checks its digest, and only then copies its part of the window into `target`. */
export function decodeContent(
  coded: CodedContent,
  window: Window,
  target: SampleArray,
  observe?: SubbandObserver,
): void {
  new TileDecoder(coded, observe).decode(window, target);
}
