// From the caller's options to the parameters of header Parts 2 to 4.

import {
  invalidArgument,
  RiceletError,
  requireChoice,
  requireInteger,
  requireSwitch,
  wrongValue,
} from '../../core/errors.js';
import type { ImageShape } from '../../core/image.js';
import { option } from '../../core/wording.js';
import { SUBBANDS } from '../../stages/wavelet/plane.js';
import { DIALECTS, type Dialect, isWithinTer } from './dialects.js';
import {
  headerLength,
  MAX_SEGMENT_BLOCKS,
  MAX_SEGMENT_BYTES,
  MAX_WIDTH,
  MIN_SIDE,
  maxBitDepth,
  type Part2,
  type Part3,
  type Part4,
  STANDARD_WEIGHTS,
  type Weights,
  WORD_LENGTHS,
} from './header.js';

/** The parameters of CCSDS 122.0-B-2 that both the encoder and the decoder can be given. */
export interface Ccsds122Parameters {
  /** S: 16 to 2^20. The encoder's default is one row of blocks, and at least 16. */
  segmentBlocks?: number;
  /** SegByteLimit, header included: a multiple of the word size. Default: no limit. */
  segByteLimit?: number;
  /** UseFill: fill each segment up to its byte limit. */
  useFill?: boolean;
  /** DCStop: keep only the DC coefficients. */
  dcStop?: boolean;
  /** BitPlaneStop: the last bit plane to code, 0 to 31. Default 0. */
  bitPlaneStop?: number;
  /** StageStop: the last stage to code in that plane. Default 4. */
  stageStop?: 1 | 2 | 3 | 4;
  /** DWTtype. The float wavelet is never lossless. Default `integer`. */
  dwt?: 'integer' | 'float';
  /** Base-2 logarithms, 0 to 3. Subbands left out keep their standard weight. */
  weights?: Partial<Weights>;
  /** CodeWordLength in bits: 8, 16, … 64. Default 8. */
  wordLength?: number;
  /** TransposeImg: the stream holds the image's transpose. */
  transpose?: boolean;
  /** Whose reading of the standard the stream follows. By default `standard` is written, and any is recognised. */
  dialect?: Dialect;
}

export type StandardRule = 'exhaustive' | 'simple';
export const HEADER_CHOICES = ['first', 'every', 'none'] as const;

export interface Ccsds122Options extends Ccsds122Parameters {
  format: 'ccsds122';
  /** `exhaustive` (the default) is the standard's optimum selection, `simple` its table 4-10. */
  select?: StandardRule;
  /** OptDCSelect and OptACSelect, where they differ from `select`. */
  dcSelect?: StandardRule;
  acSelect?: StandardRule;
  /** The most bits per sample, in place of `segByteLimit`. */
  rate?: number;
  /** Which segments carry header Parts 2 to 4. Default `first`. */
  headers?: (typeof HEADER_CHOICES)[number];
}

export const OPTION_NAMES = [
  'select',
  'rate',
  'segmentBlocks',
  'segByteLimit',
  'useFill',
  'dcStop',
  'bitPlaneStop',
  'stageStop',
  'dwt',
  'weights',
  'wordLength',
  'transpose',
  'dialect',
  'dcSelect',
  'acSelect',
  'headers',
];

/** Values for the header parts that a stream omits. What the stream says takes precedence. */
export interface Ccsds122Assumptions extends Ccsds122Parameters {
  /** ImageWidth. */
  width?: number;
  /** Rows as coded. Needed only if a shorter last segment omits Part 3, or to salvage at full size. */
  height?: number;
  bitDepth?: number;
  signed?: boolean;
}

export interface EncodingPlan {
  part2: Part2;
  part3: Part3;
  part4: Part4;
  /** S as asked for. `part3` has less where the image has fewer blocks. */
  nominalBlocks: number;
  dialect: Dialect;
  /** Rows as coded, before padding. */
  height: number;
  headers: (typeof HEADER_CHOICES)[number];
  /** The byte limit for a segment of this many blocks; undefined if none was asked for. */
  byteLimitFor: ((blocks: number) => number) | undefined;
}

function wordBytesOf({ wordLength = 8 }: Ccsds122Parameters): number {
  return (
    requireChoice(
      option('wordLength'),
      wordLength,
      WORD_LENGTHS.toSorted((a, b) => a - b),
    ) / 8
  );
}

export function part2From(options: Ccsds122Parameters): Part2 {
  const noLimit = MAX_SEGMENT_BYTES - (MAX_SEGMENT_BYTES % wordBytesOf(options));
  return {
    segByteLimit: requireInteger(
      option('segByteLimit'),
      options.segByteLimit ?? noLimit,
      3,
      MAX_SEGMENT_BYTES,
    ),
    dcStop: requireSwitch('dcStop', options.dcStop ?? false),
    bitPlaneStop: requireInteger('bitPlaneStop', options.bitPlaneStop ?? 0, 0, 31),
    stageStop: requireInteger('stageStop', options.stageStop ?? 4, 1, 4),
    useFill: requireSwitch('useFill', options.useFill ?? false),
  };
}

function weightsFrom({ weights, dwt }: Ccsds122Parameters): Weights | undefined {
  if (weights === undefined) return undefined;
  if (dwt === 'float')
    throw invalidArgument('The float wavelet takes no weights (3.9.2). Leave out one of the two.');
  if (typeof weights !== 'object' || weights === null)
    throw wrongValue('weights', 'such as { LL3: 2 }', weights);
  for (const [name, weight] of Object.entries(weights)) {
    requireInteger(`The weight of ${requireChoice('A subband', name, SUBBANDS)}`, weight, 0, 3);
  }
  return { ...STANDARD_WEIGHTS, ...weights };
}

