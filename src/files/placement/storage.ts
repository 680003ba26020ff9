// How a placement's samples are stored, and the way between those bytes and samples.
import { RiceletError } from '../../core/errors.js';
import type { SampleArray } from '../../core/image.js';
import { flipBit, packRows, reverseBits, swapBytes, swapTriples, unpackRows } from '../samples.js';
import { fromVax, toVax } from '../vax.js';

export interface SampleStorage {
  bigEndian?: boolean;
  /** The top bit is stored inverted, as in the FITS conventions and in PBM. */
  flipped?: boolean;
  /** The stored width if it is not 8, 16 or 32 bits. Each row starts on a byte. */
  packedBits?: number;
  /** Every stored byte has its bits in reverse, as with TIFF's FillOrder 2. */
  lowBitFirst?: boolean;
  /** 32-bit samples take 64 bits each. */
  widened?: boolean;
  /** 32-bit floats are stored as VAX F reals. */
  vax?: boolean;
}

/** Copies the sign of `bits`-bit samples into the bits above. */
function extendSign(samples: SampleArray, bits: number): void {
  for (let at = 0; at < samples.length; at++) samples[at] = (samples[at] << (32 - bits)) >> (32 - bits);
}

/** The upper word of a widened sample, which the lower one implies. */
const upperWord = (lower: number, signed: boolean, flipped = false): number =>
  (signed ? lower >> 31 : 0) ^ (flipped ? 1 << 31 : 0);

/** `bytes` hold runs of `runLength` samples. Unless packed or widened, they are the memory of `samples`. */
export function decodeSamples(
  bytes: Uint8Array,
  runLength: number,
  samples: SampleArray,
  { bigEndian, flipped, packedBits, lowBitFirst, widened, vax }: SampleStorage,
  signed: boolean,
): void {
  if (widened) {
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    const lower = bigEndian ? 4 : 0;
    for (let index = 0; index < samples.length; index++) {
      samples[index] = view.getInt32(8 * index + lower, !bigEndian);
      if (view.getInt32(8 * index + 4 - lower, !bigEndian) === upperWord(samples[index], signed, flipped))
        continue;
      throw new RiceletError(
        'SAMPLE_OUT_OF_RANGE',
        'A sample needs more than 32 bits. Compress the file with a general tool.',
      );
    }
    return;
  }
  if (lowBitFirst) reverseBits(bytes);
  if (vax) fromVax(samples);
  if (packedBits === 24 && bigEndian) swapTriples(bytes);
  if (packedBits) unpackRows(bytes, runLength, packedBits, samples);
  else if (bigEndian) swapBytes(samples);
  if (flipped) flipBit(samples, (packedBits ?? 8 * samples.BYTES_PER_ELEMENT) - 1);
  if (packedBits && signed) extendSign(samples, packedBits);
}

/** The reverse of `decodeSamples`. It scrambles `samples`. */
export function encodeSamples(
  samples: SampleArray,
  runLength: number,
  bytes: Uint8Array,
  { bigEndian, flipped, packedBits, lowBitFirst, widened, vax }: SampleStorage,
  signed: boolean,
): void {
  if (widened) {
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    const lower = bigEndian ? 4 : 0;
    for (let index = 0; index < samples.length; index++) {
      view.setInt32(8 * index + lower, samples[index], !bigEndian);
      view.setInt32(8 * index + 4 - lower, upperWord(samples[index], signed, flipped), !bigEndian);
    }
    return;
  }
  if (vax) toVax(samples);
  if (flipped) flipBit(samples, (packedBits ?? 8 * samples.BYTES_PER_ELEMENT) - 1);
  if (packedBits) packRows(samples, runLength, packedBits, bytes);
  else if (bigEndian) swapBytes(samples);
  if (packedBits === 24 && bigEndian) swapTriples(bytes);
  if (lowBitFirst) reverseBits(bytes);
}
