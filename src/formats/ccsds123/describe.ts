// Headers as `info` lists them: as the options that would write them again.
import { flagOf } from '../../core/wording.js';
import type { Description } from '../presentation.js';
import type { Options } from './plan.js';

/** As the flag takes it. */
function textOf(value: unknown): string {
  if (!Array.isArray(value)) return String(value);
  return Array.isArray(value[0]) ? `'${value.join(';')}'` : value.join();
}

function linesOf({ supplementaryTables = [], omitTables, ...options }: Options): string[] {
  const flags = Object.entries({ ...options, omitTables: omitTables?.map((name) => flagOf(name).slice(2)) })
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([name, value]) => flagOf(name) + (value === true ? '' : ` ${textOf(value)}`));
  const tables = supplementaryTables.map(({ type, purpose, structure, values }) => {
    const shown = Array.prototype.slice.call(values, 0, 8).join(', ');
    return `supplementary table: purpose ${purpose}, ${type}, structure ${structure}: ${shown}${values.length > 8 ? `, … (${values.length})` : ''}`;
  });
  return [...flags, ...tables].map((line) => `    ${line}`);
}

export function describeHeaders(headers: Options[]): Description {
  const plain = headers.map((options) => ({
    ...options,
    supplementaryTables: options.supplementaryTables?.map((table) => ({
      ...table,
      values: Array.from(table.values),
    })),
  }));
  return {
    lines: headers.flatMap((options, index) => [
      `  header${headers.length > 1 ? ` ${index + 1}` : ''}:`,
      ...linesOf(options),
    ]),
    facts: { parameters: plain[0], headers: plain.length > 1 ? plain : undefined },
  };
}
