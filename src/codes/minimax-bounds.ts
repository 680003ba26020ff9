// Elias, "Minimax Optimal Universal Codeword Sets" (1982). By theorems 1 and 2 the worst sources are
// uniform, so a codeword set is judged by F(j): j times the baseline cost of j equally likely messages.
import { lastPassing } from './search.js';

/** A corner of F′, the lower convex hull of F (equation 5.3). */
export interface Point {
  j: number;
  total: number;
}

/** The point of F′ where its slope first reaches `slope`: t(k) of equation 5.8. */
export type Tangent = (slope: number) => Point;

/** Finite sets hold no more messages than this, so that every sum of lengths is exact. */
export const MAX_MESSAGES = 2 ** 40;

const ORIGIN: Point = { j: 0, total: 0 };

/** Appendix A.1: F(j) = j log j from j = k to m. */
export function entropyTangent(k: number, m: number, radix: number): Tangent {
  const log = (value: number): number => Math.log2(value) / Math.log2(radix);
  const rise = (j: number): number => log(j + 1) + (j * Math.log1p(1 / j)) / Math.log(radix);
  return (slope) => {
    if (slope <= log(k)) return ORIGIN;
    const estimate = Math.max(k, Math.floor(radix ** slope / Math.E));
    const j = estimate >= m ? m : estimate + Number(rise(estimate) < slope);
    return { j, total: j * log(j) };
  };
}

/** Lemma 4. A tree that must leave room for m > j messages may cost one letter more. */
function uniformTotal(j: number, radix: number, leavesRoom: boolean): number {
  let [depth, full] = [0, 1];
  for (; full * radix <= j; full *= radix) depth++;
  const total = j * depth + Math.ceil(((j - full) * radix) / (radix - 1));
  return total + Number(leavesRoom && (j - 1) % (radix - 1) === 0);
}

function slopeBetween(a: Point, b: Point): number {
  return (b.total - a.total) / (b.j - a.j);
}

/** Appendices A.2 and A.3: F(j) = j·h(q_j), or j·h_m(q_j) when every source uses all m messages. */
export function optimalCodeTangent(first: number, m: number, radix: number, usesAll: boolean): Tangent {
  // Lemma 5: only these arguments can be corners.
  const corners = [first, m];
  if (m <= MAX_MESSAGES) corners.push(m - (m % (radix - 1)), m - ((m - 1) % (radix - 1)));
  for (let power = 1; power <= m; power *= radix) {
    corners.push(power);
    if (power <= MAX_MESSAGES) corners.push(power - 1, power + radix - 2);
  }
  const hull = [ORIGIN];
  for (const j of new Set(corners.filter((j) => j >= first && j <= m).sort((a, b) => a - b))) {
    const point = { j, total: uniformTotal(j, radix, usesAll && j < m) };
    for (let end = hull.length - 1; end > 0; end--) {
      if (slopeBetween(hull[end - 1], hull[end]) < slopeBetween(hull[end], point)) break;
      hull.pop();
    }
    hull.push(point);
  }
  return (slope) => hull[lastPassing(1, hull.length - 1, (n) => slopeBetween(hull[n - 1], hull[n]) < slope)];
}
