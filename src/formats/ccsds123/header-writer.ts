// Writes the header (5.3).
import {
  BLOCKS,
  ESSENTIAL,
  FieldWriter,
  FLAGGED,
  PRIMARY,
  REPRESENTATIVE,
  RESOLUTION,
  STATISTICS,
} from './fields.js';
import { invalid, listOf, ofBand, requireList } from './lists.js';
import { type Ccsds123Assumptions, CODERS, LOCAL_SUMS, type PerBand } from './options.js';
import { LIMIT_NAMES, type Limits, type Plan } from './plan.js';
import { writeTable } from './supplementary.js';

/** The values that stand for one period's limits, in the header or in the body. */
export function limitValues({ periods, isByBand }: Limits, period: number, bands: number): number[] {
  return listOf(isByBand ? bands : 1, (band) => ofBand(periods[period] ?? periods[0], band));
}

export function writeHeader(plan: Plan): Uint8Array {
  const { bitDepth, groupBands, limits, weightInit, weightExponentOffsets, representativeResolution, coder } =
    plan;
  const writer = new FieldWriter();
  const tables = requireList('supplementaryTables', plan.supplementaryTables);
  if (tables.length > 15) throw invalid('supplementaryTables', 'may have at most 15 tables.');
  const varies = (name: keyof Ccsds123Assumptions): boolean =>
    Array.isArray(plan[name]) || plan.omitTables.includes(name);
  const sends = (name: keyof Ccsds123Assumptions): boolean => varies(name) && !plan.omitTables.includes(name);
  const writeList = (name: keyof Ccsds123Assumptions, bits: number): void => {
    if (sends(name)) writer.list((plan[name] as PerBand[]).flat(), bits);
  };

  writer.part(ESSENTIAL, {
    ...plan,
    isDeep: bitDepth > 16,
    depth: bitDepth,
    isSequential: groupBands === 0,
    coder: CODERS.indexOf(coder),
    fidelity: limits.reduce((bits, { name }) => bits + 1 + LIMIT_NAMES.indexOf(name), 0),
    tableCount: tables.length,
  });
  for (const table of tables) writeTable(writer, table, plan);

  writer.part(PRIMARY, {
    ...plan,
    hasRepresentatives: representativeResolution > 0,
    mode: plan.predictionMode === 'reduced',
    hasOffsets: !!weightExponentOffsets,
    localSum: LOCAL_SUMS.indexOf(plan.localSum),
    resolution: plan.weightResolution - 4,
    interval: 27 - Math.clz32(plan.weightInterval),
    exponentMin: plan.weightExponentMin + 6,
    exponentMax: plan.weightExponentMax + 6,
    sendsOffsets: sends('weightExponentOffsets'),
    hasWeights: !!weightInit,
    sendsWeights: sends('weightInit'),
    initResolution: weightInit ? plan.weightInitResolution : 0,
  });
  writeList('weightInit', plan.weightInitResolution);
  writeList('weightExponentOffsets', 4);

  const isPeriodic = plan.updateExponent !== undefined;
  if (limits.length > 0 && groupBands > 0)
    writer.part(FLAGGED, { flag: isPeriodic, value: plan.updateExponent ?? 0 });
  for (const each of limits) {
    writer.part(FLAGGED, { flag: each.isByBand, value: each.depth });
    if (!isPeriodic) writer.list(limitValues(each, 0, plan.bands), each.depth);
  }

  if (representativeResolution > 0) {
    const names = ['damping', 'representativeOffset'] as const;
    writer.part(RESOLUTION, { value: representativeResolution });
    for (const name of names) {
      const value = varies(name) ? 0 : (plan[name] as number);
      writer.part(REPRESENTATIVE, { isByBand: varies(name), sendsTable: sends(name), value });
    }
    for (const name of names) writeList(name, representativeResolution);
  }

  if (coder === 'block') {
    writer.part(BLOCKS, { ...plan, blockSize: 28 - Math.clz32(plan.blockSize) });
  } else {
    const sendsTable = coder === 'sample' && sends('accumulatorInit');
    const constant =
      coder === 'hybrid' ? 0 : varies('accumulatorInit') ? 15 : (plan.accumulatorInit as number);
    writer.part(STATISTICS, { ...plan, rescaleSize: plan.rescaleSize - 4, constant, sendsTable });
    if (sendsTable) writeList('accumulatorInit', 4);
  }
  return writer.toBytes();
}
