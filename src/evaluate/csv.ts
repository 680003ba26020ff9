import { RiceletError, requireChoice } from '../core/errors.js';
import { SELECTION_RULES } from '../stages/selection.js';
import { rankOf } from './code-tables.js';
import type { Evaluation } from './evaluation.js';
import type { RuleResult } from './experiment.js';
import type { Measurements } from './measurements.js';
import { CSV_TABLES, type CsvTable, requireArray, type Settings } from './settings.js';

type Cell = string | number | null | undefined;
type CsvRow = Record<string, Cell>;

/** Stands in the `file` column of the rows for all images together. */
const POOLED = '(pooled)';

const RULE_COLUMNS: [suffix: string, field: keyof RuleResult][] = [
  ['rate', 'rate'],
  ['added_rate', 'addedRate'],
  ['relative_inefficiency', 'relativeInefficiency'],
  ['suboptimal_share', 'suboptimalShare'],
];

const ROWS_OF: Record<CsvTable, (measured: Measurements, settings: Settings) => CsvRow[]> = {
  selection: ({ selection }, { rules }) =>
    selection.map((row) => ({
      N: row.depth,
      samples: row.samples,
      ...Object.fromEntries(rules.map(({ id }) => [id, row.rules[id].bits])),
      blocks: row.blocks,
      identifier_bits: row.identifierBits,
      identifier_rate: row.identifierRate,
      ...Object.fromEntries(
        RULE_COLUMNS.flatMap(([suffix, field]) =>
          rules.slice(field === 'rate' ? 0 : 1).map(({ id }) => [`${id}_${suffix}`, row.rules[id][field]]),
        ),
      ),
    })),
  rlt: ({ rlt, samples }) =>
    SELECTION_RULES.map((rule) => ({
      rule,
      samples,
      bytes: rlt.rules[rule].bytes,
      bits_per_sample: rlt.rules[rule].bitsPerSample,
      megasamples_per_second: rlt.rules[rule].megasamplesPerSecond,
    })),
  subbands: ({ rlt }) =>
    rlt.subbands.map(({ name, coefficients, bits, rate, entropy }) => ({
      subband: name,
      coefficients,
      bits,
      rate,
      entropy,
    })),
  codes: ({ codes = [] }) =>
    codes.flatMap((ranking) =>
      ranking.codes.map((entry) => ({
        subband: ranking.subband,
        coefficients: ranking.count,
        rank: rankOf(ranking, entry),
        code: entry.code,
        family: entry.family,
        bits: entry.bits,
        side_bits: entry.bits === null ? null : entry.sideBits,
        rate: entry.bits === null ? null : entry.bits / ranking.count,
        entropy: ranking.entropyBits / ranking.count,
        note: entry.note,
      })),
    ),
};

function writeCell(cell: Cell): string {
  if (typeof cell === 'number') return String(Number.isInteger(cell) ? cell : Number(cell.toPrecision(9)));
  // A leading apostrophe keeps spreadsheets from running a name as a formula.
  const text = (cell ?? '').replace(/^(?=\s*[=+\-@]|[\t\r])/, "'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/**
 * The chosen tables under one header: by default `selection`, and `codes` if they were ranked.
 * With several, a last column names the table of each row.
 */
export function formatCsv(evaluation: Evaluation, tables?: readonly CsvTable[]): string {
  const { images, pooled, settings } = evaluation;
  const wanted = tables ?? (pooled.codes ? ['selection', 'codes'] : ['selection']);
  const chosen = new Set(
    requireArray('tables', wanted, 1).map((name) => requireChoice('A table', name, CSV_TABLES)),
  );
  if (chosen.has('codes') && !pooled.codes) {
    throw new RiceletError('INVALID_ARGUMENT', 'No codes were ranked. Evaluate with { codes: true } first.');
  }
  const subjects = images.length > 1 ? [...images, { ...pooled, name: POOLED }] : images;
  const rows = [...chosen].flatMap((table) =>
    subjects.flatMap((subject) =>
      ROWS_OF[table as CsvTable](subject, settings).map(
        (row): CsvRow => ({ file: subject.name, ...row, table }),
      ),
    ),
  );
  const columns = new Set(['file']);
  for (const row of rows) for (const column of Object.keys(row)) columns.add(column);
  columns.delete('table');
  const header = chosen.size > 1 ? [...columns, 'table'] : [...columns];
  return [header, ...rows.map((row) => header.map((column) => row[column]))]
    .map((cells) => `${cells.map(writeCell).join(',')}\n`)
    .join('');
}
