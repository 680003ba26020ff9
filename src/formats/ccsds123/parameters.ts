import { oneOf, type Parameter, type ParameterValue, wholeNumbers } from '../parameters.js';
import { CODERS, LOCAL_SUMS, OMISSIBLE, PREDICTION_MODES } from './options.js';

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

function ranged(name: string, help: string, min: number, max: number): Parameter {
  return parameter(name, `${help}, ${min} to ${max}`, wholeNumbers('n', min, max));
}

export const PARAMETERS: Parameter[] = [
  parameter('maxError', 'the most that a sample may change by, or a list by band', PER_BAND),
  parameter('relativeError', 'the same, in 2^D-ths of its predicted magnitude', PER_BAND),
  ranged('updateExponent', 'u: new error limits every 2^u rows', 0, 9),
  ranged('maxErrorDepth', 'D_A', 1, 16),
  ranged('relativeErrorDepth', 'D_R', 1, 16),
  parameter('maxErrorByBand', 'send an absolute limit for each band'),
  parameter('relativeErrorByBand', 'send a relative limit for each band'),
  parameter('order', 'bsq, bil (default), bip, or the sub-frame depth M', ORDER),
  parameter('coder', 'the entropy coder (default: sample)', oneOf('name', CODERS)),
  ranged('dynamicRange', 'D', 2, 32),
  ranged('predictionBands', 'P', 0, 15),
  parameter('predictionMode', 'the prediction mode', oneOf('mode', PREDICTION_MODES)),
  parameter('localSum', 'the local sum', oneOf('type', LOCAL_SUMS)),
  ranged('registerSize', 'R', 32, 64),
  ranged('weightResolution', 'Ω', 4, 19),
  ranged('weightInterval', 't_inc', 16, 2048),
  ranged('weightExponentMin', 'ν_min', -6, 9),
  ranged('weightExponentMax', 'ν_max', -6, 9),
  parameter('weightInit', 'Λ: a list for each band', LISTS),
  ranged('weightInitResolution', 'Q', 3, 22),
  parameter('weightExponentOffsets', 'ς: a list for each band', LISTS),
  ranged('representativeResolution', 'Θ', 0, 4),
  parameter('damping', 'φ, or a list by band', PER_BAND),
  parameter('representativeOffset', 'ψ, or a list by band', PER_BAND),
  ranged('unaryLimit', 'U_max', 8, 32),
  ranged('rescaleSize', 'γ*', 4, 11),
  ranged('countExponent', 'γ0', 1, 8),
  parameter('accumulatorInit', 'K, or a list by band', PER_BAND),
  parameter('hybridAccumulator', 'the initial accumulator, or a list by band', PER_BAND),
  ranged('blockSize', 'J', 8, 64),
  ranged('referenceInterval', 'r', 1, 4096),
  parameter('restricted', 'the restricted set of code options'),
  ranged('wordSize', 'B', 1, 8),
  ranged('userData', "the header's first byte", 0, 255),
  parameter('supplementaryTables', 'supplementary information tables', JSON_LIST),
  parameter('omitTables', 'tables to leave out of the header', TABLE_NAMES),
];
