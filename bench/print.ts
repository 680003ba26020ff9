import { readFileSync } from 'node:fs';
import { plain } from '../cli/terminal.js';

/** As Markdown, so that it can go into docs/performance.md as it is. */
export function printTable(title: string, rows: string[][]): void {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => plain(row[column]).length)));
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, column) => (column === 0 ? plain(cell).padEnd(widths[0]) : cell.padStart(widths[column]))).join(' | ')} |`;
  const rule = widths.map((width, column) =>
    column === 0 ? '-'.repeat(width) : `${'-'.repeat(width - 1)}:`,
  );
  console.log(['', title, '', ...[rows[0], rule, ...rows.slice(1)].map(line)].join('\n'));
}

export interface Target {
  what: string;
  measured: number;
  atLeast?: number;
  atMost?: number;
  /** A further aim, in the same direction. */
  aim?: number;
}

export function printTargets(targets: Target[]): void {
  const rows = targets.map(({ what, measured, atLeast, atMost, aim }) => {
    const meets = (bound: number): boolean => (atLeast === undefined ? measured <= bound : measured >= bound);
    const bound = (atLeast ?? atMost) as number;
    const verdict = `${meets(bound) ? 'met' : 'MISSED'}${aim === undefined ? '' : `; aim of ${aim} ${meets(aim) ? 'met' : 'missed'}`}`;
    const isMeasured = !Number.isNaN(measured);
    return [
      what,
      isMeasured ? measured.toPrecision(3) : '-',
      `${atLeast === undefined ? '≤' : '≥'} ${bound}`,
      isMeasured ? verdict : 'no peer',
    ];
  });
  printTable('Targets', [['What', 'Measured', 'Target', ''], ...rows]);
}

/** The rows of a tab-separated table with a header. */
export function readTable(path: string): Record<string, string>[] {
  const [header, ...rows] = readFileSync(path, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t'));
  return rows.map((row) => Object.fromEntries(header.map((name, index) => [name, row[index]])));
}
