// Gathers blocks into segments, and frames each with its header, limits and fill.
import { roundUp } from '../../core/bits/integers.js';
import { RiceletError } from '../../core/errors.js';
import { reserveMemory } from '../../kernels/loader.js';
import { conventionsOf, paddedLength, stopsShort, withFamiliesSwapped } from './dialects.js';
import { headerBytes, headerLength, MAX_HEADER_BYTES, type Part2, type SegmentHeader } from './header.js';
import type { Ccsds122Kernel } from './kernel.js';
import type { EncodingPlan } from './options.js';

/** More than a block can need in one bit plane, or for its DC coefficient and bit depth. */
const MAX_BLOCK_BYTES_PER_PLANE = 32;
const MAX_BLOCK_BYTES_BEFORE_PLANES = 160;

export class SegmentWriter {
  /** Whether any limit has left out any bit so far. */
  lossy = false;
  readonly #kernel: Ccsds122Kernel;
  readonly #plan: EncodingPlan;
  readonly #output: number;
  /** The shorter last segment of the image before has left its own size and limit in force. */
  readonly #mustReset: boolean;
  #blocksLeft: number;
  #blocks = 0;
  #segments = 0;

  /** It takes the kernel's memory from `start` on. `follows` says that another image comes before this one. */
  constructor(kernel: Ccsds122Kernel, plan: EncodingPlan, start: number, follows: boolean) {
    this.#kernel = kernel;
    this.#plan = plan;
    this.#blocksLeft = Math.ceil(plan.part4.width / 8) * Math.ceil(plan.height / 8);
    this.#mustReset = follows && this.#blocksLeft % plan.part3.segmentBlocks !== 0;
    this.#output = (kernel.layOutSegment(start, plan.part3.segmentBlocks) >>> 0) + 2 * MAX_HEADER_BYTES;
    reserveMemory(kernel, this.#output);
  }

  /** Yields the segments that this row of blocks completes, as views of the kernel's memory. */
  *addBlockRow(address: number): Generator<Uint8Array> {
    const across = Math.ceil(this.#plan.part4.width / 8);
    const { segmentBlocks } = this.#plan.part3;
    for (let column = 0; column < across; ) {
      const count = Math.min(across - column, segmentBlocks - this.#blocks);
      this.#kernel.takeBlocks(address, column, count, this.#blocks);
      column += count;
      this.#blocks += count;
      this.#blocksLeft -= count;
      if (this.#blocks === segmentBlocks || this.#blocksLeft === 0) yield this.#encode();
    }
  }

  /** A shorter last segment has to give its size, and its share of the rate. */
  #header(): { header: SegmentHeader; limits: Part2 } {
    const { part2, part3, part4, nominalBlocks, dialect, headers, height, byteLimitFor } = this.#plan;
    const blocks = this.#blocks;
    const full = headers === 'every' || (headers === 'first' && this.#segments === 0);
    const resets = this.#mustReset && this.#segments === 0;
    const share = Math.max(
      byteLimitFor?.(blocks) ?? part2.segByteLimit,
      roundUp(MAX_HEADER_BYTES + blocks, part4.wordLength / 8),
    );
    const limits = share < part2.segByteLimit ? { ...part2, segByteLimit: share } : part2;
    const header = {
      startImage: this.#segments === 0,
      endImage: this.#blocksLeft === 0,
      segmentCount: this.#segments % 256,
      bitDepthDc: this.#kernel.measureDcDepth(blocks),
      bitDepthAc: this.#kernel.measureAcDepth(blocks),
      padRows: -height & 7,
      part2: full || limits !== part2 || (resets && byteLimitFor) ? limits : undefined,
      part3: full || resets || blocks < nominalBlocks ? { ...part3, segmentBlocks: blocks } : undefined,
      part4: full ? (dialect === 'ter' ? withFamiliesSwapped(part4) : part4) : undefined,
    };
    return { header, limits };
  }

  #encode(): Uint8Array {
    const kernel = this.#kernel;
    const { part3, part4, dialect, byteLimitFor } = this.#plan;
    const { header, limits } = this.#header();
    const { bitDepthDc, bitDepthAc } = header;
    const conventions = conventionsOf(dialect, header, limits, part4);
    const blocks = this.#blocks;
    const start = this.#output - headerLength(header);
    const room = limits.segByteLimit - headerLength(header);
    const planes = Math.min(
      blocks * bitDepthAc * MAX_BLOCK_BYTES_PER_PLANE,
      room + blocks * MAX_BLOCK_BYTES_PER_PLANE,
    );
    reserveMemory(
      kernel,
      this.#output +
        Math.max(blocks * MAX_BLOCK_BYTES_BEFORE_PLANES + planes, limits.useFill ? room : 0) +
        64,
    );

    const bits = kernel.encodeSegment(
      blocks,
      bitDepthDc,
      bitDepthAc,
      part3.optDcSelect,
      part3.optAcSelect,
      conventions.hasAcDepths,
      conventions.lastPlane,
      conventions.lastStage,
      8 * room,
      this.#output,
    );
    const isCut = bits >>> 0 > 8 * room;
    if (isCut && !byteLimitFor) {
      throw new RiceletError(
        'CANNOT_HOLD',
        'A segment would pass the 128 MiB that CCSDS 122 allows, and lose bits. Use fewer blocks a segment.',
      );
    }
    this.lossy ||= isCut || stopsShort(conventions, bitDepthAc);
    const used = headerLength(header) + Math.ceil((bits >>> 0) / 8);
    const length = paddedLength(used, conventions, limits, part4);
    const segment = new Uint8Array(kernel.memory.buffer, start, length).fill(0, used);
    segment.set(headerBytes(header));
    this.#segments++;
    this.#blocks = 0;
    return segment;
  }
}
