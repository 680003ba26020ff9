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
}

export function printTargets(targets: Target[]): void {
  const rows = targets.map(({ what, measured, atLeast = -Infinity, atMost = Infinity }) => [
    what,
    measured.toPrecision(3),
    atLeast > -Infinity ? `≥ ${atLeast}` : `≤ ${atMost}`,
    measured >= atLeast && measured <= atMost ? 'met' : 'MISSED',
  ]);
  printTable('Targets, which are set for the reference corpus', [
    ['What', 'Measured', 'Target', ''],
    ...rows,
  ]);
}
