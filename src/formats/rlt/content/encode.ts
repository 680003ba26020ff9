import { wordBytes } from '../../../core/bits/bytes.js';
import { bitLength, roundUp } from '../../../core/bits/integers.js';
import { biasOf, bytesOf, checkSampleRange, type SampleArray } from '../../../core/image.js';
import { SELECTION_RULES, type SelectionRule } from '../../../stages/selection.js';
import {
  type BandHeader,
  bandHeaderBytes,
  centreOf,
  digestSeed,
  fitsNarrowLanes,
  MAX_BAND_HEADER_BYTES,
  packedBytes,
  TileCoder,
} from '../band-header.js';
import { checksum } from '../checksum.js';
import type { Layout, TileBox } from '../layout.js';
import type { RltOptions } from '../options.js';
import { findScaling, MAX_SCALED_DEPTH, Scaling } from '../scaling.js';
import { prepareWorkspace, type Workspace } from '../workspace.js';

/** Free bytes on each side of a tile's content, so that it can be framed where it lies. */
export const FRAME_ROOM = 128;

export interface Content {
  digest: number;
  /** From the coder byte on, in the kernel's memory. */
  bytes: Uint8Array;
}

/** Whole rows of an image from `top` on, in every band, band after band. */
export interface Rows {
  top: number;
  samples: SampleArray;
}

class TileEncoder {
  readonly #layout: Layout;
  readonly #box: TileBox;
  readonly #rows: Rows;
  readonly #space: Workspace;
  readonly #bias: number;
  #length = FRAME_ROOM;

  constructor(layout: Layout, box: TileBox, rows: Rows) {
    const { width, height, bands } = box;
    // A band is coded before it is known to be worth it, and a subband twice to try prediction.
    const trialBytes = 7 * roundUp(width, 32) * roundUp(height, 32) + 256;
    const bandBytes = MAX_BAND_HEADER_BYTES + packedBytes(width * height, layout.bitDepth);
    this.#space = prepareWorkspace(layout, box, 3 * FRAME_ROOM + bands * bandBytes + trialBytes);
    this.#layout = layout;
    this.#box = box;
    this.#rows = rows;
    this.#bias = biasOf(layout);
  }

  encode(rule: SelectionRule): Content {
    const { samples, coded } = this.#space;
    this.#gather();
    const digest = checksum(bytesOf(samples), digestSeed(this.#layout));
    if (this.#layout.float) {
      coded[FRAME_ROOM] = TileCoder.stored;
      coded.set(bytesOf(samples), FRAME_ROOM + 1);
      return { digest, bytes: coded.subarray(FRAME_ROOM, FRAME_ROOM + 1 + samples.byteLength) };
    }
    this.#append([TileCoder.bands]);
    const start = this.#length;
    const area = this.#box.width * this.#box.height;
    for (let band = 0, hasReference = false; band < this.#box.bands; band++) {
      hasReference = this.#appendBand(samples.subarray(band * area, (band + 1) * area), rule, hasReference);
    }
    // Many tiny bands can cost more in headers than they save.
    if (this.#length - start > MAX_BAND_HEADER_BYTES + packedBytes(samples.length, this.#layout.bitDepth)) {
      coded[start - 1] = TileCoder.stored;
      this.#length = start;
      this.#appendPacked(samples, this.#describe(samples));
    }
    return { digest, bytes: coded.subarray(FRAME_ROOM, this.#length) };
  }

  #gather(): void {
    const { x, y, width, height, firstBand, bands } = this.#box;
    const { top, samples: source } = this.#rows;
    const stride = this.#layout.width;
    const rowsAtOnce = width === stride ? height : 1;
    for (let band = 0; band < bands; band++) {
      const origin = (firstBand + band) * (source.length / this.#layout.bands) + (y - top) * stride + x;
      for (let row = 0; row < height; row += rowsAtOnce) {
        const start = origin + row * stride;
        this.#space.samples.set(
          source.subarray(start, start + rowsAtOnce * width),
          (band * height + row) * width,
        );
      }
    }
  }

  /** Finds the fewest bits that tell these samples apart, and refuses any outside the image's depth. */
  #describe(samples: SampleArray): BandHeader {
    const { kernel } = this.#space;
    const { bitDepth } = this.#layout;
    const measures = kernel.measureSamples(
      samples.byteOffset,
      samples.BYTES_PER_ELEMENT,
      samples.length,
      this.#bias,
    );
    const [least, most, changedBits] = new Uint32Array(kernel.memory.buffer, measures, 3);
    if (most >= 2 ** bitDepth) checkSampleRange(this.#layout, this.#rows.samples, this.#rows.top);
    const fixedBits = changedBits === 0 ? 0 : bitLength((changedBits & -changedBits) >>> 0) - 1;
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
  #appendBand(samples: SampleArray, rule: SelectionRule, hasReference: boolean): boolean {
    const { kernel, coded } = this.#space;
    const { width, height, bands } = this.#box;
    const header = this.#describe(samples);
    if (header.depth > 0) {
      const narrow = fitsNarrowLanes(header, this.#layout, bands);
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

export function encodeContent(
  layout: Layout,
  box: TileBox,
  rows: Rows,
  { select = 'simple' }: RltOptions,
): Content {
  return new TileEncoder(layout, box, rows).encode(select);
}
