// Golin and Li, "More Efficient Algorithms and Analyses for Unequal Letter Cost Prefix-Free Coding".
import { bitLength } from '../core/bits/integers.js';
import { rankSymbols, unusedSymbol } from './arguments.js';
import { checkedCode, type IntegerCode, NO_CODEWORD } from './code.js';
import { golomb } from './golomb.js';
import { type Alphabet, type LetterCosts, readAlphabet } from './letters.js';
import { lastPassing } from './search.js';

/**
 * A prefix code over letters of unequal cost. As bits, letter n of a finite alphabet is n in a fixed
 * width, and letter n of an infinite one is n zeros and a one.
 */
export interface UnequalCostCode extends IntegerCode {
  /** The letters of a symbol's codeword, as indices into the alphabet. */
  letters(symbol: number): number[];
  /** C(T): the mean cost of a codeword under the given weights. */
  readonly meanCost: number;
  /** The characteristic root c. No code has a mean cost under the entropy divided by c. */
  readonly root: number;
}

/** A node of the code tree: the ranks `first` to `last` share the letters on the way to it. */
interface TreeNode {
  first: number;
  last: number;
  parent?: TreeNode;
  letter: number;
  cost: number;
  children?: Map<number, TreeNode>;
}

/** The last rank in each bin, after both shifts of figure 6. `tails[k]` is the weight from rank k on. */
function splitIntoBins({ first, last }: TreeNode, tails: Float64Array, alphabet: Alphabet): number[] {
  const width = tails[first] - tails[last + 1];
  const ends: number[] = [];
  for (let start = first, share = 0; start <= last; start = ends[ends.length - 1] + 1) {
    share += 2 ** (-alphabet.root * alphabet.cheapest[ends.length].cost);
    const edge = ends.length === alphabet.size - 1 ? Infinity : share * width;
    // Searching from start + 1 is the left shift: a bin that no midpoint falls in takes the next rank.
    ends.push(lastPassing(start + 1, last, (k) => tails[first] - (tails[k] + tails[k + 1]) / 2 < edge));
  }
  return ends.length === 1 && first < last ? [last - 1, last] : ends;
}

/** The procedure CODE, with a stack of its own because the tree can be as deep as it has leaves. */
function growTree(weights: Float64Array, alphabet: Alphabet): { top: TreeNode; leaves: TreeNode[] } {
  // Summing from the light end keeps small weights from vanishing beside large ones.
  const tails = new Float64Array(weights.length + 1);
  for (let rank = weights.length - 1; rank >= 0; rank--) tails[rank] = tails[rank + 1] + weights[rank];
  const top: TreeNode = { first: 0, last: weights.length - 1, letter: 0, cost: 0 };
  const leaves = new Array<TreeNode>(weights.length);
  const pending = [top];
  for (let parent = pending.pop(); parent; parent = pending.pop()) {
    parent.children = new Map();
    let first = parent.first;
    for (const [bin, last] of splitIntoBins(parent, tails, alphabet).entries()) {
      const { letter, cost } = alphabet.cheapest[bin];
      const child = { first, last, parent, letter, cost: parent.cost + cost };
      parent.children.set(letter, child);
      if (first === last) leaves[first] = child;
      else pending.push(child);
      first = last + 1;
    }
  }
  return { top, leaves };
}

function letterCode({ size }: Alphabet): Pick<IntegerCode, 'encode' | 'decode' | 'length'> {
  if (size === Infinity) return golomb(1);
  const width = bitLength(size - 1);
  return {
    length: () => width,
    encode: (writer, letter) => writer.writeBits(letter, width),
    decode: (reader) => reader.readBits(width),
  };
}

function designCode(
  name: string,
  given: ArrayLike<number>,
  costs: LetterCosts,
  root?: number,
): UnequalCostCode {
  const { symbols, weights, total } = rankSymbols(given);
  const alphabet = readAlphabet(costs, symbols.length, root);
  const { top, leaves } = growTree(weights, alphabet);
  const leafOf = new Map(symbols.map((symbol, rank) => [symbol, leaves[rank]]));
  const inBits = letterCode(alphabet);
  const letters = (symbol: number): number[] => {
    const leaf = leafOf.get(symbol);
    if (!leaf) throw unusedSymbol(name, symbol);
    const path: number[] = [];
    for (let node = leaf; node.parent; node = node.parent) path.push(node.letter);
    return path.reverse();
  };
  const code = checkedCode({
    name,
    min: 0,
    max: given.length - 1,
    length: (symbol) => letters(symbol).reduce((bits, letter) => bits + inBits.length(letter), 0),
    encode(writer, symbol) {
      for (const letter of letters(symbol)) inBits.encode(writer, letter);
    },
    decode(reader) {
      let node: TreeNode | undefined = top;
      while (node?.children) node = node.children.get(inBits.decode(reader));
      return node ? symbols[node.first] : NO_CODEWORD;
    },
  });
  const meanCost = weights.reduceRight((sum, weight, rank) => sum + weight * leaves[rank].cost, 0) / total;
  return { ...code, letters, meanCost, root: alphabet.root };
}

/** A nearly cheapest prefix code for the weights. `root` saves finding c where the caller knows it. */
export function unequalCostCode(
  weights: ArrayLike<number>,
  costs: LetterCosts,
  root?: number,
): UnequalCostCode {
  return designCode('unequal-cost', weights, costs, root);
}

/** A binary code whose words all end in a one: the letters are 1, 01, 001, … (section II, example 2). */
export function oneEndedCode(weights: ArrayLike<number>): UnequalCostCode {
  return designCode('1-ended', weights, (letter) => letter + 1, 1);
}
