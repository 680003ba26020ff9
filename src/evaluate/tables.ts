// The results as tables of text, which the terminal and the report lay out in their own ways.

import { grouped } from '../core/wording.js';
import { SELECTION_RULES } from '../stages/selection.js';
import type { Evaluation } from './evaluation.js';
import type { RuleResult } from './experiment.js';
import type { Measurements } from './measurements.js';
import type { Settings } from './settings.js';
import { largestBy } from './sums.js';
import { change, percent } from './wording.js';

export interface Row {
  label: string;
  cells: string[];
  /** A heading has no cells. A reference row is what the others are compared with. */
  kind?: 'heading' | 'reference';
  /** Which cells are the lowest of their columns. */
  best?: boolean[];
}

export interface Table {
  title: string;
  /** Names the column of labels. */
  corner: string;
  columns: string[];
  rows: Row[];
  notes?: string[];
}

function depthColumns({ depths }: Settings): string[] {
  return depths.map((depth) => `N=${depth}`);
}

export function selectionTable({ selection }: Measurements, settings: Settings): Table {
  const section = (label: string, first: number, write: (result: RuleResult) => string): Row[] => [
    { label, cells: [], kind: 'heading' },
    ...settings.rules
      .slice(first)
      .map((rule) => ({ label: rule.label, cells: selection.map((row) => write(row.rules[rule.id])) })),
  ];
  const [{ samples, blocks }] = selection;
  return {
    title: `Code selection on LL3 (values: ${grouped(samples)}; blocks of ${settings.blockSize}: ${grouped(blocks)})`,
    corner: 'rule',
    columns: depthColumns(settings),
    rows: [
      ...section('Rate, bits/value', 0, (result) => result.rate.toFixed(3)),
      ...section('Added rate, bits/value', 1, (result) => result.addedRate.toFixed(4)),
      ...section('Relative inefficiency', 1, (result) => percent(result.relativeInefficiency, 3)),
      ...section('Blocks not coded optimally', 1, (result) => percent(result.suboptimalShare, 1)),
      { label: 'Option identifiers, bits/value', cells: [], kind: 'heading' },
      { label: 'every rule', cells: selection.map((row) => row.identifierRate.toFixed(4)) },
    ],
  };
}

export function rltTable({ rlt }: Measurements): Table {
  return {
    title: 'Whole images as .rlt',
    corner: 'rule',
    columns: ['bytes', 'bits/sample', 'vs exhaustive', 'encoding, Msamples/s'],
    rows: SELECTION_RULES.map((rule) => {
      const { bytes, bitsPerSample, megasamplesPerSecond: speed } = rlt.rules[rule];
      const growth = rule === 'exhaustive' ? '' : change(bytes, rlt.rules.exhaustive.bytes);
      return {
        label: rule,
        cells: [grouped(bytes), bitsPerSample.toFixed(4), growth, speed.toFixed(speed < 10 ? 2 : 0)],
      };
    }),
  };
}

export function subbandTable({ rlt }: Measurements): Table {
  const fileBits = 8 * rlt.rules.simple.bytes;
  return {
    title: 'Subbands under the simple rule',
    corner: 'subband',
    columns: rlt.subbands.map(({ name }) => name),
    rows: [
      { label: 'bits/coefficient', cells: rlt.subbands.map(({ rate }) => rate.toFixed(3)) },
      { label: 'zero-order entropy', cells: rlt.subbands.map(({ entropy }) => entropy.toFixed(3)) },
      { label: 'share of bytes', cells: rlt.subbands.map(({ bits }) => percent(bits / fileBits, 1)) },
    ],
    notes: [
      `The other ${percent(rlt.otherBits / fileBits, 2)} is the container and any constant or stored tiles.`,
    ],
  };
}

/** Two tables with a row for each image, then one for all of them. */
export function imageTables({ images, pooled, settings }: Evaluation): Table[] {
  const rows = (cellsOf: (measured: Measurements) => string[]): Row[] => [
    ...images.map((image) => ({ label: image.name, cells: cellsOf(image) })),
    { label: 'pooled', cells: cellsOf(pooled), kind: 'reference' },
  ];
  return [
    {
      title: 'Relative inefficiency of the simple rule (f = 49/128) by image, in percent',
      corner: 'image',
      columns: depthColumns(settings),
      rows: rows(({ selection }) =>
        selection.map((row) => (100 * row.rules.simple.relativeInefficiency).toFixed(3)),
      ),
    },
    {
      title: 'Bytes of .rlt by image, and bits/sample under the simple rule',
      corner: 'image',
      columns: [...SELECTION_RULES, 'bits/sample'],
      rows: rows(({ rlt }) => [
        ...SELECTION_RULES.map((rule) => grouped(rlt.rules[rule].bytes)),
        rlt.rules.simple.bitsPerSample.toFixed(3),
      ]),
    },
  ];
}

/** Narrow enough for a phone, where the table of every N has to be scrolled. */
export function worstCaseTable({ selection }: Measurements, settings: Settings): Table {
  const rows = settings.rules.slice(1).map(({ id, label }) => {
    const { depth, rules } = largestBy(selection, (row) => row.rules[id].relativeInefficiency);
    return { label, cells: [percent(rules[id].relativeInefficiency, 3), String(depth)] };
  });
  return { title: 'The worst case of each rule', corner: 'rule', columns: ['more bits', 'at N'], rows };
}

/** Puts the largest of each row's cells before them all. */
export function withWorstFirst(table: Table): Table {
  const rows = table.rows.map((row) => ({ ...row, cells: [largestBy(row.cells, Number), ...row.cells] }));
  return { ...table, columns: ['worst', ...table.columns], rows };
}
