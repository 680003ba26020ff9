// The Golomb-power-of-2 code G_k (Kiely, section I): ⌊δ/2^k⌋ zeros, a one, and the k low bits of δ.
import type { BitReader } from '../core/bits/bit-reader.js';
import type { BitWriter } from '../core/bits/bit-writer.js';
import { requireInteger } from '../core/errors.js';

/** The code option that sends each value in its plain N bits. Every other option is a k. */
export const UNCODED = -1;

export function gpo2Length(value: number, k: number): number {
  return Math.floor(value / 2 ** k) + 1 + k;
}

export function writeGpo2(writer: BitWriter, value: number, k: number): void {
  requireInteger('k', k, 0, 32);
  requireInteger('A GPO2 value', value, 0, Number.MAX_SAFE_INTEGER, 'VALUE_OUT_OF_RANGE');
  writer.writeUnary(Math.floor(value / 2 ** k));
  writer.writeBits(value % 2 ** k, k);
}

export function readGpo2(reader: BitReader, k: number): number {
  requireInteger('k', k, 0, 32);
  const value = reader.readUnary() * 2 ** k + reader.readBits(k);
  return requireInteger('A GPO2 value', value, 0, Number.MAX_SAFE_INTEGER, 'VALUE_OUT_OF_RANGE');
}

/** Bits for a block of `depth`-bit values under a code option, without the option's identifier. */
export function blockLength(block: ArrayLike<number>, option: number, depth: number): number {
  if (option === UNCODED) return block.length * depth;
  let bits = block.length * (option + 1);
  for (let index = 0; index < block.length; index++) bits += block[index] >>> option;
  return bits;
}
