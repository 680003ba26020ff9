// The hybrid coder's 16 low-entropy codes (table 5-16 and annex B, with corrigendum 3).
import { trees } from '../../kernels/generated/trees.js';
import { listOf } from './lists.js';

/** T_i. */
export const THRESHOLDS = [
  303336, 225404, 166979, 128672, 95597, 69670, 50678, 34898, 23331, 14935, 9282, 5510, 3195, 1928, 1112, 408,
];
/** L_i + 1: the input symbols are 0 to L_i, and this is the escape symbol's place after them. */
export const ESCAPES = [13, 11, 9, 7, 7, 5, 5, 5, 3, 3, 3, 3, 3, 3, 3, 1];
export const CODES = 16;
const FORKS = 435;

export interface LowEntropyTables {
  /**
   * Four words for each prefix and input codeword: 16 × its parent + its last symbol, its first child or 0,
   * its word, and that word's length. Node i is the empty prefix of code i.
   */
  nodes: Int32Array;
  /**
   * Trees for reading words from their end: for each value of eight bits, the next fork or ~node.
   * Fork i starts code i's codewords, and fork 16 + i its flush words.
   */
  forks: Int16Array;
}

interface Tree {
  code: number;
  length: number;
  children: Tree[];
}

/** See kernels/data/trees.ts. */
function parseTrees(): Tree[] {
  const letters = trees();
  let next = 0;
  function parse(code: number): Tree {
    const letter = letters[next++];
    const children = letter & 32 ? [] : listOf(ESCAPES[code] + 1, () => parse(code));
    return { code, length: letter & 31, children };
  }
  return listOf(CODES, parse);
}

function buildTables(): LowEntropyTables {
  const queue = parseTrees();
  const nodes: number[] = [];
  const tables = listOf(2 * CODES, (): number[] => []);
  // Breadth first, which is also the annex's order among words of one length.
  for (let node = 0; node < queue.length; node++) {
    const { length, children, code } = queue[node];
    tables[children.length > 0 ? CODES + code : code].push(node);
    nodes[4 * node + 3] = length;
    children.forEach((child, symbol) => {
      nodes[4 * node + 1] ??= queue.length;
      nodes[4 * (queue.push(child) - 1)] = 16 * node + symbol;
    });
  }
  const forks = new Int16Array(256 * FORKS);
  let forkCount = tables.length;
  tables.forEach((table, root) => {
    // The canonical word, at the top of 24 bits.
    let share = 0;
    for (const node of table.sort((a, b) => queue[a].length - queue[b].length)) {
      let { length } = queue[node];
      let word = 0;
      for (let place = 0; place < length; place++) word |= ((share >> (23 - place)) & 1) << place;
      nodes[4 * node + 2] = word;
      share += 1 << (24 - length);
      let fork = root;
      for (; length > 8; length -= 8, word >>= 8) fork = forks[256 * fork + (word & 255)] ||= forkCount++;
      for (; word < 256; word += 1 << length) forks[256 * fork + word] = ~node;
    }
  });
  return { nodes: Int32Array.from(nodes), forks };
}

let tables: LowEntropyTables | undefined;

export function lowEntropyTables(): LowEntropyTables {
  tables ??= buildTables();
  return tables;
}
