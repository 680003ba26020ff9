// The words of stages 1 to 4 for one block, as CCSDS 122.0-B-2 states them (4.5.2 to 4.5.4).
import type { WordKind } from './code-tables.js';

/** A weighted coefficient, and the BitShift of its subband. */
export interface Coefficient {
  value: number;
  shift: number;
}

export interface Family {
  parent: Coefficient;
  children: Coefficient[];
  /** H_i0 to H_i3. */
  grandchildren: Coefficient[][];
}

/** A string of bits, entropy coded if it has a kind. */
export interface Word {
  bits: string;
  kind?: WordKind;
}

/** t_b(x). */
function typeOf({ value, shift }: Coefficient, plane: number): number {
  return plane < shift ? -1 : Math.min(Math.abs(value) >>> plane, 2);
}

function tword(types: number[], kind?: WordKind): Word {
  return { bits: types.filter((type) => type === 0 || type === 1).join(''), kind };
}

/** The words of stages 1, 2, 3 and 4. */
export function stageWords(families: Family[], plane: number): Word[][] {
  const tmax = (set: Coefficient[]): number => Math.max(...set.map((x) => typeOf(x, plane)));
  const selectedBefore = (set: Coefficient[]): boolean =>
    set.some(({ value }) => Math.abs(value) >= 2 ** (plane + 1));
  const typesAndSigns = (set: Coefficient[], kind: WordKind): Word[] => [
    tword(
      set.map((x) => typeOf(x, plane)),
      kind,
    ),
    { bits: set.flatMap((x) => (typeOf(x, plane) === 1 ? [Number(x.value < 0)] : [])).join('') },
  ];
  const G = ({ grandchildren }: Family): Coefficient[] => grandchildren.flat();
  const D = (family: Family): Coefficient[] => [...family.children, ...G(family)];
  const P = families.map(({ parent }) => parent);
  const B = families.flatMap(D);

  const tranB = tword(selectedBefore(B) ? [] : [tmax(B)]);
  const stage2 = [tranB];
  const stage3: Word[] = [];
  if (tranB.bits !== '0' && tmax(B) !== -1) {
    const active = families.filter((family) => selectedBefore(D(family)) || tmax(D(family)) > 0);
    stage2.push(
      tword(
        families.filter((family) => !selectedBefore(D(family))).map((family) => tmax(D(family))),
        'tranD',
      ),
    );
    stage2.push(...active.flatMap(({ children }) => typesAndSigns(children, 'plain')));
    stage3.push(
      tword(
        active.map((family) => tmax(G(family))),
        'plain',
      ),
    );
    const groups = families.filter((family) => tmax(G(family)) > 0).map(({ grandchildren }) => grandchildren);
    stage3.push(...groups.map((H) => tword(H.map(tmax), 'grandchild')));
    stage3.push(...groups.flat().flatMap((H) => (tmax(H) > 0 ? typesAndSigns(H, 'grandchild') : [])));
  }
  const inOrder = [...P, ...families.flatMap(({ children }) => children), ...families.flatMap(G)];
  const refinement = inOrder.flatMap((x) =>
    typeOf(x, plane) === 2 ? [(Math.abs(x.value) >>> plane) & 1] : [],
  );
  return [typesAndSigns(P, 'plain'), stage2, stage3, [{ bits: refinement.join('') }]];
}
