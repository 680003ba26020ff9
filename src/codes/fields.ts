// The pieces that codewords are made of.
import type { BitReader } from '../core/bits/bit-reader.js';
import type { BitWriter } from '../core/bits/bit-writer.js';
import { bitLength } from '../core/bits/integers.js';
import { NO_CODEWORD } from './code.js';

/** Looked up, because `2 ** n` is slow enough to dominate the length of a Golomb codeword. */
const POWERS_OF_TWO = Float64Array.from({ length: 54 }, (_, n) => 2 ** n);

export function floorLog2(value: number): number {
  return bitLength(value) - 1;
}

/** Elias's β̂: a positive value without its leading one. */
export function writeTail(writer: BitWriter, value: number): void {
  const count = floorLog2(value);
  writer.writeBits(value - 2 ** count, count);
}

/** The value whose β̂ is the next `count` bits. */
export function readTail(reader: BitReader, count: number): number {
  return count <= 52 ? 2 ** count + reader.readBits(count) : NO_CODEWORD;
}

export function writeOnes(writer: BitWriter, count: number): void {
  for (let left = count; left > 0; left -= 32) {
    const taken = Math.min(left, 32);
    writer.writeBits(2 ** taken - 1, taken);
  }
}

/** Counts ones up to a zero, which it consumes, or until it has seen `limit` of them. */
export function readOnes(reader: BitReader, limit: number): number {
  let ones = 0;
  while (ones < limit && reader.readBit() === 1) ones++;
  return ones;
}

/** The complete binary code for `size` values gives this many of them ⌊log size⌋ bits, the rest one more. */
export function shortWords(size: number): number {
  return POWERS_OF_TWO[bitLength(size)] - size;
}

export function completeLength(value: number, size: number): number {
  return floorLog2(size) + (value < shortWords(size) ? 0 : 1);
}

export function writeComplete(writer: BitWriter, value: number, size: number): void {
  const short = shortWords(size);
  writer.writeBits(value < short ? value : value + short, completeLength(value, size));
}

export function readComplete(reader: BitReader, size: number): number {
  const short = shortWords(size);
  const head = reader.readBits(floorLog2(size));
  return head < short ? head : 2 * head + reader.readBit() - short;
}
