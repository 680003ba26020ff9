// What the side stream says of each plane, and how that becomes the kernel's sums.
import { stepped } from './distributions.js';
import { Channel, type SideStream } from './side-stream.js';
import { FRACTION_BITS, type Sums } from './sums.js';
import { Field, isAvailable, isCorner, type Term } from './terms.js';
import type { Workspace } from './workspace.js';

export const MAX_TYPICAL = 4 * 34;
export const MAX_PIVOT = 2 * 17;

export function maxPrecision({ isDeep }: Workspace): number {
  return isDeep ? 20 : FRACTION_BITS;
}

/** A corner's weights are below 8, so that they fit 16 bits. The constant has no term. */
export function maxWeight(term: Term | undefined, precision: number): number {
  return term && isCorner(term) ? (8 << precision) - 1 : 2 ** 23;
}

/** Integers in units of 2^−precision: the constant's, then each term's. */
export interface Weights {
  precision: number;
  values: number[];
}

export interface PlaneModel {
  /** The size of a typical error, in four steps an octave from a quarter. */
  typical: number;
  /** The roughness at which quietness is a half, in two steps an octave from 1. */
  pivot: number;
  /** The same object as in the plane before, where it has not changed. */
  scale: Weights;
  predictor: Weights;
}

export interface Terms {
  predictor: Term[];
  scale: Term[];
}

export function typicalError(typical: number): number {
  return stepped(typical, 4) / 4;
}

/** What stands before the first plane. Its scale suits most images. */
export const INITIAL_MODEL: PlaneModel = {
  typical: 12,
  scale: { precision: 6, values: [3, 0, 0, 0, 7, 4, 22, 4, 17, 1, 0] },
  pivot: 8,
  predictor: { precision: 6, values: [] },
};

/** What each weight is multiplied by, so that all need about the same precision in any plane. */
export function unitsOf(terms: Term[], typical: number, earlierTypical: number, span: number): number[] {
  const error = typicalError(typical);
  const units = [error];
  for (const { field, back } of terms) {
    if (field === Field.level) units.push((4 * error) / (span + 1));
    else if (back > 0 && field <= Field.trend) units.push(error / typicalError(earlierTypical));
    else units.push(1);
  }
  return units;
}

export function realWeights({ precision, values }: Weights, units: number[]): number[] {
  return units.map((unit, index) => ((values[index] ?? 0) / (1 << precision)) * unit);
}

/** Makes the model the kernel's. */
export function applyModel(sums: Sums, terms: Terms, model: PlaneModel, earlier: PlaneModel): void {
  const { span, kernel } = sums.space;
  const units = unitsOf(terms.predictor, model.typical, earlier.typical, span);
  kernel.setTypicalError(typicalError(model.typical));
  sums.setScale(
    terms.scale,
    realWeights(model.scale, unitsOf(terms.scale, model.typical, earlier.typical, span)),
  );
  sums.setPredictor(terms.predictor, realWeights(model.predictor, units), stepped(model.pivot, 2));
}

function codeWeights(
  side: SideStream,
  given: Weights,
  previous: Weights,
  terms: Term[],
  plane: number,
  space: Workspace,
  channel: (index: number) => number,
): Weights {
  const precision = side.change(Channel.precision, given.precision, previous.precision, maxPrecision(space));
  const values: number[] = [];
  for (let index = 0; index <= terms.length; index++) {
    const isStored = index === 0 || isAvailable(terms[index - 1], plane);
    values.push(
      isStored
        ? side.signed(channel(index), given.values[index] ?? 0, maxWeight(terms[index - 1], precision))
        : 0,
    );
  }
  return { precision, values };
}

/** Writes or reads a plane's model. A reader passes `earlier` as `given` too. */
export function codeModel(
  side: SideStream,
  given: PlaneModel,
  earlier: PlaneModel,
  terms: Terms,
  plane: number,
  space: Workspace,
): PlaneModel {
  const typical = side.change(Channel.typical, given.typical, earlier.typical, MAX_TYPICAL);
  const scale = side.flag(Channel.newScale, given.scale !== earlier.scale)
    ? codeWeights(side, given.scale, earlier.scale, terms.scale, plane, space, () => Channel.scaleWeight)
    : earlier.scale;
  const pivot = side.change(Channel.pivot, given.pivot, earlier.pivot, MAX_PIVOT);
  const predictor = codeWeights(
    side,
    given.predictor,
    earlier.predictor,
    terms.predictor,
    plane,
    space,
    (index) => Channel.weight + index,
  );
  return { typical, pivot, scale, predictor };
}
