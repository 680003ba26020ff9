import type { BitReader } from '../core/bits/bit-reader.js';
import type { BitWriter } from '../core/bits/bit-writer.js';
import { RiceletError, requireInteger } from '../core/errors.js';

/** A prefix code for the whole numbers from `min` to `max`. */
export interface IntegerCode {
  readonly name: string;
  readonly min: number;
  readonly max: number;
  /** Appends the value's codeword. A value that has none is refused before any bit is written. */
  encode(writer: BitWriter, value: number): void;
  /** Reads one codeword. */
  decode(reader: BitReader): number;
  /** The number of bits that `encode` writes. */
  length(value: number): number;
}

export const MAX_VALUE = Number.MAX_SAFE_INTEGER;
/** The longest unary part of a codeword, so that one value cannot fill the memory. */
export const MAX_RUN = 2 ** 24;

/** What a decoder returns to `checkedCode` when the bits are no codeword. */
export const NO_CODEWORD = Number.NaN;

/** Adds the checks that every code shares to three functions that trust their input. */
export function checkedCode({ name, min, max, encode, decode, length }: IntegerCode): IntegerCode {
  const subject = `A value for ${name}`;
  const check = (value: number): number => requireInteger(subject, value, min, max, 'VALUE_OUT_OF_RANGE');
  return {
    name,
    min,
    max,
    encode: (writer, value) => encode(writer, check(value)),
    length: (value) => length(check(value)),
    decode(reader) {
      const start = reader.position;
      const value = decode(reader);
      if (value >= min && value <= max) return value;
      throw new RiceletError(
        'CORRUPT',
        `The bits from position ${start} are no codeword of ${name} for a value from ${min} to ${max}. ` +
          'Check that the data was written with this code and these parameters.',
      );
    },
  };
}
