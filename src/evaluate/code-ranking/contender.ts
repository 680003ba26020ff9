import { eliasDelta } from '../../codes/elias.js';
import type { Subband } from './subband.js';

/** What one code makes of one subband. */
export interface Attempt {
  /** The parameters and tables that a decoder needs first, as numbers from 0 up. Each is sent in δ. */
  header: number[];
  /** Bits for the values, or `Infinity` when one is out of the code's range. */
  valueBits: number;
  /** Bits for block identifiers. */
  identifierBits?: number;
  note?: string;
}

export interface Contender {
  code: string;
  family: string;
  attempt(subband: Subband): Attempt;
}

export function sideBits({ header, identifierBits = 0 }: Attempt): number {
  return header.reduce((bits, field) => bits + eliasDelta.length(field + 1), identifierBits);
}

export function totalBits(attempt: Attempt): number {
  return attempt.valueBits + sideBits(attempt);
}

export function outOfRange(value: number, limit: number): Attempt {
  return { header: [], valueBits: Infinity, note: `cannot hold ${value}; its limit is ${limit}` };
}

const GRID_POINTS = 128;

/** The cheapest attempt for a parameter from `low` to `high`. A wide range is searched on ever finer grids. */
export function bestAttempt(low: number, high: number, attemptWith: (parameter: number) => Attempt): Attempt {
  let best = { parameter: high, attempt: attemptWith(high) };
  for (let [from, to, step] = [low, high, Infinity]; step > 1; ) {
    step = Math.ceil((to - from) / GRID_POINTS);
    for (let parameter = from; parameter < to; parameter += step) {
      const attempt = attemptWith(parameter);
      if (totalBits(attempt) < totalBits(best.attempt)) best = { parameter, attempt };
    }
    [from, to] = [Math.max(low, best.parameter - step), Math.min(high, best.parameter + step)];
  }
  return best.attempt;
}
