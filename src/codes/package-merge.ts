// Package-Merge in linear space: Baer, "Source Coding for Campbell's Penalties", section VIII.
//
// Node (symbol, level) stands for the level-th bit of a symbol's codeword. Symbols count from the
// lightest, so at each level the optimal nodeset holds the first few. Widths are kept as numbers of
// items at a level, not as sums of 2^−level, which no float could hold for a deep tree.
import { invalidArgument } from './arguments.js';

/** μ: what the level-th bit of the symbol's codeword adds to the penalty. */
export type NodeWeight = (symbol: number, level: number) => number;

/** A rectangle of figure 2. The symbols before it are in the nodeset at all its levels, those after at none. */
interface Region {
  firstSymbol: number;
  endSymbol: number;
  top: number;
  bottom: number;
  /** The nodes and packages that the solution holds at the top level. */
  topItems: number;
  /** The packages that it holds at the bottom level. */
  bottomPackages: number;
}

/** Packages, lightest first. Each keeps its attributes and forgets its contents. */
class PackageList {
  size = 0;
  readonly weights: Float64Array;
  /** ν, the paper's midct: how many nodes of the middle level the package holds. */
  readonly middleNodes: Uint32Array;
  /** How many nodes and packages of the middle level it holds. With ν this gives the paper's hiwidth. */
  readonly middleItems: Uint32Array;

  constructor(capacity: number) {
    this.weights = new Float64Array(capacity);
    this.middleNodes = new Uint32Array(capacity);
    this.middleItems = new Uint32Array(capacity);
  }

  /** Items 2p and 2p + 1 of a level make package p. */
  pack(item: number, weight: number, middleNodes: number, middleItems: number): void {
    const at = item >> 1;
    const isSecond = (item & 1) === 1;
    this.weights[at] = isSecond ? this.weights[at] + weight : weight;
    this.middleNodes[at] = isSecond ? this.middleNodes[at] + middleNodes : middleNodes;
    this.middleItems[at] = isSecond ? this.middleItems[at] + middleItems : middleItems;
    this.size = (item + 1) >> 1;
  }
}

/** All the memory that the runs need. */
interface Workspace {
  lists: [PackageList, PackageList];
  /** By symbol, for the level in hand. */
  nodeWeights: Float64Array;
}

/**
 * Moves the node weights up one level. The method needs them to rise with symbol and level exactly,
 * which rounding in the penalty may have spoiled.
 */
function weighLevel(region: Region, level: number, weightOf: NodeWeight, nodeWeights: Float64Array): void {
  for (let symbol = region.firstSymbol, lighter = 0; symbol < region.endSymbol; symbol++) {
    const deeper = level < region.bottom ? nodeWeights[symbol] : Infinity;
    lighter = Math.max(lighter, Math.min(weightOf(symbol, level), deeper));
    nodeWeights[symbol] = lighter;
  }
}

function noSolution(): Error {
  return invalidArgument(
    'No prefix code for these symbols has a finite penalty. Allow longer codewords, or use a penalty that grows more slowly.',
  );
}

/** One run over a region, from the bottom up. It learns only what the solution holds at level `middle`. */
function measureMiddle(
  region: Region,
  middle: number,
  weightOf: NodeWeight,
  { lists, nodeWeights }: Workspace,
): { nodes: number; items: number } {
  const { endSymbol, top, bottom, topItems } = region;
  const found = { nodes: 0, items: 0 };
  let { firstSymbol } = region;
  let [packages, next] = lists;
  let settledPackages = region.bottomPackages;
  packages.size = 0;
  for (let level = bottom; level >= top; level--) {
    const settled = firstSymbol + settledPackages;
    // An odd item out needs the lightest one as its partner (case 1 of the appendix).
    const wanted = level === top ? topItems - settled : settled % 2;
    const available = endSymbol - firstSymbol + packages.size;
    if (wanted < 0 || wanted > available) throw noSolution();
    if (level === middle) {
      found.nodes += firstSymbol;
      found.items += settled;
    }
    next.size = 0;
    weighLevel(region, level, weightOf, nodeWeights);
    for (let item = 0, symbol = firstSymbol, at = 0; item < available; item++) {
      // Ties go to the node, which keeps the longest codeword as short as it can be.
      const isNode =
        symbol < endSymbol && (at === packages.size || nodeWeights[symbol] <= packages.weights[at]);
      const weight = isNode ? nodeWeights[symbol] : packages.weights[at];
      const nodes = isNode ? Number(level === middle) : packages.middleNodes[at];
      const items = level === middle ? 1 : isNode ? 0 : packages.middleItems[at];
      if (isNode) symbol++;
      else at++;
      if (item >= wanted) {
        next.pack(item - wanted, weight, nodes, items);
      } else {
        if (weight === Infinity) throw noSolution();
        found.nodes += nodes;
        found.items += items;
        // A codeword with this bit has the earlier ones too, even where rounding would have it otherwise.
        if (isNode) firstSymbol++;
      }
    }
    settledPackages = (settled + wanted) / 2;
    [packages, next] = [next, packages];
  }
  return found;
}

/** Optimal lengths of at most `levels` bits for two or more symbols, the lightest first. */
export function packageMerge(symbols: number, levels: number, weightOf: NodeWeight): Uint32Array {
  const lengths = new Uint32Array(symbols);
  const workspace: Workspace = {
    lists: [new PackageList(symbols + 1), new PackageList(symbols + 1)],
    nodeWeights: new Float64Array(symbols),
  };
  const solve = (region: Region): void => {
    const { firstSymbol, endSymbol, top, bottom } = region;
    if (firstSymbol === endSymbol || top > bottom) return;
    const middle = (top + bottom) >> 1;
    const { nodes, items } = measureMiddle(region, middle, weightOf, workspace);
    // Figure 2: B and C are now known, and A and D together are half as large as the region.
    lengths.fill(middle, firstSymbol, nodes);
    solve({ ...region, firstSymbol: nodes, bottom: middle - 1, bottomPackages: items / 2 });
    solve({ ...region, endSymbol: nodes, top: middle + 1, topItems: 2 * (items - nodes) });
  };
  // The total width is n − 1, and an item of level 1 is half a unit wide.
  solve({
    firstSymbol: 0,
    endSymbol: symbols,
    top: 1,
    bottom: levels,
    topItems: 2 * symbols - 2,
    bottomPackages: 0,
  });
  return lengths;
}
