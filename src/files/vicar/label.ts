// A VICAR file: a label of KEY=value items, NLB records of binary header, then records of NBB bytes of
// prefix and one run of the fastest axis. More label may follow. See "The VICAR File Format" (JPL).
import { quote } from '../bytes.js';
import {
  AXIS_ORDERS,
  constantOf,
  type Description,
  LabelChecks,
  type StoredArray,
  type StoredSample,
} from '../labels/description.js';

const checks = new LabelChecks('VICAR');

const FORMATS: Record<string, [StoredSample['kind'], number]> = {
  BYTE: ['unsigned', 1],
  HALF: ['signed', 2],
  WORD: ['signed', 2],
  FULL: ['signed', 4],
  LONG: ['signed', 4],
  REAL: ['float', 4],
  DOUB: ['float', 8],
};

export function describeVicar(text: string): Description {
  return { images: [{ locate: () => locate(text.slice(0, Number(/\d+/.exec(text)?.[0]))) }], files: [] };
}

/** The items before the first property or history task, which may use the same names. */
function systemItems(label: string): Map<string, string> {
  const items = new Map<string, string>();
  const item = /\s*(\w{1,32})\s*=\s*(?:'([^']*)'|(\([^()]*\)|[^\s\0]+))/y;
  for (let found = item.exec(label); found && !/^(PROPERTY|TASK)$/.test(found[1]); found = item.exec(label)) {
    if (!items.has(found[1])) items.set(found[1], (found[2] ?? found[3]).trim());
  }
  return items;
}

function sampleOf(items: Map<string, string>): StoredSample {
  if (items.get('FORMAT')?.startsWith('COMP')) throw checks.complex();
  const [kind, bytes] = checks.choice('FORMAT', items.get('FORMAT'), FORMATS);
  // A label without INTFMT or REALFMT is from the days when every host was a VAX.
  if (kind !== 'float') {
    const order = bytes > 1 ? items.get('INTFMT') : undefined;
    return { kind, bytes, bigEndian: checks.choice('INTFMT', order ?? 'LOW', { LOW: false, HIGH: true }) };
  }
  return checks.choice<StoredSample>('REALFMT', items.get('REALFMT') ?? 'VAX', {
    IEEE: { kind, bytes, bigEndian: true },
    RIEEE: { kind, bytes, bigEndian: false },
    VAX: { kind: 'vax', bytes, bigEndian: false },
  });
}

/** VICAR has no such value, but the products of Mars Express's HRSC do. */
function noDataOf(label: string, sample: StoredSample): number | undefined {
  const stated = constantOf(/ DTM_MISSING_DN=(\S{1,40})/.exec(label)?.[1], sample);
  return stated ?? (label.includes("BLTYPE='M94_HRSC'") ? (sample.bytes === 1 ? 0 : -32768) : undefined);
}

function locate(label: string): StoredArray {
  const items = systemItems(label);
  const integer = (name: string, otherwise?: string): number =>
    checks.integer(name, items.get(name) ?? otherwise);
  const labelBytes = integer('LBLSIZE');
  const compression = items.get('COMPRESS') ?? 'NONE';
  if (compression.toUpperCase() !== 'NONE') {
    throw checks.unsupported(
      `is compressed (${quote(compression)})`,
      'Decode it to a new file, and keep this one for its exact label: gdal_translate -of VICAR in.vic out.vic',
    );
  }
  if (items.get('NL') === '0') throw checks.noImage('it has no lines, as is usual for an IBIS table');
  const sample = sampleOf(items);
  const counts = {
    sample: checks.count('NS', items.get('NS')),
    line: checks.count('NL', items.get('NL')),
    band: checks.count('NB', items.get('NB') ?? '1'),
  };
  const order = checks.choice('ORG', items.get('ORG') ?? 'BSQ', AXIS_ORDERS);
  const [prefix, headerRecords] = [integer('NBB', '0'), integer('NLB', '0')];
  return {
    offset: labelBytes + (headerRecords && headerRecords * integer('RECSIZE')) + prefix,
    counts,
    order,
    padding: { [order[0]]: prefix },
    sample,
    noData: noDataOf(label, sample),
  };
}
