import type { Format } from '../format.js';
import { sequential } from '../sequential.js';
import { Ccsds123Stream } from './decoder.js';
import { Ccsds123Encoder } from './encoder.js';
import { looksLikeCcsds123, readHeader } from './header-reader.js';
import { Input } from './input.js';
import { type Ccsds123Assumptions, type Ccsds123Options, DOMAINS } from './options.js';
import { checkOptions } from './plan.js';

export const ccsds123: Format<'ccsds123', Ccsds123Options, Ccsds123Assumptions> = {
  name: 'ccsds123',
  noun: 'a CCSDS 123 stream',
  extension: '.c123',
  isContainer: false,
  optionNames: Object.keys(DOMAINS),
  cost: () => ({ encode: 10, decode: 30 }),
  sniff: (head) => looksLikeCcsds123(head),
  isSurely: (head) => looksLikeCcsds123(head, true),
  resolve(options) {
    checkOptions(options);
    return options;
  },
  optionsOfStream: () => readHeader(new Input(), 0),
  createEncoder: (options, context) => new Ccsds123Encoder(options, context),
  ...sequential<Ccsds123Assumptions>(function* (context) {
    const stream = new Ccsds123Stream(context);
    yield* stream.beginImage(0, 0);
    return stream;
  }),
};
