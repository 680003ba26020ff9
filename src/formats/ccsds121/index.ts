import { known } from '../../core/io/reading.js';
import type { Format } from '../format.js';
import { sequential } from '../sequential.js';
import { type Ccsds121Assumptions, type Ccsds121Options, OPTION_NAMES, resolveOptions } from './options.js';
import { Ccsds121Decoder } from './stream-decoder.js';
import { createEncoder } from './stream-encoder.js';

export const ccsds121: Format<'ccsds121', Ccsds121Options, Ccsds121Assumptions> = {
  name: 'ccsds121',
  noun: 'a CCSDS 121 stream',
  extension: '.c121',
  isContainer: false,
  optionNames: OPTION_NAMES,
  cost: () => ({ encode: 1, decode: 3 }),
  resolve: resolveOptions,
  createEncoder: (options, { notify }) => createEncoder(options, notify),
  ...sequential<Ccsds121Assumptions>((context) => known(new Ccsds121Decoder(context))),
};
