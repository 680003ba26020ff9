// Chooses the records for a stack, from the outside in. Where a look leaves doubt, both ways are coded.
import { biasOf, type SampleArray, type SampleType, sampleCount } from '../../../core/image.js';
import { Tool } from '../content/names.js';
import type { Effort } from '../predictive/index.js';
import type { Sides } from '../workspace.js';
import { copiesStep } from './copies.js';
import { fillStep, MAX_FILLS } from './fill.js';
import {
  bytesOfGuess,
  floatGuesses,
  type Guess,
  guessAt,
  hasFewLargeBands,
  integerGuesses,
  isMap,
  lookAt,
  MAP_SHARE,
} from './guesses.js';
import { GOOD_WAVELET, isPlain } from './judge.js';
import { encodePredicted, encodePredictedSamples, encodeTransformed, load } from './leaves.js';
import type { Look } from './look.js';
import { encodeMatching, Guide, MAX_DIRECT_VALUES } from './matching.js';
import {
  type Coded,
  join,
  record,
  type Stack,
  shortest,
  sidesOfStack,
  someBands,
  stackFor,
  withScratch,
} from './stack.js';

/** Matching is tried under this share. It is slower than prediction on noise, and does less well than its guess. */
const TRY_MATCHING = { fast: 0.85, best: 0.96 };

/** Floats keep the wavelet, which doubles their speed, unless another coder promises under this share of the bytes. */
const GOOD_FLOAT_WAVELET = 0.88;

/** Copies that spare less than this share of what is new in a stack are not worth a trial. */
const MIN_COPIED = { fast: 0.12, best: 0.03 };

/** A larger stack is coded in groups of half this. */
const MAX_GROUP_WORDS = 5e6;

class StackEncoder {
  readonly #effort: Effort;
  readonly #isBest: boolean;

  constructor(effort: Effort) {
    this.#effort = effort;
    this.#isBest = effort === 'best';
  }

