import { requireChoice } from '../../core/errors.js';
import { option } from '../../core/wording.js';
import { SELECTION_RULES } from '../../stages/selection.js';
import type { Format } from '../format.js';
import { oneOf } from '../parameters.js';
import { looksLikeRlt } from './chunks.js';
import { decodeWindow, openRlt } from './decode.js';
import { encodeStrip, RltEncoder } from './encode.js';
import type { RltOptions } from './options.js';

export const rlt: Format<'rlt', RltOptions, never> = {
  name: 'rlt',
  noun: 'an .rlt file',
  extension: '.rlt',
  isContainer: true,
  parameters: [
    {
      name: 'select',
      use: 'writing',
      value: oneOf('rule', SELECTION_RULES),
      help: "how each block's code is chosen (default: simple; exhaustive for the CCSDS formats)",
    },
  ],
  headings: {},
  cost: () => ({ encode: 1.5, decode: 5 }),
  sniff: looksLikeRlt,
  resolve: (options) => ({
    ...options,
    select: requireChoice(option('select'), options.select ?? 'simple', SELECTION_RULES),
  }),
  createEncoder: (options, context) => new RltEncoder(options, context),
  open: openRlt,
  strips: { encode: encodeStrip, decode: decodeWindow },
};
