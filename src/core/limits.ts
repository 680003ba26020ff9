import { RiceletError, requireInteger } from './errors.js';
import { option } from './wording.js';

const DEFAULT_MAX_HELD = 2 ** 30;
const DEFAULT_MAX_STREAMED = 2 ** 40;

export interface LimitOptions {
  /**
   * The most samples that an input may claim. By default 2^30 where they must be in memory
   * together, and 2^40 where they stream past.
   */
  maxSamples?: number;
}

function check(what: string, samples: number, limit: number): void {
  if (samples <= requireInteger('maxSamples', limit, 1, Number.MAX_SAFE_INTEGER)) return;
  throw new RiceletError(
    'LIMIT_EXCEEDED',
    `${what} has ${samples} samples, over the limit of ${limit}. ` +
      `If that size is right, raise the limit with ${option('maxSamples')}.`,
  );
}

/** Call before allocating room for `samples`. `what` starts the sentence: "The image". */
export function checkHeldSamples(what: string, samples: number, { maxSamples }: LimitOptions = {}): void {
  check(what, samples, maxSamples ?? DEFAULT_MAX_HELD);
}

/** Call before streaming `samples` a strip at a time. */
export function checkStreamedSamples(what: string, samples: number, { maxSamples }: LimitOptions = {}): void {
  check(what, samples, maxSamples ?? DEFAULT_MAX_STREAMED);
}
