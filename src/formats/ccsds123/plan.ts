// From options, whether a caller's or a header's, to a checked value for every parameter.
import { bitLength } from '../../core/bits/integers.js';
import { RiceletError, requireChoice, requireInteger } from '../../core/errors.js';
import type { ImageShape } from '../../core/image.js';
import { listed, option } from '../../core/wording.js';
import { BLOCK_SIZES } from '../ccsds121/coding.js';
import { checkPerBand, invalid, requireList } from './lists.js';
import {
  type Ccsds123Assumptions,
  type Ccsds123Options,
  DOMAINS,
  OMISSIBLE,
  type PerBand,
} from './options.js';

export const MAX_SIDE = 2 ** 16;
export const LIMIT_NAMES = ['maxError', 'relativeError'] as const;

export type Options = Omit<Ccsds123Options, 'format'>;

/** The absolute or the relative error limits. */
export interface Limits {
  name: (typeof LIMIT_NAMES)[number];
  depth: number;
  isByBand: boolean;
  /** For each update period, or one for all of them. Empty where they are still to be read from a body. */
  periods: PerBand[];
}

type Optional = keyof Ccsds123Assumptions | 'updateExponent';
type OfLimits = `${Limits['name']}${'' | 'Depth' | 'ByBand'}`;

/** `bitDepth` is D. */
export interface Plan
  extends ImageShape,
    Pick<Options, Optional>,
    Required<Omit<Options, Optional | OfLimits | 'order' | 'dynamicRange'>> {
  /** M, or 0 for band-sequential order. */
  groupBands: number;
  /** In the order of `LIMIT_NAMES`, those in use. */
  limits: Limits[];
}

/** The checks that need no image. */
export function checkOptions(options: Options): void {
  for (const [name, domain] of Object.entries(DOMAINS)) {
    const given = options[name as keyof Options];
    if (given === undefined || !domain) continue;
    if ('min' in domain) requireInteger(option(name), given, domain.min, domain.max);
    else requireChoice<unknown>(option(name), given, domain);
  }
  const { order = 1, blockSize = 8, weightInterval = 16, omitTables = [], updateExponent } = options;
  if (typeof order === 'number') requireInteger(option('order'), order, 1, MAX_SIDE);
  else requireChoice(option('order'), order, ['bsq', 'bil', 'bip']);
  requireChoice<number>(option('blockSize'), blockSize, BLOCK_SIZES);
  if (weightInterval & (weightInterval - 1)) throw invalid('weightInterval', 'must be a power of two.');
  for (const name of requireList('omitTables', omitTables))
    requireChoice(option('omitTables'), name, OMISSIBLE);
  if (updateExponent !== undefined && order === 'bsq')
    throw invalid('updateExponent', 'needs an interleaved order (4.8.2.4.4). Choose bil or bip.');
}

function planLimits(name: Limits['name'], options: Options, shape: ImageShape): Limits[] {
  const { [name]: given, [`${name}Depth` as const]: depth, updateExponent } = options;
  if (given === undefined && depth === undefined) return [];
  let periods = (given === undefined ? [] : [given]) as PerBand[];
  if (Array.isArray(given) && Array.isArray(given[0])) {
    if (updateExponent === undefined)
      throw invalid(name, `has several lists. Add ${option('updateExponent')}.`);
    const count = Math.ceil(shape.height / 2 ** updateExponent);
    periods = requireList(name, given, count, 'update period').map((list) =>
      list?.length === 1 ? list[0] : list,
    );
  }
  const deepest = Math.min(shape.bitDepth - 1, 16);
  const most = 2 ** requireInteger(option(`${name}Depth`), depth ?? deepest, 1, deepest) - 1;
  const largest = periods.reduce<number>(
    (top, each) => Math.max(top, checkPerBand(name, each, shape.bands, most)),
    1,
  );
  const isByBand = Boolean(options[`${name}ByBand`]) || periods.some(Array.isArray);
  return [{ name, depth: depth ?? bitLength(largest), isByBand, periods }];
}

/** The components of a band's row in a weight table, of which `directional` are there in full mode. */
export function rowLength(plan: Options, band: number, directional: number): number {
  return Math.min(band, plan.predictionBands as number) + (plan.predictionMode === 'full' ? directional : 0);
}

function checkTables(plan: Plan): void {
  const { bands, bitDepth, representativeResolution, countExponent } = plan;
  const heaviest = 2 ** (plan.weightInitResolution - 1);
  const weightTables = [
    ['weightInit', 3, -heaviest, heaviest - 1],
    ['weightExponentOffsets', 1, -6, 5],
  ] as const;
  for (const [name, directional, least, most] of weightTables) {
    if (plan[name] === undefined) continue;
    requireList(name, plan[name], bands, 'band').forEach((row, band) => {
      for (const value of requireList(name, row, rowLength(plan, band, directional), `weight of z=${band}`))
        requireInteger(option(name), value, least, most);
    });
  }
  checkPerBand('damping', plan.damping ?? 0, bands, 2 ** representativeResolution - 1);
  const offset = checkPerBand(
    'representativeOffset',
    plan.representativeOffset ?? 0,
    bands,
    2 ** representativeResolution - 1,
  );
  if (offset > 0 && plan.limits.length === 0)
    throw invalid('representativeOffset', 'needs an error limit (4.9.1.2).');
  if (plan.coder === 'sample')
    checkPerBand('accumulatorInit', plan.accumulatorInit ?? 0, bands, Math.min(bitDepth - 2, 14));
  if (plan.coder === 'hybrid')
    checkPerBand('hybridAccumulator', plan.hybridAccumulator, bands, 2 ** (bitDepth + countExponent) - 1);
}

