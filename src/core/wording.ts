// Words and numbers that messages and reports share.

let speaksOfFlags = false;

/** The command calls this once on each thread. Messages then name its flags, and count from 1. */
export function speakOfFlags(): void {
  speaksOfFlags = true;
}

export function isSpeakingOfFlags(): boolean {
  return speaksOfFlags;
}

export function forAudience(ofCommand: string, ofLibrary: string): string {
  return speaksOfFlags ? ofCommand : ofLibrary;
}

/** The options whose flag is not their own name with hyphens. */
const FLAGS: Record<string, string> = { overwrite: '--force', bitDepth: '--depth' };

export function flagOf(name: string): string {
  return FLAGS[name] ?? `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** An option as its user writes it: `--max-samples` or `maxSamples`, `--type png` or `type: 'png'`. */
export function option(name: string, value?: string | number): string {
  const quoted = typeof value === 'string' ? `'${value}'` : value;
  if (value === undefined) return forAudience(flagOf(name), name);
  return forAudience(`${flagOf(name)} ${value}`, `${name}: ${quoted}`);
}

/** Such as "a, b and c". */
export function listed(items: readonly string[], conjunction = 'and'): string {
  return items.length > 1
    ? `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`
    : items.join('');
}

/** With commas between thousands. `toLocaleString` would cost more to start than a small file to compress. */
export function grouped(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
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
