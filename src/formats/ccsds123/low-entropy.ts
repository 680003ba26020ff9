// The hybrid coder's 16 low-entropy codes (table 5-16 and annex B, with corrigendum 3).

/** T_i. */
export const THRESHOLDS = [
  303336, 225404, 166979, 128672, 95597, 69670, 50678, 34898, 23331, 14935, 9282, 5510, 3195, 1928, 1112, 408,
];
/** L_i + 1: the input symbols are 0 to L_i, and this is the escape symbol's place after them. */
export const ESCAPES = [13, 11, 9, 7, 7, 5, 5, 5, 3, 3, 3, 3, 3, 3, 3, 1];
export const CODES = 16;
const MOST_FORKS = 1024;

/**
 * Each code's tree of input symbols, depth first. A capital is a prefix, and its subtrees follow it. A small
 * letter is a whole input codeword. The letter's place in the alphabet is the length of the flush word or
 * output codeword. That is enough, since the annex's words are canonical Huffman codes written backwards.
 */
const TREES = [
  'ABeEhhhiiiijjkkllkFhhhiiiijjkkllkffffgghhiihcccCffffFiiijjjjkkllmmlgghhiiiihddEggghhhhiijjkkjEggghhhhiijjkkjeeffe',
  'ACEggghhiijjkkkeeFhhhiiiijkllkFhhhiiijkkllkffggiihCeeeFhhhiijjkklllfGiiijjjkllmmlGiiijjkkllmmmhhiiiCeeeFhhhiijjkklllfGiiijjkkllmmmghhiiiccddeefGiiijjjjklmmlf',
  'AbCdEggghhiikkkEggghhiikkkFghhiijjlllFhhhiijjlllgghiiCEfgghhiikkkEggghhiikkkeFhhhiijjlllFhhhiijjlllgghiiccEfgghhiikkkEggghhiikkkfff',
  'ACDeGghhiikklGghhiikklggiiiddeegghbCdFfHhiijjllmghhjjkFfHhiijjllmghhjjkGghhiikklfhhhDeGghhiikklGghhiikklggiiiEeGghhiikklfggiijeGghhiikklf',
  'ABDdFfggiillleggijjDFfggiilllFghhjjlmmGghhjjlmmhhjjkEeGghhjjlmmGghhjjmmmhhjkkFghhijllmGghhjjlmmhhibbddggh',
  'AabCCEeGHijjmmniillnGhiillnijkFGHijjmmoiillnhhkkmFGhiillnhhkkmhijEFFHijjmmoiillnhhkkmGhiillnGhiillnjjkEFGhiillnhhkkmGhiillngjjlgHijjmmnieeg',
  'BBCDcFGfhhllnggkkmFGfhhllnggklmiikFFeggkkmffjkmdhhjcEdGfhhllnfjjlggiDcFGfhhllnggklmeiikDEdGHgiimmohhllnfjjleeiikHgiimmogi',
  'ABaEEdHgiiooqHgijooqllnffllnEdfHgiioopllniikDEEdHgiioopHgijooqllnffllnGfhIikkpqrnnpfkkmcIikkpqrij',
  'BCCCDDEEEEcfIIgjjojjolffkHHfiioiinHfiiokeHHfiiniinkeekGehhmHehhnjdGGehhnJhkkphmjddjFdggmdiFFdgglIgjjoglFGdggmJgjjpgli',
  'CCCCDDDDDEEbIfjjqflHIfjjqjjpflHHHfjjqijpijpHfjjqleHHfjjpijpleHHHfjjpijpijpleelGeiioekGGeiiohioHeiipkGGGeiiohiohhoGHeiiphiokdGGHeiiohiohiokddj',
  'CCCCCCDDDaIIIfjkrjkrjjrIfjkrmIIIIfjkrjkrjjrjjrIIfjkrjkrmeIIfjkrjkrmeIIIfjkrjkrjjrmeHIIIfjkrjkrjjrjjqmeemHejjqemHHejjqijqelHHHejjqijqijqel',
  'DDDDDDDDDDDDDDDEafgofgofJglltofJglltofJJJglltlltlltoffoffoffoffoJfkktfnJJfkktkktfnJJfkktkktfnIJJfkktkktkksfnIIJJfkktkktkkskksfnIIIJJJfkltkktkktkkskkskksJfkktneJJfkktkktn',
  'DDDDDEEEEEEEEEEEEEEEEEEEEEFaghqggpggpggpggpggpggpggpggpggpggpggpggpggpggoggoIglmtgoIIglmtlmtgofgofgofgofgofgofJglmtofIJglmulmtofIIIglmulmtlmtoffo',
  'EEEEEEEEEEEEEEEEEEFFFFFFFFFFFFFFFFFFFFFFFFFFFGahiqhhphhphhphhphhphhphhphhphhphhphhphhphhphhphhphhphhphhpghpghpghpghpghpghpghpghpghpghoghoghoghoghoghoghoghoghoggoggoggoggoggoggoggoggoHHgllrllrgo',
  'FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFGGGGGGGGGGGGGGGGGGGGGGGGGGGGGGGGGGGGGGGGGGaijqiiqiiqiiqiiqiiqiiqiiqiiqiiqiiqiiqiiqiiqiiqiiqiiqiiqiiqiiqhiqhiqhiqhiqhiqhiqhiqhiqhiqhiqhiqhiqhiqhiqhiqhiqhiqhiqhiqhiqhiqhiqhiphiphiphiphiphiphiphiphiphiphiphiphiphiphiphiphiphiphiphiphiphiphhphhphhphhphhphhphhphhphhphhphhphhphhphhphhphhphhphhphhphhphhp',
  `${'H'.repeat(256)}a${'i'.repeat(256)}`,
];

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
  length: number;
  children: Tree[];
}