/** The rules that tie one parameter to another. */
function checkPlan(plan: Plan): Plan {
  const { bitDepth, weightResolution } = plan;
  const ranges = [
    ['registerSize', Math.max(32, bitDepth + weightResolution + 2), 64],
    ['weightExponentMax', plan.weightExponentMin, 9],
    ['weightInitResolution', 3, weightResolution + 3],
    ['rescaleSize', Math.max(4, plan.countExponent + 1), 11],
  ] as const;
  for (const [name, least, most] of ranges) requireInteger(option(name), plan[name], least, most);
  requireInteger(option('order'), plan.groupBands || 1, 1, plan.bands);
  if (plan.width === 1 && (plan.predictionMode === 'full' || plan.localSum.endsWith('neighbor')))
    throw invalid('predictionMode', 'must be reduced, with column sums, for an image of one column (4.3.1).');
  if (plan.restricted && bitDepth > 4) throw invalid('restricted', 'is for samples of at most 4 bits.');
  if (plan.updateExponent !== undefined && plan.limits.length === 0)
    throw invalid('updateExponent', `needs ${option('maxError')} or ${option('relativeError')}.`);
  checkTables(plan);
  return plan;
}

export function planImage(image: ImageShape, options: Options): Plan {
  checkOptions(options);
  const { width, height, bands, signed } = image;
  const bitDepth = options.dynamicRange ?? Math.max(2, image.bitDepth);
  const shape = { width, height, bands, signed, bitDepth };
  const { order = 'bil', omitTables = [], countExponent = 1, weightExponentMin, weightExponentMax } = options;
  const weightResolution =
    options.weightResolution ?? Math.max(4, Math.min(19, (options.registerSize ?? 64) - bitDepth - 2));
  const isPlainZero =
    options.maxError === 0 &&
    !options.maxErrorDepth &&
    options.updateExponent === undefined &&
    !options.representativeOffset;
  const usual = (name: keyof Ccsds123Assumptions, value: number): number | undefined =>
    omitTables.includes(name) ? undefined : value;
  // Steps shrink with D, and deep samples seldom use their whole range.
  const [first, interval, last] = bitDepth > 12 ? [-5, 64, 2] : [-1, 512, 4];
  return checkPlan({
    coder: 'sample',
    predictionBands: 3,
    predictionMode: width > 1 ? 'full' : 'reduced',
    localSum: width > 1 ? 'wide-neighbor' : 'wide-column',
    registerSize: 64,
    weightResolution,
    weightInterval: interval,
    weightExponentMin: Math.min(first, weightExponentMax ?? 9),
    weightExponentMax: Math.max(last, weightExponentMin ?? -6),
    weightInitResolution: weightResolution + 3,
    representativeResolution: options.damping || options.representativeOffset ? 4 : 0,
    damping: usual('damping', 0),
    representativeOffset: usual('representativeOffset', 0),
    unaryLimit: 16,
    rescaleSize: Math.max(4, countExponent + 1),
    countExponent,
    accumulatorInit: usual('accumulatorInit', Math.min(3, bitDepth - 2)),
    hybridAccumulator: Math.min(4 * 2 ** countExponent, 2 ** (bitDepth + countExponent) - 1),
    blockSize: 64,
    referenceInterval: 4096,
    restricted: false,
    wordSize: 1,
    userData: 0,
    supplementaryTables: [],
    omitTables,
    ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
    ...shape,
    groupBands: typeof order === 'number' ? order : { bsq: 0, bil: 1, bip: bands }[order],
    limits: isPlainZero ? [] : LIMIT_NAMES.flatMap((name) => planLimits(name, options, shape)),
  });
}

/** Refuses a plan that lacks a table which its header leaves out. */
export function requireTables(plan: Plan): void {
  const missing = plan.omitTables.filter((name) => plan[name] === undefined).map((name) => option(name));
  if (missing.length === 0) return;
  throw new RiceletError(
    'MISSING_PARAMETERS',
    `The CCSDS 123 header leaves out tables. Give ${listed(missing)}.`,
  );
}

/** Given the values of each kind of limit in use. The smaller limit holds, so zeros in either are lossless. */
export function isLossy(limits: number[][]): boolean {
  return limits.length > 0 && limits.every((values) => values.some(Boolean));
}
