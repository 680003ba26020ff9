// Supplementary information tables (3.5 and 5.3.2.3).
import { requireChoice, requireInteger } from '../../core/errors.js';
import type { ImageShape } from '../../core/image.js';
import type { Reading } from '../../core/io/reading.js';
import { checkHeldSamples, type LimitOptions } from '../../core/limits.js';
import { type FieldReader, type FieldWriter, requireValid, TABLE_HEAD } from './fields.js';
import { invalid } from './lists.js';
import { type Ccsds123Table, TABLE_STRUCTURES, TABLE_TYPES } from './options.js';

type FloatFormat = Required<Pick<Ccsds123Table, 'significandBits' | 'exponentBits' | 'exponentBias'>>;

const PURPOSES = [0, 1, 2, 3, 4, 10, 11, 12, 13, 14, 15];

function elementCount(structure: number, { width, height, bands }: ImageShape): number {
  return [1, bands, bands * width, height * width][structure];
}

function floatFormat(table: Partial<FloatFormat>): FloatFormat {
  const significandBits = requireInteger('significandBits', table.significandBits ?? 23, 1, 23);
  const exponentBits = requireInteger('exponentBits', table.exponentBits ?? 8, 2, 8);
  const most = 2 ** exponentBits - 1;
  return {
    significandBits,
    exponentBits,
    exponentBias: requireInteger('exponentBias', table.exponentBias ?? most >> 1, 0, most),
  };
}

/** Equations 16 and 17. */
function floatOf(element: number, { significandBits, exponentBits, exponentBias }: FloatFormat): number {
  const significand = element % 2 ** significandBits;
  const exponent = (element >>> significandBits) % 2 ** exponentBits;
  const sign = element >>> (significandBits + exponentBits) ? -1 : 1;
  if (exponent === 2 ** exponentBits - 1) return significand ? Number.NaN : sign * Infinity;
  const scale = 2 ** (Math.max(exponent, 1) - exponentBias - significandBits);
  return sign * (significand + (exponent ? 2 ** significandBits : 0)) * scale;
}

/** Rounds to the nearest, and ties to even. Elements rise with their magnitudes, so a search finds it. */
function elementOf(value: number, format: FloatFormat): number {
  const signBit = 2 ** (format.significandBits + format.exponentBits);
  const infinite = signBit - 2 ** format.significandBits;
  if (Number.isNaN(value)) return (infinite + signBit) / 2;
  const size = Math.abs(value);
  let element = 0;
  for (let step = signBit / 2; step >= 1; step /= 2)
    if (floatOf(element + step, format) <= size) element += step;
  const excess = 2 * size - floatOf(element, format) - floatOf(element + 1, format);
  if (excess > 0 || (excess === 0 && element % 2 === 1)) element++;
  if (
    typeof value !== 'number' ||
    (element === infinite - 1 && size > floatOf(element, format) * (1 + 2 ** -format.significandBits))
  )
    throw invalid('supplementaryTables', `has the value ${value}, which its float format cannot hold.`);
  return element + (1 / value < 0 || value < 0 ? signBit : 0);
}

export function writeTable(writer: FieldWriter, table: Ccsds123Table, shape: ImageShape): void {
  const type = TABLE_TYPES.indexOf(requireChoice("A table's type", table?.type, TABLE_TYPES));
  const structure = TABLE_STRUCTURES.indexOf(
    requireChoice("A table's structure", table.structure, TABLE_STRUCTURES),
  );
  const count = elementCount(structure, shape);
  if (table.values?.length !== count)
    throw invalid('supplementaryTables', `needs ${count} values in a table of structure ${table.structure}.`);
  const purpose = requireChoice("A table's purpose", table.purpose, PURPOSES);
  writer.part(TABLE_HEAD, {
    type,
    purpose,
    structure,
    userData: requireInteger("A table's userData", table.userData ?? 0, 0, 15),
  });
  if (table.type === 'float') {
    const format = floatFormat(table);
    const bits = 1 + format.significandBits + format.exponentBits;
    writer.put(format.significandBits, 5);
    writer.put(format.exponentBits, 3);
    writer.put(format.exponentBias, format.exponentBits);
    let nans = 0;
    const element = (value: number): number =>
      requireInteger(
        'A NaN',
        (Number.isNaN(value) && table.nans?.[nans++]) || elementOf(value, format),
        0,
        2 ** bits - 1,
      );
    writer.list(Float64Array.from(table.values, element), bits);
    return;
  }
  const bits = requireInteger("A table's bitDepth", table.bitDepth ?? 32, 1, 32);
  const least = type ? -(2 ** (bits - 1)) : 0;
  writer.put(bits, 5);
  writer.list(
    Float64Array.from(table.values, (value) =>
      requireInteger("A table's value", value, least, least + 2 ** bits - 1),
    ),
    bits,
  );
}

export function* readTable(
  reader: FieldReader,
  shape: ImageShape,
  limit: LimitOptions,
): Reading<Ccsds123Table> {
  const { type, purpose, structure, userData } = yield* reader.part(TABLE_HEAD);
  requireValid(type < 3 && PURPOSES.includes(purpose));
  const head = { type: TABLE_TYPES[type], purpose, structure: TABLE_STRUCTURES[structure], userData };
  const count = elementCount(structure, shape);
  checkHeldSamples('A supplementary table', count, limit);
  const bits = (yield* reader.take(5)) || 32;
  if (head.type !== 'float')
    return { ...head, bitDepth: bits, values: yield* reader.list(count, bits, type === 1) };
  const exponentBits = (yield* reader.take(3)) || 8;
  const format = floatFormat({
    significandBits: bits,
    exponentBits,
    exponentBias: yield* reader.take(exponentBits),
  });
  const nans: number[] = [];
  const values = (yield* reader.list(count, 1 + bits + exponentBits)).map((element) => {
    const value = floatOf(element, format);
    if (Number.isNaN(value)) nans.push(element);
    return value;
  });
  return { ...head, ...format, values, ...(nans.length > 0 && { nans }) };
}
