import { describeValue, RiceletError, requireChoice } from '../core/errors.js';
import { SELECTION_RULES, type SelectionRule } from '../stages/selection.js';
import { type Ccsds122Options, checkOptions, ENCODING_PARAMETERS } from './ccsds122/options.js';

export const FORMATS = ['rlt', 'ccsds122'] as const;
export type Format = (typeof FORMATS)[number];

export interface RltOptions {
  format?: 'rlt';
  /** How each block's code is chosen. Default `simple`. */
  select?: SelectionRule;
}

export type CompressOptions = RltOptions | Ccsds122Options;

/** Checks all that can be checked without an image, and fills in the defaults of `.rlt`. */
export function resolveOptions(options: CompressOptions): Required<RltOptions> | Ccsds122Options {
  if (typeof options !== 'object' || options === null) {
    throw new RiceletError(
      'INVALID_ARGUMENT',
      `The options must be an object, but are ${describeValue(options)}.`,
    );
  }
  requireChoice('format', options.format ?? 'rlt', FORMATS);
  if (options.format === 'ccsds122') {
    checkOptions(options);
    return options;
  }
  const stray = Object.entries(options).find(
    ([name, value]) => value !== undefined && ENCODING_PARAMETERS.includes(name as never),
  );
  if (stray) {
    throw new RiceletError(
      'INVALID_ARGUMENT',
      `${stray[0]} is a parameter of CCSDS 122. Choose the format ccsds122, or leave it out.`,
    );
  }
  return { format: 'rlt', select: requireChoice('select', options.select ?? 'simple', SELECTION_RULES) };
}