export function part4From(
  options: Ccsds122Parameters,
  image: Pick<Part4, 'width' | 'bitDepth' | 'signed'>,
): Part4 {
  return {
    dwt: requireChoice('dwt', options.dwt ?? 'integer', ['integer', 'float']),
    signed: requireSwitch('signed', image.signed ?? false),
    bitDepth: image.bitDepth,
    width: image.width,
    transpose: requireSwitch('transpose', options.transpose ?? false),
    wordLength: 8 * wordBytesOf(options),
    weights: weightsFrom(options),
  };
}

function isOptimum(name: string, rule: string): boolean {
  if (rule === 'geometric') {
    throw invalidArgument(
      'CCSDS 122 allows only optimum selection and the heuristic of its table 4-10 (4.3.2.11), not the geometric rule. Use exhaustive or simple, or write .rlt.',
    );
  }
  return requireChoice(name, rule, ['exhaustive', 'simple']) === 'exhaustive';
}

/** The checks that need no image, so that a batch can fail before it starts. */
export function checkOptions(options: Ccsds122Options): Omit<Part3, 'segmentBlocks'> {
  const { rate, segByteLimit, select = 'exhaustive', segmentBlocks = 16 } = options;
  part4From(options, { width: MIN_SIDE, bitDepth: 8, signed: false });
  requireInteger(option('segmentBlocks'), segmentBlocks, 16, MAX_SEGMENT_BLOCKS);
  requireChoice('dialect', options.dialect ?? 'standard', DIALECTS);
  requireChoice('headers', options.headers ?? 'first', HEADER_CHOICES);
  if (rate !== undefined && !(typeof rate === 'number' && rate > 0 && rate <= 64)) {
    throw wrongValue(option('rate'), 'over 0 and at most 64 bits per sample', rate);
  }
  if (rate !== undefined && segByteLimit !== undefined)
    throw invalidArgument('The rate sets the segment byte limit. Give only one of the two.');
  if (part2From(options).useFill && (rate ?? segByteLimit) === undefined)
    throw invalidArgument('Fill needs a size to fill up to. Give a rate or a segment byte limit too.');
  if (segByteLimit !== undefined && segByteLimit % wordBytesOf(options) !== 0) {
    throw invalidArgument(
      `The segment byte limit must be a multiple of the word size, ${wordBytesOf(options)} bytes (4.2.3.2.1).`,
    );
  }
  isOptimum('select', select);
  return {
    optDcSelect: isOptimum('dcSelect', options.dcSelect ?? select),
    optAcSelect: isOptimum('acSelect', options.acSelect ?? select),
  };
}

function checkFits(format: Part4, height: number): void {
  const refuse = (reason: string): never => {
    throw new RiceletError(
      'CANNOT_HOLD',
      `CCSDS 122 cannot hold this image: ${reason}. Write .rlt, which can.`,
    );
  };
  if (Math.min(format.width, height) < MIN_SIDE)
    refuse(`it has a side of ${Math.min(format.width, height)} pixels, and the standard needs ${MIN_SIDE}`);
  if (format.width > MAX_WIDTH)
    refuse(`its rows have ${format.width} pixels, and the standard allows ${MAX_WIDTH}`);
  if (format.bitDepth > maxBitDepth(format)) {
    refuse(
      `it is ${format.bitDepth} bits deep, and the standard allows ${maxBitDepth(format)} with the ${format.dwt} wavelet (${option('bitDepth')} declares fewer)`,
    );
  }
}

export function planEncoding(shape: ImageShape, options: Ccsds122Options): EncodingPlan {
  const selection = checkOptions(options);
  const [width, height] = options.transpose ? [shape.height, shape.width] : [shape.width, shape.height];
  const part4 = part4From(options, { ...shape, width });
  checkFits(part4, height);
  const { dialect = 'standard' } = options;
  if (dialect === 'ter' && !isWithinTer(part4)) {
    throw new RiceletError(
      'CANNOT_HOLD',
      `TER reads samples of at most 16 bits, in words of at most 32. Leave out ${option('dialect', dialect)}.`,
    );
  }
  const totalBlocks = Math.ceil(width / 8) * Math.ceil(height / 8);
  const nominalBlocks = options.segmentBlocks ?? Math.max(16, Math.ceil(width / 8));
  const part3 = { segmentBlocks: Math.min(nominalBlocks, totalBlocks), ...selection };
  const part2 = part2From(options);
  const { rate, segByteLimit, headers = 'first' } = options;

  const wordBytes = part4.wordLength / 8;
  const atRate = (blocks: number): number => {
    const bytes = Math.min(
      ((rate as number) * width * height * blocks) / (8 * totalBlocks),
      MAX_SEGMENT_BYTES,
    );
    return Math.floor(bytes / wordBytes + 1e-9) * wordBytes;
  };
  const byteLimitFor =
    rate !== undefined ? atRate : segByteLimit !== undefined ? () => segByteLimit : undefined;
  part2.segByteLimit = byteLimitFor?.(part3.segmentBlocks) ?? part2.segByteLimit;
  const needed = headerLength({ endImage: true, part3, part2, part4: headers !== 'none' });
  if (part2.segByteLimit < needed) {
    throw invalidArgument(
      `A limit of ${part2.segByteLimit} bytes a segment has no room for a header of ${needed}. Raise the limit or the rate, or use larger segments.`,
    );
  }
  return { part2, part3, part4, nominalBlocks, dialect, height, headers, byteLimitFor };
}
