// Text for people. Users' text, such as file names, must pass through `plain` on its way out.

/** Spells out control and direction characters, so that a name cannot drive the terminal. */
export function plain(text: string): string {
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

/** One line of JSON that is as safe to print as `plain` text. */
export function jsonLine(value: unknown): string {
  return `${plain(JSON.stringify(value))}\n`;
}

/** Lines of aligned columns: the first `leftColumns` flush left, the rest flush right. */
export function alignColumns(rows: readonly (readonly string[])[], leftColumns = 1): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, column) => {
      widths[column] = Math.max(widths[column] ?? 0, cell.length);
    });
  }
  return rows.map((row) =>
    row
      .map((cell, column) =>
        column < leftColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]),
      )
      .join('  ')
      .trimEnd(),
  );
}

const CLEAR_LINE = '\r\u001b[K';
const BAR_CELLS = 20;
const REDRAW_MS = 100;

/** A progress bar on standard error, drawn only when that is a terminal. */
export class ProgressBar {
  #drawn = false;
  #lastDraw = performance.now();

  update(fraction: number, label: string): void {
    if (performance.now() - this.#lastDraw < REDRAW_MS || !process.stderr.isTTY) return;
    const cells = Math.round(Math.min(fraction, 1) * BAR_CELLS);
    const bar = `[${'#'.repeat(cells).padEnd(BAR_CELLS, '-')}] ${Math.floor(Math.min(fraction, 1) * 100)}% `;
    process.stderr.write(CLEAR_LINE + (bar + plain(label)).slice(0, (process.stderr.columns || 80) - 1));
    this.#drawn = true;
    this.#lastDraw = performance.now();
  }

  /** Call before printing anything else. */
  clear(): void {
    if (this.#drawn) process.stderr.write(CLEAR_LINE);
    this.#drawn = false;
  }
}

/** With commas between thousands. `toLocaleString` would cost more to start than a small file to compress. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}
