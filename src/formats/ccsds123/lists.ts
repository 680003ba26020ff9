// Options that hold a value for each band, period or table element.
import { describeValue, invalidArgument, type RiceletError, requireInteger } from '../../core/errors.js';
import { option } from '../../core/wording.js';
import type { PerBand } from './options.js';

/** `rest` completes a sentence about the option. */
export function invalid(name: string, rest: string): RiceletError {
  return invalidArgument(`${option(name)} ${rest}`);
}

/** `each` says what one of the `length` items is for. */
export function requireList<T>(name: string, list: readonly T[], length?: number, each?: string): T[] {
  if (!Array.isArray(list)) throw invalid(name, `needs a list, but has ${describeValue(list)}.`);
  if (list.length === (length ?? list.length)) return Array.from(list);
  throw invalid(name, `needs an entry for each ${each}, ${length} in all, but has ${list.length}.`);
}

/** Returns the largest value. */
export function checkPerBand(name: string, values: PerBand, bands: number, most: number): number {
  const list = Array.isArray(values) ? requireList(name, values, bands, 'band') : [values];
  return list.reduce((largest, value) => Math.max(largest, requireInteger(option(name), value, 0, most)), 0);
}

export function ofBand(values: PerBand | undefined, band: number): number {
  return typeof values === 'object' ? values[band] : (values ?? 0);
}

export function listOf<T = number>(length: number, item: (index: number) => T): T[] {
  return Array.from({ length }, (_, index) => item(index));
}
