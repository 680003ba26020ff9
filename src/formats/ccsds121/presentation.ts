import { oneOf, type Parameter, type Presentation, wholeNumbers } from '../presentation.js';
import { type Coding, MAX_REFERENCE_INTERVAL, RULES, resolveParameters } from './coding.js';

const PARAMETERS: Parameter[] = [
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

export const presentation: Presentation<Coding> = {
  parameters: PARAMETERS,
  headings: {
    writing: 'CCSDS 121 (the stream has no header, so its reader needs these too)',
    reading: 'CCSDS 121 streams, which have no header (need --width, --height and --depth)',
  },
  describe(coding) {
    const parameters = resolveParameters(coding);
    const fields = Object.entries(parameters).map(([name, value]) => `${name}=${Number(value)}`);
    return {
      title: 'CCSDS 121.0-B-2 (ccsds121)',
      lines: [`    As given, since the stream records nothing: ${fields.join(' ')}`],
      facts: { parameters },
    };
  },
};
