// What the side stream says of each plane, and how that becomes the kernel's sums.
import { stepped } from './distributions.js';
import { Channel, type SideStream } from './side-stream.js';
import { Field, isAvailable, type Term } from './terms.js';
import type { Workspace } from './workspace.js';

export const MAX_PREDICTORS = 16;
export const MAX_PRECISION = 20;
export const MAX_TYPICAL = 4 * 34;
export const MAX_WEIGHT = 2 ** 23;

/** Integers in units of 2^−precision: the constant's, then each term's. */
export interface Weights {
  precision: number;
  values: number[];
}

export interface PlaneModel {
  /** The size of a typical error, in four steps an octave from a quarter. */
  typical: number;
  /** The same object as in the plane before, where it has not changed. */
  scale: Weights;
  predictors: Weights[];
  /** The predictor of each block. Empty if there is only one. */
  choices: ArrayLike<number>;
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
  scale: { precision: 6, values: [2, 6, 6, 14, 14, 2, 6, 6, 1, 1, 1, 0, 0, 0, 0] },
  predictors: [{ precision: 6, values: [] }],
  choices: [],
};

/** What each weight is multiplied by, so that all need about the same precision in any plane. */
export function unitsOf(terms: Term[], typical: number, earlierTypical: number, span: number): number[] {
  const error = typicalError(typical);
  const units = [error];
  for (const { field, back } of terms) {
    if (field === Field.level) units.push((4 * error) / (span + 1));
    else if (back > 0 && field >= Field.roughness && field <= Field.trend)
      units.push(error / typicalError(earlierTypical));
    else units.push(1);
  }
  return units;
}

export function realWeights({ precision, values }: Weights, units: number[]): number[] {
  return units.map((unit, index) => ((values[index] ?? 0) / (1 << precision)) * unit);
}

export function applyModel(space: Workspace, terms: Terms, model: PlaneModel, earlier: PlaneModel): void {
  const span = space.planes.most - space.planes.least;
  const units = unitsOf(terms.predictor, model.typical, earlier.typical, span);
  space.setTypicalError(typicalError(model.typical));
  space.setSum(
    0,
    terms.scale,
    realWeights(model.scale, unitsOf(terms.scale, model.typical, earlier.typical, span)),
  );
  for (const [index, weights] of model.predictors.entries()) {
    space.setSum(1 + index, terms.predictor, realWeights(weights, units));
  }
  space.bytes(space.choicesAt, space.blocks).fill(0).set(model.choices);
}

function codeWeights(
  side: SideStream,
  given: Weights,
  previous: Weights,
  terms: Term[],
  plane: number,
  channel: (index: number) => number,
): Weights {
  const precision = side.change(Channel.precision, given.precision, previous.precision, MAX_PRECISION);
  const values: number[] = [];
  for (let index = 0; index <= terms.length; index++) {
    const isStored = index === 0 || isAvailable(terms[index - 1], plane);
    values.push(isStored ? side.signed(channel(index), given.values[index] ?? 0, MAX_WEIGHT) : 0);
  }
  return { precision, values };
}

function codeChoices(
  side: SideStream,
  given: ArrayLike<number>,
  blocks: number,
  predictors: number,
): Uint8Array {
  const choices = new Uint8Array(blocks);
  for (let block = 0; block < blocks; block++) {
    const before = block < 2 ? 0 : choices[block - 2];
    const beside = block < 1 ? 0 : choices[block - 1];
    const wanted = given[block] ?? 0;
    if (side.flag(Channel.sameChoice + Number(before !== beside), wanted === before)) choices[block] = before;
    else if (before !== beside && side.flag(Channel.choiceBeside, wanted === beside)) choices[block] = beside;
    else choices[block] = side.unsigned(Channel.choice + before, wanted, predictors - 1);
  }
  return choices;
}

/** Writes or reads a plane's model. A reader passes `earlier` as `given` too. */
export function codeModel(
  side: SideStream,
  given: PlaneModel,
  earlier: PlaneModel,
  terms: Terms,
  plane: number,
  blocks: number,
): PlaneModel {
  const typical = side.change(Channel.typical, given.typical, earlier.typical, MAX_TYPICAL);
  const scale = side.flag(Channel.newScale, given.scale !== earlier.scale)
    ? codeWeights(side, given.scale, earlier.scale, terms.scale, plane, () => Channel.scaleWeight)
    : earlier.scale;
  const count = side.unsigned(
    Channel.predictors,
    given.predictors === earlier.predictors ? 0 : given.predictors.length,
    MAX_PREDICTORS,
  );
  const predictors = count === 0 ? earlier.predictors : [];
  for (let index = 0, previous = earlier.predictors[0]; index < count; index++) {
    previous = codeWeights(
      side,
      given.predictors[index] ?? previous,
      previous,
      terms.predictor,
      plane,
      (term) => Channel.weight + term,
    );
    predictors.push(previous);
  }
  const choices = predictors.length > 1 ? codeChoices(side, given.choices, blocks, predictors.length) : [];
  return { typical, scale, predictors, choices };
}
