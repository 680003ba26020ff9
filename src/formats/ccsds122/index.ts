import type { Format } from '../format.js';
import { sequential } from '../sequential.js';
import { openDecoder } from './decoder.js';
import { hasValidPart4, looksLikeCcsds122 } from './header.js';
import { optionsOfStream } from './like.js';
import { type Ccsds122Assumptions, type Ccsds122Options, checkOptions } from './options.js';
import { PARAMETERS } from './parameters.js';
import { Ccsds122Encoder } from './stream-encoder.js';

export const ccsds122: Format<'ccsds122', Ccsds122Options, Ccsds122Assumptions> = {
  name: 'ccsds122',
  noun: 'a CCSDS 122 stream',
  extension: '.c122',
  isContainer: false,
  parameters: PARAMETERS,
  headings: {
    writing: 'CCSDS 122 (lossless, unless a rate, limit, stop or the float wavelet is given)',
    reading: 'CCSDS 122 streams that omit header Parts 2 to 4 (need --width, --depth and --segment-blocks)',
  },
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