  encode(stack: Stack, mayRepeat: boolean): Coded {
    const copies = mayRepeat && copiesStep(stack, MIN_COPIED[this.#effort]);
    if (!copies) return this.#grouped(stack);
    const coded = join(copies.head, this.#grouped(copies.inner));
    return copies.share > 0.5 && 8 * copies.head.length < coded.length
      ? coded
      : shortest(coded, this.#grouped(stack));
  }

  /** Keeps masks apart from the imagery that they come with, and large planes few enough for the memory. */
  #grouped(stack: Stack): Coded {
    const { bands } = stack;
    if (bands === 1 || !hasFewLargeBands(stack)) return this.#filled(stack);
    const shares = Array.from({ length: bands }, (_, band) => {
      const look = lookAt(someBands(stack, band, 1), 512);
      return look.matched([Guide.west]).bytes / (look.predicted + 1);
    });
    // Bands that are nearly alike gain more from each other than from coders of their own.
    const areAlike = Math.max(...shares) - Math.min(...shares) < 0.3;
    const isMapAt = (band: number): boolean => areAlike || shares[band] <= MAP_SHARE;
    const most =
      sampleCount(stack) > MAX_GROUP_WORDS
        ? Math.ceil(MAX_GROUP_WORDS / 2 / (stack.width * stack.height))
        : bands;
    const starts = [...shares.keys()].filter(
      (band) => band % most === 0 || isMapAt(band) !== isMapAt(band - 1),
    );
    if (starts.length === 1) return this.#filled(stack);
    const groups = starts.map((first, index) =>
      someBands(stack, first, (starts[index + 1] ?? bands) - first),
    );
    return record(Tool.groups, ...groups.flatMap((group) => [group.bands, this.#filled(group, true)]));
  }

  /** The wavelet has been tried on the whole tile, but not yet on a part. */
  #filled(stack: Stack, isPart = stack.valid !== 0): Coded {
    return withScratch(() => {
      const look = lookAt(stack);
      const places = look.spikes(MAX_FILLS);
      const own = guessAt({ head: join(), inner: stack }, look);
      const wavelet =
        isPart && !this.#isBest && !stack.float && own.matched > 0.8 * own.predicted
          ? encodeTransformed(stack)
          : undefined;
      if (wavelet && bytesOfGuess(own) - look.sparseness >= GOOD_WAVELET * wavelet.length) return wavelet;
      if (places.length === 0 || isMap(own)) return this.#ranked(stack, look, own);
      const { head, inner } = fillStep(stack, places);
      const rest = lookAt(inner);
      return join(head, this.#ranked(inner, rest, guessAt({ head: join(), inner }, rest)));
    });
  }

  /** `look` must be the last that was taken. */
  #ranked(stack: Stack, look: Look, own: Guess): Coded {
    const isFew = own.settings.prefersDirect === true && look.hasFewValues(MAX_DIRECT_VALUES);
    if (!stack.float && isMap(own) && look.flats > look.count && !isFew && !this.#isBest)
      return this.#leaf(own);
    const guesses = stack.float
      ? floatGuesses(stack, look, own, this.#isBest)
      : integerGuesses(stack, look, own, isFew);
    guesses.sort((a, b) => bytesOfGuess(a) - bytesOfGuess(b));
    const [first, ...others] = guesses
      .filter(
        (guess, rank) =>
          rank === 0 || (this.#isBest && bytesOfGuess(guess) <= 1.03 * bytesOfGuess(guesses[0])),
      )
      .map((guess) => join(guess.head, this.#leaf(guess, isFew, stack.float && !this.#isBest)));
    return shortest(first, ...others);
  }

  #leaf({ head, inner, predicted, matched, settings }: Guess, isFew = false, triesWavelet = false): Coded {
    const match = (): Coded => record(Tool.matching, encodeMatching(inner, settings));
    const matches = isFew || matched <= TRY_MATCHING[this.#effort] * predicted ? match() : undefined;
    // Where nearly all is flat, the look has seen too little to promise anything.
    const enough = Math.max(
      (this.#isBest ? 0.8 : 1) * predicted,
      this.#isBest ? 0 : sampleCount(inner) / 128,
    );
    if (matches && matches.length < enough) return matches;
    const wavelet = triesWavelet ? encodeTransformed(inner) : undefined;
    const promised = head.length + Math.min(predicted, 1.15 * matched);
    if (wavelet && promised >= GOOD_FLOAT_WAVELET * (head.length + wavelet.length))
      return shortest(wavelet, matches);
    const predictions = encodePredicted(inner, this.#effort) ?? encodeTransformed(inner);
    // The guess for prediction counts on exact hits, of which the predictive coder makes less.
    return shortest(
      matches ?? (predictions && predictions.length < 1.15 * matched ? predictions : match()),
      predictions,
    );
  }
}

/**
 * Codes a tile's samples, which lie in the wavelet's kernel. The result is valid until the next tile's.
 * The best effort also makes the fast one, unless that would have kept the wavelet.
 */
export function encodeSamples(
  samples: SampleArray,
  type: SampleType,
  box: Sides,
  suitsWavelet: boolean,
  effort: Effort,
): Coded {
  const [bias, sides] = [biasOf(type), sidesOfStack(box)];
  const hasOneNature = sides.bands === 1 || !hasFewLargeBands(sides);
  const direct =
    suitsWavelet &&
    hasOneNature &&
    isPlain(samples, bias, sides) &&
    encodePredictedSamples(samples, bias, sides);
  if (direct) return direct;
  return withScratch(() => {
    const stack = stackFor(type, box);
    load(stack, samples, bias);
    const encode = (each: Effort): Coded =>
      withScratch(() => new StackEncoder(each).encode(stack, !suitsWavelet));
    return shortest(encode(effort), suitsWavelet || effort === 'fast' ? undefined : encode('fast'));
  });
}
