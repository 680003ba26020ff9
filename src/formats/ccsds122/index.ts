import type { Format } from '../format.js';
import { sequential } from '../sequential.js';
import { openDecoder } from './decoder.js';
import { hasValidPart4, looksLikeCcsds122 } from './header.js';
import { optionsOfStream } from './like.js';
import { type Ccsds122Assumptions, type Ccsds122Options, checkOptions, OPTION_NAMES } from './options.js';
import { Ccsds122Encoder } from './stream-encoder.js';

export const ccsds122: Format<'ccsds122', Ccsds122Options, Ccsds122Assumptions> = {
  name: 'ccsds122',
  noun: 'a CCSDS 122 stream',
  extension: '.c122',
  isContainer: false,
  optionNames: OPTION_NAMES,
  cost: () => ({ encode: 8, decode: 25 }),
  sniff: looksLikeCcsds122,
  isSurely: hasValidPart4,
  resolve(options) {
    checkOptions(options);
    return { ...options, select: options.select ?? 'exhaustive' };
  },
  optionsOfStream,
  createEncoder: (options, context) => new Ccsds122Encoder(options, context),
  ...sequential(openDecoder),
};
