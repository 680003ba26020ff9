import type { FieldReader } from '../../core/bits/field-reader.js';
import { biasOf, bytesOf, type SampleArray } from '../../core/image.js';
import { copyToWindow, placesOfBand, reduceRectangle, type Window } from '../../core/window.js';
import { SUBBANDS } from '../../stages/wavelet/plane.js';
import { MAX_UNWRAPPED_DEPTH, reduceSamples } from '../../stages/wavelet/reduce.js';
import {
  type BandHeader,
  centreOf,
  digestSeed,
  fitsNarrowLanes,
  readBand,
  TileCoder,
} from './band-header.js';
import { checksum } from './checksum.js';
import { type ChunkPlace, openChunk, tooNew } from './chunks.js';
import { corrupt, fieldsOf } from './fields.js';
import { type Layout, readLayout, sameLayout, type TileBox, tileBox } from './layout.js';
import { applyScaling, Scaling } from './scaling.js';
import { prepareWorkspace, type Workspace } from './workspace.js';

/** A tile's chunk as it was read, not yet checked. */
export interface CodedTile {
  tile: number;
  place: ChunkPlace;
  chunk: Uint8Array;
}

/** Told each subband's length in bytes, while the kernel still holds its blocks' options. */
export type SubbandObserver = (band: number, subband: number, length: number) => void;

class TileDecoder {
  readonly #layout: Layout;
  readonly #coded: CodedTile;
  readonly #box: TileBox;
  readonly #space: Workspace;
  readonly #observe: SubbandObserver | undefined;
  #hasReference = false;

  constructor(layout: Layout, coded: CodedTile, observe?: SubbandObserver) {
    this.#layout = layout;
    this.#coded = coded;
    this.#observe = observe;
    this.#box = tileBox(layout, coded.tile);
    this.#space = prepareWorkspace(layout, this.#box, coded.chunk.length);
    this.#space.coded.set(coded.chunk);
  }

  decode(window: Window, target: SampleArray): void {
    const { samples, coded } = this.#space;
    const { width, height, firstBand, bands } = this.#box;
    const fields = fieldsOf(openChunk(coded, this.#coded.place));
    if (!sameLayout(readLayout(fields), this.#layout) || fields.varint('tile number') !== this.#coded.tile) {
      throw this.#damaged('is out of place');
    }
    const digest = fields.word();
    const coder = fields.byte();
    if (coder > TileCoder.bands) throw tooNew(`tile coder ${coder}`);
    if (coder === TileCoder.stored) {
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
            ? reduceSamples(own, width, this.#layout, window.reduce)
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
    return corrupt(`the tile at byte ${this.#coded.place.offset} ${problem}`);
  }
}

/** Checks and decodes a tile, and only then copies its part of the window into `target`. */
export function decodeTile(
  layout: Layout,
  coded: CodedTile,
  window: Window,
  target: SampleArray,
  observe?: SubbandObserver,
): void {
  new TileDecoder(layout, coded, observe).decode(window, target);
}
