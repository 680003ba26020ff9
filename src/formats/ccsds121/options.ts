import { requireChoice } from '../../core/errors.js';
import type { ImageShape } from '../../core/image.js';
import { option } from '../../core/wording.js';
import { type Ccsds121Parameters, RULES, type Rule, resolveParameters } from './coding.js';

export interface Ccsds121Options extends Ccsds121Parameters {
  format: 'ccsds121';
  /** `exhaustive` (the default) is clause 3.6. Any decoder reads `simple` too, but it does not conform. */
  select?: Rule;
}

/** The stream has no header. Width, height and depth must be given, and the rest where it is not the default. */
export interface Ccsds121Assumptions extends Ccsds121Parameters, Partial<Omit<ImageShape, 'float'>> {}

export function resolveOptions(options: Ccsds121Options): Ccsds121Options {
  const select = requireChoice(option('select'), options.select ?? 'exhaustive', RULES);
  return { ...options, ...resolveParameters(options), select };
}

export const OPTION_NAMES = [
  'select',
  'blockSize',
  'referenceInterval',
  'restricted',
  'padInterval',
  'preprocess',
];
