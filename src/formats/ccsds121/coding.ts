// What an encoder and a decoder of CCSDS 121.0-B-2 must agree on (5.2.2.2). No stream records any of it.
import { requireChoice, requireInteger, requireSwitch } from '../../core/errors.js';
import { option } from '../../core/wording.js';

export const BLOCK_SIZES = [8, 16, 32, 64] as const;
export const MAX_REFERENCE_INTERVAL = 4096;
export const RULES = ['exhaustive', 'simple'] as const;
export type Rule = (typeof RULES)[number];

export interface Ccsds121Parameters {
  /** J: 8, 16, 32 or 64 samples. Default 16. */
  blockSize?: number;
  /** r: blocks from one reference sample to the next, 1 to 4096. Default 128. */
  referenceInterval?: number;
  /** The restricted set of code options, which differs from the basic set up to 4 bits. */
  restricted?: boolean;
  /** Each reference interval ends on a whole byte. */
  padInterval?: boolean;
  /** False codes the samples as they are, without the unit-delay predictor. Default true. */
  preprocess?: boolean;
}

export interface Coding extends Required<Ccsds121Parameters> {
  bitDepth: number;
  signed: boolean;
}

/** Checks them, and fills in the defaults. */
export function resolveParameters(given: Ccsds121Parameters): Required<Ccsds121Parameters> {
  const { blockSize = 16, referenceInterval = 128 } = given;
  return {
    blockSize: requireChoice<number>(option('blockSize'), blockSize, BLOCK_SIZES),
    referenceInterval: requireInteger(
      option('referenceInterval'),
      referenceInterval,
      1,
      MAX_REFERENCE_INTERVAL,
    ),
    restricted: requireSwitch(option('restricted'), given.restricted ?? false),
    padInterval: requireSwitch(option('padInterval'), given.padInterval ?? false),
    preprocess: requireSwitch(option('preprocess'), given.preprocess ?? true),
  };
}

export function codingOf(given: Ccsds121Parameters & { bitDepth?: number; signed?: boolean }): Coding {
  return {
    bitDepth: requireInteger(option('bitDepth'), given.bitDepth, 1, 32),
    signed: requireSwitch(option('signed'), given.signed ?? false),
    ...resolveParameters(given),
  };
}

/** Table 5-1. The two low-entropy options take one bit more. */
export function identifierBits({ bitDepth, restricted }: Coding): number {
  return Math.max(restricted ? 1 : 3, 32 - Math.clz32(bitDepth - 1));
}
