import { roundUp } from '../../core/bits/integers.js';
import { wasm } from '../../kernels/generated/ccsds122.js';
import { kernelPool, reserveMemory } from '../../kernels/loader.js';
import { FLOAT_TAPS } from '../../stages/wavelet/float.js';
import type { PlaneKernel } from '../../stages/wavelet/kernel-planes.js';
import { SUBBANDS } from '../../stages/wavelet/plane.js';
import { CODE_OPTIONS, codewordOf, symbolOf, WORD_KINDS } from './code-tables.js';
import { bitShiftOf, type Part4 } from './header.js';

/** See src/kernels/assembly/ccsds122/exports.ts. Numbers named for data are addresses in `memory`. */
export interface Ccsds122Kernel extends PlaneKernel {
  wordTable(which: number): number;
  setBitShift(subband: number, shift: number): void;
  prepareWeights(): void;
  setPlaneWidth(width: number): void;
  layOutSegment(start: number, blocks: number): number;
  measureSamples(samples: number, size: number, count: number, bias: number): number;
  takeBlocks(blockRow: number, column: number, count: number, first: number): void;
  measureDcDepth(blocks: number): number;
  measureAcDepth(blocks: number): number;
  encodeSegment(
    blocks: number,
    dcDepth: number,
    acDepth: number,
    optimumDc: boolean,
    optimumAc: boolean,
    hasAcDepths: boolean,
    lastPlane: number,
    lastStage: number,
    maxBits: number,
    out: number,
  ): number;
  beginInput(start: number, length: number): void;
  inputPosition(): number;
  decodeSegment(
    startByte: number,
    blocks: number,
    dcDepth: number,
    acDepth: number,
    hasAcDepths: boolean,
    lastPlane: number,
    lastStage: number,
  ): number;
  placeBlocks(
    blockRow: number,
    column: number,
    count: number,
    first: number,
    fractionBits: number,
    notes: number,
  ): void;
  rescale(source: number, target: number, bytes: number, shift: number, isSymmetric: boolean): void;
  inverseOfEstimates(
    plane: number,
    integers: number,
    width: number,
    height: number,
    keptLevels: number,
    notes: number,
    scratch: number,
  ): void;
  floatTaps(): number;
  layOutFloats(start: number, width: number, height: number): number;
  transformToFloats: PlaneKernel['transform'];
  inverseFloatWavelet(plane: number, width: number, height: number, keptLevels: number, scale: number): void;
  untransform(plane: number, width: number, height: number, keptLevels: number, scratch: number): void;
  storeRows(
    rows: number,
    stride: number,
    width: number,
    height: number,
    least: number,
    most: number,
    samples: number,
    size: number,
  ): number;
}

export const Outcome = { reachedStop: 0, ranOut: 1, invalid: 2 } as const;

/** Rows of blocks that the wavelet reaches over, on each side: 28 pixels, rounded up. */
export const MARGIN_BLOCK_ROWS = 4;

/** Rows of blocks that one pass of the wavelet finishes, between its margins. */
export function stripBlockRows(width: number): number {
  return Math.max(8, Math.min(32, Math.floor(2 ** 19 / width)));
}

// The layouts of these tables are in src/kernels/assembly/ccsds122/word-tables.ts.

/** Four bits long, with the mark of 128. */
const IMPOSSIBLE_WORD = 128 + 4;

function countOnes(bits: number): number {
  return (bits & 1) + ((bits >> 1) & 1) + ((bits >> 2) & 1) + (bits >> 3);
}

function codewordValue(codeword: string): number {
  return Number.parseInt(`0${codeword}`, 2);
}

function fillEncoderTables(kernel: Ccsds122Kernel): void {
  const codewords = new Uint32Array(kernel.memory.buffer, kernel.wordTable(0), 32 * 512);
  const excessBits = new Int16Array(kernel.memory.buffer, kernel.wordTable(1), 512 * 8);
  for (let index = 0; index < 512; index++) {
    const [kind, mask, bits] = [index < 256 ? 'plain' : 'grandchild', (index >> 4) & 15, index & 15] as const;
    if (bits & ~mask) continue;
    const length = countOnes(mask);
    const word = [3, 2, 1, 0].reduce(
      (sofar, bit) => ((mask >> bit) & 1 ? 2 * sofar + ((bits >> bit) & 1) : sofar),
      0,
    );
    const entries = [0, 1, 2, 3].map((option) => {
      const codeword = codewordOf(kind, length, word, option) ?? '';
      if (option < CODE_OPTIONS[length].length)
        excessBits[8 * index + [0, 1, 3][length - 2] + option] = codeword.length - length;
      return codewordValue(codeword) | (codeword.length << 8) | (0x10000 << length);
    });
    for (let choice = 0; choice < 32; choice++) {
      codewords[512 * choice + index] =
        entries[length < 2 ? 0 : length === 2 ? choice & 1 : (choice >> (2 * length - 5)) & 3];
    }
  }
  const threeBitWords = [0, 1, 2, 3, 4, 5, 6, 7];
  const asPlain = threeBitWords.map((word) =>
    threeBitWords.findIndex((plain) => symbolOf('plain', 3, plain) === symbolOf('tranD', 3, word)),
  );
  new Uint8Array(kernel.memory.buffer, kernel.wordTable(2)).set(asPlain);
}

function fillDecoderTable(kernel: Ccsds122Kernel): void {
  for (let table = 0; table < 80; table++) {
    const [length, option, kind] = [table >> 4, (table >> 2) & 3, WORD_KINDS[table & 3]];
    const entries = new Uint8Array(kernel.memory.buffer, kernel.wordTable(3) + 512 * table, 512);
    entries.fill(IMPOSSIBLE_WORD, 0, 256).fill(4 << 4, 256);
    for (let word = 0; kind && word < 1 << length; word++) {
      const codeword = codewordOf(kind, length, word, option);
      if (codeword === undefined) continue;
      const start = codewordValue(codeword) << (8 - codeword.length);
      const end = start + (256 >> codeword.length);
      entries.fill(codeword.length + countOnes(word), start, end);
      entries.fill(word | (codeword.length << 4), 256 + start, 256 + end);
    }
  }
}

const MAX_KEPT_BYTES = 2 ** 27;

export const kernels = kernelPool<Ccsds122Kernel>(wasm, MAX_KEPT_BYTES, (kernel) => {
  fillEncoderTables(kernel);
  fillDecoderTable(kernel);
});

export function setWeights(kernel: Ccsds122Kernel, format: Part4): void {
  SUBBANDS.forEach((name, subband) => {
    kernel.setBitShift(subband, bitShiftOf(format, name));
  });
  kernel.prepareWeights();
}

/** Gives the float wavelet its taps, and the memory from `start` on for `rows` rows. Returns the end of that. */
export function prepareFloats(
  kernel: Ccsds122Kernel,
  direction: keyof typeof FLOAT_TAPS,
  start: number,
  width: number,
  rows: number,
): number {
  new Float64Array(kernel.memory.buffer, kernel.floatTaps(), 10).set(FLOAT_TAPS[direction].flat());
  // Addresses wrap at 2^32, so the kernel's own sum will not do for a check.
  reserveMemory(kernel, start + 10 * width * rows);
  return roundUp(kernel.layOutFloats(start, roundUp(width, 8), rows) >>> 0, 64);
}
