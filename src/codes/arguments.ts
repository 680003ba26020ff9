// Checks on what callers hand to the code designers.
import { describeValue, RiceletError } from '../core/errors.js';

/** The most entries in a list of weights, lengths or letters. */
const MAX_SYMBOLS = 2 ** 20;

export function invalidArgument(message: string): RiceletError {
  return new RiceletError('INVALID_ARGUMENT', message);
}

export function requireNumber(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  throw invalidArgument(`${name} must be a number from ${min} to ${max}, but is ${describeValue(value)}.`);
}

/** A copy of an array or typed array of `fewest` to 2^20 entries. */
export function requireList(name: string, list: ArrayLike<number>, fewest = 1): number[] {
  if (typeof list !== 'object' || !Number.isInteger(list?.length)) {
    throw invalidArgument(`${name} must be an array of numbers, not ${describeValue(list)}.`);
  }
  if (list.length >= fewest && list.length <= MAX_SYMBOLS) return Array.from(list);
  throw new RiceletError(
    list.length < fewest ? 'INVALID_ARGUMENT' : 'LIMIT_EXCEEDED',
    `${name} must have ${fewest} to ${MAX_SYMBOLS} entries, not ${list.length}.`,
  );
}

export interface RankedSymbols {
  /** The symbols whose weight is not zero, heaviest first. */
  symbols: number[];
  /** Their weights, all scaled by one power of two so that ties stay exact and sums stay finite. */
  weights: Float64Array;
  total: number;
}

export function rankSymbols(givenWeights: ArrayLike<number>): RankedSymbols {
  const given = requireList('The weights', givenWeights);
  for (const weight of given) requireNumber('A weight', weight, 0, Number.MAX_VALUE);
  const symbols = [...given.keys()].filter((symbol) => given[symbol] > 0).sort((a, b) => given[b] - given[a]);
  if (symbols.length === 0) throw invalidArgument('Every weight is zero. Give at least one symbol a weight.');
  const scale = 2 ** Math.min(1023, Math.floor(Math.log2(given[symbols[0]])));
  const weights = Float64Array.from(symbols, (symbol) => Math.max(given[symbol] / scale, 2 ** -1000));
  return { symbols, weights, total: weights.reduceRight((sum, weight) => sum + weight, 0) };
}

/** The error for a symbol that a designed code leaves out. */
export function unusedSymbol(name: string, symbol: number): RiceletError {
  return new RiceletError(
    'VALUE_OUT_OF_RANGE',
    `Symbol ${symbol} has no codeword in this ${name} code. Design the code with a weight above zero for it.`,
  );
}
