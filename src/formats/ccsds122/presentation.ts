import { SELECTION_RULES } from '../../stages/selection.js';
import { SUBBANDS } from '../../stages/wavelet/plane.js';
import { oneOf, type Parameter, type Presentation, wholeNumbers } from '../presentation.js';
import type { Findings } from './decoder.js';
import { describeSegments } from './describe.js';
import { DIALECTS } from './dialects.js';
import { MAX_SEGMENT_BLOCKS, MAX_SEGMENT_BYTES } from './header.js';
import { HEADER_CHOICES } from './options.js';

function parseWeights(text: string): object | undefined {
  const pairs = text.split(',').map((item) => /^(\w+)=([0-3])$/.exec(item.trim().toUpperCase()) ?? []);
  if (!pairs.every(([, name]) => SUBBANDS.includes(name as never))) return undefined;
  return Object.fromEntries(pairs.map(([, name, weight]) => [name, Number(weight)]));
}

const RULE = oneOf('rule', ['exhaustive', 'simple']);

const PARAMETERS: Parameter[] = [
  {
    name: 'select',
    use: 'writing',
    value: oneOf('rule', SELECTION_RULES),
    help: 'exhaustive (default) or simple',
  },
  {
    name: 'rate',
    use: 'writing',
    value: {
      placeholder: 'bits',
      expects: 'a number of bits per sample, such as 1.5',
      parse: (text) => (/^(\d+\.?\d*|\.\d+)$/.test(text) && Number(text) > 0 ? Number(text) : undefined),
    },
    help: 'the most bits per sample',
  },
  {
    name: 'segmentBlocks',
    use: 'both',
    value: wholeNumbers('count', 1, MAX_SEGMENT_BLOCKS),
    help: 'S: blocks in a segment (written by default: a row of blocks, at least 16)',
  },
  {
    name: 'segByteLimit',
    use: 'both',
    value: wholeNumbers('bytes', 1, MAX_SEGMENT_BYTES),
    help: 'SegByteLimit: the most bytes in a segment',
  },
  { name: 'useFill', use: 'both', help: 'UseFill: fill each segment up to its byte limit' },
  { name: 'dcStop', use: 'both', help: 'DCStop: only the DC coefficients' },
  {
    name: 'bitPlaneStop',
    use: 'both',
    value: wholeNumbers('plane', 0, 31),
    help: 'BitPlaneStop: the last bit plane (default: 0)',
  },
  {
    name: 'stageStop',
    use: 'both',
    value: wholeNumbers('stage', 1, 4),
    help: 'StageStop: its last stage, 1 to 4 (default: 4)',
  },
  {
    name: 'dwt',
    use: 'both',
    value: oneOf('type', ['integer', 'float']),
    help: 'DWTtype (default: integer)',
  },
  {
    name: 'weights',
    use: 'both',
    value: {
      placeholder: 'list',
      expects: 'subbands and base-2 logarithms from 0 to 3, such as LL3=2,HH1=1',
      parse: parseWeights,
    },
    help: 'custom weights as base-2 logarithms, such as LL3=2,HH1=1',
  },
  {
    name: 'wordLength',
    use: 'both',
    value: wholeNumbers('bits', 8, 64),
    help: 'CodeWordLength: 8, 16, ... 64 (default: 8)',
  },
  { name: 'transpose', use: 'both', help: "TransposeImg: the stream holds the image's transpose" },
  {
    name: 'dialect',
    use: 'both',
    value: oneOf('name', DIALECTS),
    help: 'depart from the standard as TER or BPE does (default: write the standard, recognise any)',
  },
  { name: 'dcSelect', use: 'writing', value: RULE, help: 'OptDCSelect, if not as --select' },
  { name: 'acSelect', use: 'writing', value: RULE, help: 'OptACSelect, if not as --select' },
  {
    name: 'headers',
    use: 'writing',
    value: oneOf('which', HEADER_CHOICES),
    help: 'the segments with Parts 2 to 4 (default: first)',
  },
];

export const presentation: Presentation<Findings> = {
  parameters: PARAMETERS,
  headings: {
    writing: 'CCSDS 122 (lossless, unless a rate, limit, stop or the float wavelet is given)',
    reading: 'CCSDS 122 streams that omit header Parts 2 to 4 (need --width, --depth and --segment-blocks)',
  },
  describe: describeSegments,
};
