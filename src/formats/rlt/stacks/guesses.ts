// The ways in which a stack's words could become integers for a coder, and what each promises.
import { sampleCount } from '../../../core/image.js';
import type { Sides } from '../workspace.js';
import { floatsStep } from './floats.js';
import { stackKernel } from './kernel.js';
import { Look, placesFor, SAMPLE_WORDS } from './look.js';
import { Guide, type MatchingSettings } from './matching.js';
import { allocate, keysOf, type Stack, type Step, someBands, withScratch } from './stack.js';
import { linesWithOwnValues, Scope, tableStep } from './table.js';

/** A stack that matching takes to this share of what prediction would is a map. */
export const MAP_SHARE = 0.7;

/** A table is given up when more of the words than this are new. */
const MAX_NEW_SHARE = 0.9;

export interface Guess extends Step {
  predicted: number;
  matched: number;
  settings: MatchingSettings;
}

/** Only such bands are looked at one by one. */
export function hasFewLargeBands({ width, height, bands }: Sides): boolean {
  return bands <= 32 && width * height >= 4096;
}

/** Floats get a longer look, since a value that recurs among them is rarer. */
export function lookAt(stack: Stack, places = placesFor(sampleCount(stack) * (stack.float ? 2 : 1))): Look {
  return withScratch(() => {
    const scene = {
      ...keysOf(stack),
      kernel: stackKernel(),
      size: 4,
      bias: 0,
      room: allocate(4 * SAMPLE_WORDS),
    };
    return new Look(scene, places, 8);
  });
}

export function guessAt(step: Step, look = lookAt(step.inner)): Guess {
  const { bytes, settings } = look.matched(step.inner.float ? [Guide.west] : undefined);
  return { ...step, predicted: look.predicted, matched: bytes, settings };
}

export function isMap({ matched, predicted }: Guess): boolean {
  return matched <= MAP_SHARE * predicted;
}

export function bytesOfGuess({ head, predicted, matched }: Guess): number {
  return head.length + Math.min(predicted, matched);
}

/** `share` is as for `tableStep`. */
function tableGuesses(stack: Stack, scopes: number[], share: number): Guess[] {
  return scopes.flatMap((scope) => {
    const step = tableStep(stack, scope, share);
    return step ? [guessAt(step)] : [];
  });
}

export function integerGuesses(stack: Stack, { isSparse }: Look, own: Guess, isFew: boolean): Guess[] {
  const isEachSparse =
    stack.bands > 1 && hasFewLargeBands(stack) && (isSparse || lookAt(someBands(stack, 0, 1)).isSparse);
  const tables = tableGuesses(
    stack,
    [...(isSparse || isFew ? [Scope.stack] : []), ...(isEachSparse ? [Scope.band] : [])],
    MAX_NEW_SHARE,
  );
  // The look cannot see what naming values directly gains.
  return isFew && tables.length > 0 ? tables : [own, ...tables];
}

/** `look` must be the last that was taken. */
export function floatGuesses(stack: Stack, look: Look, own: Guess, isBest: boolean): Guess[] {
  const hasTwins =
    look.sparseness > 0.03 * own.predicted || look.hits > 0.1 || own.matched < own.predicted / 2;
  const lines = linesWithOwnValues(stack);
  const recurs = isBest || (lines.length === 0 && hasTwins);
  const hasBands = recurs && stack.bands > 1 && hasFewLargeBands(stack);
  const tables = tableGuesses(
    stack,
    [...(recurs ? [Scope.stack] : []), ...(hasBands ? [Scope.band] : []), ...lines],
    isBest ? 0.97 : MAX_NEW_SHARE,
  );
  // Ranks predict as well as the floats do, so a small table leaves little to win.
  const isSettled =
    !isBest &&
    tables.some(
      (table) =>
        table.head.length < 0.06 * bytesOfGuess(table) || bytesOfGuess(table) < 0.3 * bytesOfGuess(own),
    );
  if (isSettled) return tables;
  const floats = guessAt(floatsStep(stack));
  // Doubles on a grid, such as times, never recur, but the steps between them do.
  const isGrid =
    stack.wide &&
    tables.length === 0 &&
    floats.matched < 0.9 * floats.predicted &&
    floats.matched < sampleCount(stack) / 2;
  return [floats, ...(isGrid ? tableGuesses(stack, [Scope.stack], 1) : tables)];
}
