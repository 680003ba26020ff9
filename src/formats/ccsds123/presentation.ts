import {
  oneOf,
  type Parameter,
  type ParameterValue,
  type Presentation,
  wholeNumbers,
} from '../presentation.js';
import { describeHeaders } from './describe.js';
import { CODERS, DOMAINS, LOCAL_SUMS, OMISSIBLE, PREDICTION_MODES } from './options.js';
import type { Options } from './plan.js';

/** Commas part the numbers of a list, and semicolons part lists, which may be empty. */
function parseLists(text: string): number[][] | undefined {
  const lists = text.split(';').map((list) => (list.trim() ? list.split(',') : []));
  const isValid = lists.flat().every((item) => /^\s*-?\d+\s*$/.test(item));
  return isValid ? lists.map((list) => list.map(Number)) : undefined;
}

const LISTS = {
  placeholder: 'lists',
  expects: 'whole numbers, such as 3 or 1,2 or 1,2;3,4',
  parse: parseLists,
};
const PER_BAND: ParameterValue = {
  ...LISTS,
  placeholder: 'n',
  parse(text) {
    const lists = parseLists(text);
    return lists?.length !== 1 ? lists : lists[0].length === 1 ? lists[0][0] : lists[0];
  },
};
const ORDER: ParameterValue = {
  placeholder: 'order',
  expects: 'bsq, bil, bip or a number of bands',
  parse: (text) => (/^\d+$/.test(text) ? Number(text) : /^(bsq|bi[lp])$/.exec(text)?.[0]),
};
const JSON_LIST: ParameterValue = {
  placeholder: 'json',
  expects: 'a list of tables in JSON',
  parse(text) {
    try {
      return JSON.parse(text);
    } catch {
      return undefined;
    }
  },
};
const TABLE_NAMES: ParameterValue = {
  placeholder: 'names',
  expects: 'the flags of tables, such as weight-init,damping',
  parse: (text) => text.replace(/-(\w)/g, (_, letter) => letter.toUpperCase()).split(','),
};

function parameter(name: string, help: string, value?: ParameterValue): Parameter {
  return { name, help, value, use: OMISSIBLE.includes(name as never) ? 'both' : 'writing' };
}

function ranged(name: keyof Options, help: string): Parameter {
  const { min, max } = DOMAINS[name] as { min: number; max: number };
  return parameter(name, `${help}, ${min} to ${max}`, wholeNumbers('n', min, max));
}

const PARAMETERS: Parameter[] = [
  parameter('maxError', 'the most that a sample may change by, or a list by band', PER_BAND),
  parameter('relativeError', 'the same, in 2^D-ths of its predicted magnitude', PER_BAND),
  ranged('updateExponent', 'u: new error limits every 2^u rows'),
  ranged('maxErrorDepth', 'D_A'),
  ranged('relativeErrorDepth', 'D_R'),
  parameter('maxErrorByBand', 'send an absolute limit for each band'),
  parameter('relativeErrorByBand', 'send a relative limit for each band'),
  parameter('order', 'bsq, bil (default), bip, or the sub-frame depth M', ORDER),
  parameter('coder', 'the entropy coder (default: sample)', oneOf('name', CODERS)),
  ranged('dynamicRange', 'D'),
  ranged('predictionBands', 'P'),
  parameter('predictionMode', 'the prediction mode', oneOf('mode', PREDICTION_MODES)),
  parameter('localSum', 'the local sum', oneOf('type', LOCAL_SUMS)),
  ranged('registerSize', 'R'),
  ranged('weightResolution', 'Ω'),
  ranged('weightInterval', 't_inc'),
  ranged('weightExponentMin', 'ν_min'),
  ranged('weightExponentMax', 'ν_max'),
  parameter('weightInit', 'Λ: a list for each band', LISTS),
  ranged('weightInitResolution', 'Q'),
  parameter('weightExponentOffsets', 'ς: a list for each band', LISTS),
  ranged('representativeResolution', 'Θ'),
  parameter('damping', 'φ, or a list by band', PER_BAND),
  parameter('representativeOffset', 'ψ, or a list by band', PER_BAND),
  ranged('unaryLimit', 'U_max'),
  ranged('rescaleSize', 'γ*'),
  ranged('countExponent', 'γ0'),
  parameter('accumulatorInit', 'K, or a list by band', PER_BAND),
  parameter('hybridAccumulator', 'the initial accumulator, or a list by band', PER_BAND),
  ranged('blockSize', 'J'),
  ranged('referenceInterval', 'r'),
  parameter('restricted', 'the restricted set of code options'),
  ranged('wordSize', 'B'),
  ranged('userData', "the header's first byte"),
  parameter('supplementaryTables', 'supplementary information tables', JSON_LIST),
  parameter('omitTables', 'tables to leave out of the header', TABLE_NAMES),
];

export const presentation: Presentation<Options[]> = {
  parameters: PARAMETERS,
  headings: {
    writing: 'CCSDS 123 (lossless, unless an error limit is given)',
    reading: 'CCSDS 123 streams whose header omits a table',
  },
  describe: (headers) => ({ title: 'CCSDS 123.0-B-2 (ccsds123)', ...describeHeaders(headers) }),
};
