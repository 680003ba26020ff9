// The results for a terminal of 100 columns.

import { describeShape } from '../../src/core/image.js';
import { alignColumns, counted } from '../../src/core/wording.js';
import { codeTables } from '../../src/evaluate/code-tables.js';
import type { Evaluation } from '../../src/evaluate/evaluation.js';
import type { Measurements } from '../../src/evaluate/measurements.js';
import {
  imageTables,
  rltTable,
  selectionTable,
  subbandTable,
  type Table,
} from '../../src/evaluate/tables.js';
import { columnsTaken } from '../terminal.js';

const WIDTH = 100;
/** Labels are cut to make room for columns, but not below this. */
const NARROWEST_LABEL = 36;

/** Cuts from the middle, since the names of a series tend to differ at either end. */
function shorten(text: string, width: number): string {
  if (columnsTaken(text) <= width) return text;
  const characters = [...text];
  for (let kept = Math.min(width - 1, characters.length); ; kept--) {
    const head = kept >> 1;
    const short = [...characters.slice(0, head), '…', ...characters.slice(head - kept)].join('');
    if (columnsTaken(short) <= width) return short;
  }
}

function wrap(text: string): string[] {
  const lines: string[] = [];
  for (const word of text.split(/(?<! =) (?!= )/)) {
    if (lines.length > 0 && `${lines.at(-1)} ${word}`.length <= WIDTH) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  return lines;
}

/** Columns that do not fit go into further blocks below. */
function layOut({ title, corner, columns, rows, notes = [] }: Table): string[] {
  const indent = rows.some(({ kind }) => kind === 'heading') ? '  ' : '';
  const lines = [{ label: corner, cells: columns }, ...rows].map(
    ({ label, cells, kind, best }: Table['rows'][0]) => ({
      label: kind === 'heading' ? label : indent + label,
      cells: cells.map((cell, column) => (best?.[column] ? `*${cell}` : cell)),
    }),
  );
  const widest = (measure: (line: (typeof lines)[0]) => number): number =>
    lines.reduce((most, line) => (line.cells.length > 0 ? Math.max(most, measure(line)) : most), 0);
  const widths = columns.map((_, column) => 2 + widest(({ cells }) => cells[column].length));
  const labelWidth = Math.min(
    widest(({ label }) => columnsTaken(label)),
    Math.max(WIDTH - widths.reduce((a, b) => a + b), NARROWEST_LABEL),
  );

  const output = wrap(title);
  for (let first = 0, end = 0; first < columns.length; first = end) {
    let room = WIDTH - labelWidth - widths[end++];
    while (widths[end] <= room) room -= widths[end++];
    const numbers = alignColumns(
      lines.map(({ cells }) => cells.slice(first, end)),
      0,
    );
    if (first > 0) output.push('');
    lines.forEach(({ label, cells }, index) => {
      const short = cells.length > 0 ? shorten(label, labelWidth) : label;
      output.push(
        `${short}${' '.repeat(Math.max(labelWidth - columnsTaken(short), 0))}  ${numbers[index]}`.trimEnd(),
      );
    });
  }
  return [...output, ...notes.flatMap(wrap)];
}

/** The images' names must be `plain` already. */
export function formatText(evaluation: Evaluation, perImage: boolean): string {
  const { images, pooled, settings, finding } = evaluation;
  const section = (name: string, facts: string, measured: Measurements): string[][] => {
    const heading = `${shorten(name, WIDTH - facts.length - 2)}: ${facts}`;
    const tables = [selectionTable(measured, settings), rltTable(measured), subbandTable(measured)];
    return [
      [heading, '='.repeat(columnsTaken(heading))],
      ...[...tables, ...codeTables(measured.codes)].map(layOut),
    ];
  };
  const several = images.length > 1;
  const blocks = [
    ...(perImage || !several ? images : []).flatMap((image) =>
      section(image.name, describeShape(image), image),
    ),
    ...(several
      ? section(`${counted(images.length, 'image')} pooled`, counted(pooled.samples, 'sample'), pooled)
      : []),
    ...(several ? imageTables(evaluation).map(layOut) : []),
    wrap(finding),
  ];
  return blocks.map((lines) => lines.join('\n')).join('\n\n');
}
