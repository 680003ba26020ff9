// The IMAGE and QUBE objects of PDS3 (Standards Reference, appendix A) and their types (chapter 3).
import { quote } from '../bytes.js';
import {
  AXIS_ORDERS,
  type Axis,
  type ByAxis,
  constantOf,
  LabelChecks,
  type StoredArray,
  type StoredSample,
  usualNull,
} from '../labels/description.js';
import { type Block, symbolOf, textOf } from '../labels/odl.js';

export const checks = new LabelChecks('PDS3');

const STORAGE_TYPES: Record<string, readonly Axis[]> = {
  BAND_SEQUENTIAL: AXIS_ORDERS.BSQ,
  LINE_INTERLEAVED: AXIS_ORDERS.BIL,
  SAMPLE_INTERLEAVED: AXIS_ORDERS.BIP,
  PIXEL_INTERLEAVED: AXIS_ORDERS.BIP,
};
const NOT_GIVEN = /^(N\/A|NA|NONE|NULL|UNK|UNKNOWN|)$/;

export function isImage({ name, values }: Block): boolean {
  return name === 'IMAGE' || ['LINES', 'LINE_SAMPLES', 'SAMPLE_BITS'].every((keyword) => values.has(keyword));
}

export function isQube({ values }: Block): boolean {
  return values.has('CORE_ITEMS');
}

/** Undefined also for the words by which a label says that it has no value. */
export function given(block: Block | undefined, keyword: string): string | undefined {
  const symbol = symbolOf(block, keyword);
  return NOT_GIVEN.test(symbol ?? '') ? undefined : symbol;
}

export function locateImage(image: Block, start: number, recordBytes: number | undefined): StoredArray {
  const sample = sampleOf(
    given(image, 'SAMPLE_TYPE') ?? 'UNSIGNED_INTEGER',
    checks.count('SAMPLE_BITS', textOf(image, 'SAMPLE_BITS')),
  );
  const counts = {
    sample: checks.count('LINE_SAMPLES', textOf(image, 'LINE_SAMPLES')),
    line: checks.count('LINES', textOf(image, 'LINES')),
    band: checks.count('BANDS', given(image, 'BANDS') ?? '1'),
  };
  const storage = (counts.band > 1 && given(image, 'BAND_STORAGE_TYPE')) || 'BAND_SEQUENTIAL';
  const order = checks.choice('BAND_STORAGE_TYPE', storage, STORAGE_TYPES);
  const [prefix, suffix] = ['LINE_PREFIX_BYTES', 'LINE_SUFFIX_BYTES'].map((keyword) =>
    checks.integer(keyword, given(image, keyword) ?? '0'),
  );
  // Lines of all bands share a prefix and a suffix, unless the size of a record shows that each has its own.
  const isShared =
    order === AXIS_ORDERS.BIL && recordBytes !== prefix + counts.sample * sample.bytes + suffix;
  const padding = { [isShared ? 'band' : 'sample']: prefix + suffix };
  const noData = noDataOf(given(image, 'MISSING') ?? given(image, 'MISSING_CONSTANT'), sample);
  return { offset: start + prefix, counts, sample, order, padding, noData };
}

export function locateQube(qube: Block, offset: number): StoredArray {
  const list = (keyword: string): string[] | undefined => qube.values.get(keyword)?.map(({ text }) => text);
  const order = (list('AXIS_NAME') ?? AXIS_ORDERS.BSQ).map((name) => name.toLowerCase() as Axis);
  if (new Set(order).size !== order.length || !order.every((axis) => AXIS_ORDERS.BSQ.includes(axis))) {
    throw checks.unsupported(`has a QUBE with the axes ${quote(order.join(', ').toUpperCase())}`);
  }
  if (!qube.values.has('CORE_ITEM_BYTES') && qube.values.has('^STRUCTURE')) {
    throw checks.unsupported(
      'leaves the type of its samples to a ^STRUCTURE file',
      "Copy that file's lines into the label.",
    );
  }
  const sample = sampleOf(
    given(qube, 'CORE_ITEM_TYPE') ?? 'MSB_INTEGER',
    8 * checks.count('CORE_ITEM_BYTES', textOf(qube, 'CORE_ITEM_BYTES')),
  );
  const suffixBytes = checks.integer('SUFFIX_BYTES', given(qube, 'SUFFIX_BYTES') ?? '4');
  const counts: ByAxis = { sample: 1, line: 1, band: 1 };
  const padding: Partial<ByAxis> = {};
  // A suffix plane spans the suffixes of the faster axes too: the corners are stored.
  let planeBytes = suffixBytes;
  order.forEach((axis, index) => {
    counts[axis] = checks.count('CORE_ITEMS', list('CORE_ITEMS')?.[index]);
    const planes = checks.integer('SUFFIX_ITEMS', list('SUFFIX_ITEMS')?.[index] ?? '0');
    padding[axis] = planes * planeBytes;
    planeBytes *= counts[axis] + planes;
  });
  return { offset, counts, sample, order, padding, noData: noDataOf(given(qube, 'CORE_NULL'), sample) };
}

const noDataOf = (text: string | undefined, sample: StoredSample): number | undefined =>
  constantOf(text, sample) ?? usualNull(sample);

function sampleOf(type: string, bits: number): StoredSample {
  if (type.includes('COMPLEX')) throw checks.complex();
  const isReal = /^((IEEE|MAC|SUN|PC|VAX|MSB|LSB)_)?(REAL|FLOAT|DOUBLE)$/.test(type);
  const isInteger = /^((MSB|LSB|MAC|SUN|PC|VAX)_?)?((UN)?SIGNED_?)?(INTEGER|BIT_STRING)?$/.test(type);
  if (!isReal && !isInteger) throw checks.unsupported(`has the sample type ${quote(type)}`);
  if (!(isReal ? [32, 64] : [8, 16, 32, 64]).includes(bits)) {
    throw checks.unsupported(`has ${bits}-bit samples of the type ${quote(type)}`);
  }
  const bytes = bits / 8;
  // The standard makes this name big-endian, GDAL little-endian, and archives hold both.
  const bigEndian = type === 'UNSIGNED_INTEGER' && bytes > 1 ? undefined : !/^(LSB|PC|VAX)/.test(type);
  if (isReal) return { kind: type.startsWith('VAX') ? 'vax' : 'float', bytes, bigEndian };
  // Bytes are unsigned whatever they are called, as in GDAL: LROC labels its 0 to 255 as LSB_INTEGER.
  return { kind: bytes === 1 || /UNSIGNED|BIT_STRING/.test(type) ? 'unsigned' : 'signed', bytes, bigEndian };
}
