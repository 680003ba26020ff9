import { invalidArgument, requireChoice } from '../../core/errors.js';
import { option } from '../../core/wording.js';
import { SELECTION_RULES } from '../../stages/selection.js';
import type { Format } from '../format.js';
import { looksLikeRlt } from './chunks.js';
import { decodeWindow, openRlt } from './decode.js';
import { encodeStrip, RltEncoder } from './encode.js';
import { EFFORTS, type RltOptions } from './options.js';

function resolve(options: RltOptions): RltOptions {
  const effort = requireChoice(option('effort'), options.effort ?? 'fast', EFFORTS);
  const select = requireChoice(option('select'), options.select ?? 'simple', SELECTION_RULES);
  if (effort === 'fast') return { ...options, effort, select };
  if (options.select === undefined) return { ...options, effort };
  throw invalidArgument(
    `${option('select')} has no meaning with ${option('effort', 'best')}, which predicts each sample and has no block codes to select. Leave out one of them.`,
  );
}

export const rlt: Format<'rlt', RltOptions, never> = {
  name: 'rlt',
  noun: 'an .rlt file',
  extension: '.rlt',
  isContainer: true,
  optionNames: ['effort', 'select'],
  cost: (options) => (options?.effort === 'best' ? { encode: 15, decode: 20 } : { encode: 1.5, decode: 5 }),
  sniff: looksLikeRlt,
  resolve,
  createEncoder: (options, context) => new RltEncoder(options, context),
  open: openRlt,
  strips: { encode: encodeStrip, decode: decodeWindow },
};
