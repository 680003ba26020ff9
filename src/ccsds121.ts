// `ricelet/ccsds121`: CCSDS 121.0-B-2 on plain arrays, for readers and writers of GRIB, HDF and telemetry.
import { concatBytes, requireBytes } from './core/bits/bytes.js';
import { RiceletError, requireChoice, requireInteger } from './core/errors.js';
import { allocateSamples, type IntegerArray, requireSampleArray } from './core/image.js';
import { readFromBytes } from './core/io/reading.js';
import { checkHeldSamples, type LimitOptions } from './core/limits.js';
import { BlockDecoder } from './formats/ccsds121/block-decoder.js';
import { BlockEncoder } from './formats/ccsds121/block-encoder.js';
import { type Ccsds121Parameters, codingOf, RULES, type Rule } from './formats/ccsds121/coding.js';

export { type ErrorCode, RiceletError } from './core/errors.js';

export interface SampleOptions extends Ccsds121Parameters {
  /** n: 1 to 32, the sign bit included. */
  bitDepth: number;
  /** Two's complement. Default false. */
  signed?: boolean;
}

/** Refuses a sample outside the depth. */
export function encode(samples: IntegerArray, options: SampleOptions & { select?: Rule }): Uint8Array {
  const coding = codingOf({ ...options });
  const rule = requireChoice('select', options.select ?? 'exhaustive', RULES);
  requireSampleArray(samples, coding);
  const encoder = new BlockEncoder(coding, rule);
  return concatBytes([...Array.from(encoder.push(samples), (piece) => piece.slice()), encoder.finish()]);
}

/** The first `count` samples, in the smallest type of array that holds them. What follows them is ignored. */
export function decode(
  bytes: Uint8Array | ArrayBuffer,
  count: number,
  options: SampleOptions & LimitOptions,
): IntegerArray {
  const input = requireBytes(bytes);
  const coding = codingOf({ ...options });
  checkHeldSamples('The array', requireInteger('count', count, 0, Number.MAX_SAFE_INTEGER), options);
  const samples = allocateSamples(coding, count);
  const decoder = new BlockDecoder(coding);
  const found = readFromBytes(input, decoder.read(samples));
  decoder.release();
  if (!decoder.fault) return samples as IntegerArray;
  throw new RiceletError(
    decoder.fault,
    `The CCSDS 121 stream ${decoder.fault === 'TRUNCATED' ? 'ends' : 'has an impossible block'} after ${found} of ${count} samples. Check that it is whole, and that the parameters are its own.`,
  );
}
