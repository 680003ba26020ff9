// Canonical codewords: shorter words come first, and words of one length count up in symbol order.
import { requireInteger } from '../core/errors.js';
import { invalidArgument, requireList, unusedSymbol } from './arguments.js';
import { checkedCode, type IntegerCode, NO_CODEWORD } from './code.js';
import { lastPassing } from './search.js';

export const MAX_CODEWORD_LENGTH = 2 ** 20;

/** The Kraft inequality, in whole numbers. `counts[n]` is the number of codewords of length n. */
export function fitsKraft(counts: readonly number[], radix = 2): boolean {
  return counts.reduceRight((nodes, count) => Math.ceil(nodes / radix) + count, 0) <= 1;
}

/** The canonical code with `counts[n]` codewords of length n, for the ranks 0, 1, 2, … It keeps no table of words. */
export function rankCode(name: string, counts: readonly number[]): IntegerCode {
  const firstRanks = [0];
  for (const count of counts) firstRanks.push(firstRanks[firstRanks.length - 1] + count);
  const size = firstRanks[counts.length];
  const length = (rank: number): number => lastPassing(0, counts.length - 1, (n) => firstRanks[n] <= rank);
  // A node's place among the nodes of its depth, leaves first, stays small however long the word is.
  return checkedCode({
    name,
    min: 0,
    max: size - 1,
    length,
    encode(writer, rank) {
      const bits = new Array<number>(length(rank));
      for (let depth = bits.length, place = rank - firstRanks[depth]; depth > 0; depth--) {
        bits[depth - 1] = place % 2;
        place = Math.floor(place / 2) + counts[depth - 1];
      }
      for (const bit of bits) writer.writeBit(bit);
    },
    decode(reader) {
      for (let depth = 1, place = 0; place < size - firstRanks[depth]; depth++) {
        place = 2 * place + reader.readBit();
        if (place < counts[depth]) return firstRanks[depth] + place;
        place -= counts[depth];
      }
      return NO_CODEWORD;
    },
  });
}

/** The canonical code in which symbol s has `lengths[s]` bits. A length of 0 leaves the symbol out. */
export function canonicalCode(lengths: ArrayLike<number>): IntegerCode {
  const given = requireList('The lengths', lengths);
  const counts = [0];
  for (const length of given) {
    requireInteger('A codeword length', length, 0, MAX_CODEWORD_LENGTH);
    while (counts.length <= length) counts.push(0);
    if (length > 0) counts[length]++;
  }
  if (counts.length === 1) throw invalidArgument('Every length is zero. Give at least one symbol a length.');
  if (!fitsKraft(counts)) {
    throw invalidArgument('No prefix code has these lengths: their Kraft sum is over 1. Lengthen some.');
  }
  const name = 'canonical';
  const symbols = [...given.keys()].filter((symbol) => given[symbol] > 0).sort((a, b) => given[a] - given[b]);
  const ranks = new Uint32Array(given.length);
  for (const [rank, symbol] of symbols.entries()) ranks[symbol] = rank;
  const byRank = rankCode(name, counts);
  const used = (symbol: number): number => {
    if (given[symbol] === 0) throw unusedSymbol(name, symbol);
    return symbol;
  };
  return checkedCode({
    name,
    min: 0,
    max: given.length - 1,
    length: (symbol) => given[used(symbol)],
    encode: (writer, symbol) => byRank.encode(writer, ranks[used(symbol)]),
    decode: (reader) => symbols[byRank.decode(reader)],
  });
}
