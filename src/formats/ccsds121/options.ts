import { requireChoice } from '../../core/errors.js';
import type { ImageShape } from '../../core/image.js';
import { option } from '../../core/wording.js';
import { oneOf, type Parameter, wholeNumbers } from '../parameters.js';
import {
  type Ccsds121Parameters,
  MAX_REFERENCE_INTERVAL,
  RULES,
  type Rule,
  resolveParameters,
} from './coding.js';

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

export const PARAMETERS: Parameter[] = [
  { name: 'select', use: 'writing', value: oneOf('rule', RULES), help: 'exhaustive (default) or simple' },
  {
    name: 'blockSize',
    use: 'both',
    value: wholeNumbers('samples', 8, 64),
    help: 'J: 8, 16, 32 or 64 (default: 16)',
  },
  {
    name: 'referenceInterval',
    use: 'both',
    value: wholeNumbers('blocks', 1, MAX_REFERENCE_INTERVAL),
    help: 'r: blocks between reference samples (default: 128)',
  },
  { name: 'restricted', use: 'both', help: 'the restricted set of code options, for up to 4 bits' },
  { name: 'padInterval', use: 'both', help: 'end each reference interval on a whole byte' },
  {
    name: 'preprocess',
    use: 'both',
    negated: true,
    help: 'code the samples as they are, without prediction',
  },
];
