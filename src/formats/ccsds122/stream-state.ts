// The parameters in force as a stream goes by, and the checks that need only its headers.

import { RiceletError, requireInteger } from '../../core/errors.js';
import { MAX_DIMENSION } from '../../core/image.js';
import { checkHeldSamples, checkStreamedSamples, type LimitOptions } from '../../core/limits.js';
import { forAudience, option } from '../../core/wording.js';
import {
  damagedStream,
  MAX_SEGMENT_BLOCKS,
  MAX_WIDTH,
  MIN_SIDE,
  maxBitDepth,
  type Part2,
  type Part4,
  type SegmentHeader,
} from './header.js';
import { type Ccsds122Assumptions, part2From, part4From } from './options.js';

/** Padding can make an image up to (24/17)² times as large, so a block proves at least this many samples. */
const MIN_SAMPLES_PER_BLOCK = 32;
/** Blocks without even one bit each that a stream may claim, unless the caller has set a limit. */
export const MAX_EMPTY_BLOCKS = 2 ** 14;

export interface SegmentParameters {
  limits: Part2;
  blocks: number;
  format: Part4;
}

export class StreamState {
  readonly #assumed: Ccsds122Assumptions;
  readonly #sizeLimit: LimitOptions;
  #limits: Part2;
  #segmentBlocks: number | undefined;
  #format: Part4 | undefined;
  /** Of the current image; 0 between images. */
  #segments = 0;
  #blocks = 0;
  #emptyBlocks = 0;

  constructor(assumed: Ccsds122Assumptions, sizeLimit: LimitOptions) {
    const { width, height, bitDepth, signed = false, segmentBlocks } = assumed;
    this.#assumed = assumed;
    this.#sizeLimit = sizeLimit;
    this.#limits = part2From(assumed);
    if (height !== undefined) requireInteger('height', height, MIN_SIDE, MAX_DIMENSION);
    if (segmentBlocks !== undefined)
      this.#segmentBlocks = requireInteger('segmentBlocks', segmentBlocks, 1, MAX_SEGMENT_BLOCKS);
    if (width !== undefined && bitDepth !== undefined) {
      this.#format = part4From(assumed, {
        width: requireInteger('width', width, MIN_SIDE, MAX_WIDTH),
        bitDepth,
        signed,
      });
      requireInteger('bitDepth', bitDepth, 1, maxBitDepth(this.#format));
    }
  }

  /** Checks that a header can come next, and gives the parameters of its segment. */
  enter(header: SegmentHeader, offset: number): SegmentParameters {
    const damaged = (problem: string): Error => damagedStream(`the segment at byte ${offset} ${problem}`);
    if (header.startImage !== (this.#segments === 0) || header.segmentCount !== this.#segments % 256)
      throw damaged('is not the one that should come next');
    if (header.part4 && this.#segments > 0 && JSON.stringify(header.part4) !== JSON.stringify(this.#format))
      throw damaged('changes Part 4 within an image');
    this.#limits = header.part2 ?? this.#limits;
    this.#segmentBlocks = header.part3?.segmentBlocks ?? this.#segmentBlocks;
    this.#format = header.part4 ?? this.#format;
    const format = this.#format;
    if (!format || this.#segmentBlocks === undefined) throw this.#missingParameters();
    if (format.width < MIN_SIDE || format.bitDepth > maxBitDepth(format))
      throw damaged('has a width or depth that the standard rules out');

    const across = Math.ceil(format.width / 8);
    const { height } = this.#assumed;
    const sizedByHeight = header.endImage && !header.part3 && height !== undefined;
    const blocks = sizedByHeight ? across * Math.ceil(height / 8) - this.#blocks : this.#segmentBlocks;
    if (blocks < 1 || blocks > this.#segmentBlocks)
      throw damaged(`does not end an image of the given height, ${height}`);
    this.#blocks += blocks;
    if (header.endImage && this.#blocks % across !== 0) {
      throw header.part3 ? damaged('ends the image within a row of blocks') : this.#unknownLastSegment();
    }
    if (header.endImage && (8 * this.#blocks) / across - header.padRows < MIN_SIDE)
      throw damaged('ends an image of under 17 rows');
    this.#checkSize(format, blocks);
    this.#segments = header.endImage ? 0 : this.#segments + 1;
    if (header.endImage) this.#blocks = 0;
    return { limits: this.#limits, blocks, format };
  }

  #checkSize(format: Part4, blocks: number): void {
    checkHeldSamples(
      'The image',
      Math.max(format.width * MIN_SIDE, blocks * MIN_SAMPLES_PER_BLOCK),
      this.#sizeLimit,
    );
    checkStreamedSamples('The image', this.#blocks * MIN_SAMPLES_PER_BLOCK, this.#sizeLimit);
    // A few bytes can claim a million blocks. That is valid, but far more likely a damaged size.
    this.#emptyBlocks += Math.max(0, blocks - 8 * this.#limits.segByteLimit);
    if (this.#emptyBlocks > MAX_EMPTY_BLOCKS && this.#sizeLimit.maxSamples === undefined) {
      throw new RiceletError(
        'LIMIT_EXCEEDED',
        `The stream claims segments of ${blocks} blocks in ${this.#limits.segByteLimit} bytes, under a bit for each. If that is right, allow it with ${option('maxSamples')}.`,
      );
    }
  }

  #missingParameters(): RiceletError {
    const missing = [
      ...(this.#format || this.#assumed.width !== undefined ? [] : [`ImageWidth (${option('width')})`]),
      ...(this.#format || this.#assumed.bitDepth !== undefined
        ? []
        : [`PixelBitDepth (${option('bitDepth')})`]),
      ...(this.#segmentBlocks === undefined
        ? [`S, the blocks in a segment (${option('segmentBlocks')})`]
        : []),
    ];
    return new RiceletError(
      'MISSING_PARAMETERS',
      `The CCSDS 122 stream omits header parts. Give ${missing.join(', ')}, and any other parameter that is not at its default${forAudience('', ', in the option ccsds122')}.`,
    );
  }

  #unknownLastSegment(): RiceletError {
    return new RiceletError(
      'MISSING_PARAMETERS',
      `The CCSDS 122 stream's last segment omits Part 3, and at the size before it would not end a row of blocks. Check the width and segment size, or give the image's height (${option('height')}).`,
    );
  }
}