function parseTree(letters: Iterator<string>, symbols: number): Tree {
  const letter = letters.next().value.charCodeAt(0);
  const children = Array.from({ length: letter & 32 ? 0 : symbols }, () => parseTree(letters, symbols));
  return { length: letter & 31, children };
}

function buildTables(): LowEntropyTables {
  const queue = TREES.map((text, code) => ({
    ...parseTree(text[Symbol.iterator](), ESCAPES[code] + 1),
    code,
    link: 0,
  }));
  const nodes: number[] = [];
  const tables = Array.from({ length: 2 * CODES }, (): number[] => []);
  // Breadth first, which is also the annex's order among words of one length.
  for (const [node, { length, children, code, link }] of queue.entries()) {
    const isPrefix = children.length > 0;
    nodes.push(link, isPrefix ? queue.length : 0, 0, length);
    tables[isPrefix ? CODES + code : code].push(node);
    queue.push(...children.map((child, symbol) => ({ ...child, code, link: 16 * node + symbol })));
  }
  const forks = new Int16Array(256 * MOST_FORKS);
  let forkCount = tables.length;
  tables.forEach((table, root) => {
    let share = 0;
    for (const node of table.sort((a, b) => queue[a].length - queue[b].length)) {
      let { length } = queue[node];
      let word = 0;
      for (let place = 0; place < length; place++) word |= ((share * 2 ** (place + 1)) & 1) << place;
      nodes[4 * node + 2] = word;
      share += 2 ** -length;
      let fork = root;
      for (; length > 8; length -= 8, word >>= 8) fork = forks[256 * fork + (word & 255)] ||= forkCount++;
      for (; word < 256; word += 1 << length) forks[256 * fork + word] = ~node;
    }
  });
  return { nodes: Int32Array.from(nodes), forks: forks.subarray(0, 256 * forkCount) };
}

let tables: LowEntropyTables | undefined;

export function lowEntropyTables(): LowEntropyTables {
  tables ??= buildTables();
  return tables;
}
