// A .npy file (NumPy's NEP 1): a magic string, a version, a length, and a Python dict that describes one array.
import { MAX_DIMENSION } from '../../core/image.js';
import { fromLatin1, quote } from '../bytes.js';
import { truncated } from '../format.js';
import {
  type Axis,
  type ByAxis,
  type Description,
  LabelChecks,
  MAX_PARSED_BYTES,
  type StoredArray,
  type StoredSample,
} from '../labels/description.js';

const checks = new LabelChecks('NumPy');
const MAGIC = '\x93NUMPY';
const ALIGNMENT = 64;
const MAX_AXES = 64;
const KINDS = { b: 'unsigned', u: 'unsigned', i: 'signed', f: 'float' } as const;

export function describeNpy(text: string): Description {
  return { images: [{ locate: () => locate(text) }], files: [] };
}

function locate(text: string): StoredArray {
  const version = text.charCodeAt(MAGIC.length);
  const start = version === 1 ? 10 : 12;
  if (text.length < start) throw truncated(start, text.length);
  if (version < 1 || version > 3) throw checks.unsupported(`is of version ${version}`);
  const offset = start + Buffer.from(text.slice(8, start), 'latin1').readUIntLE(0, start - 8);
  if (offset > MAX_PARSED_BYTES) throw checks.damaged(`its header is over ${MAX_PARSED_BYTES} bytes long`);
  if (offset > text.length) throw truncated(offset, text.length);
  const entry = (key: string, value: RegExp): string => {
    const found = new RegExp(`['"]${key}['"]\\s*:\\s*(${value.source})`).exec(text.slice(start, offset));
    if (!found) throw checks.damaged(`its header gives no ${key}`);
    return found[1];
  };
  const sample = sampleOf(entry('descr', /\[|['"][^'"]{0,40}/).slice(1));
  const isFortran = entry('fortran_order', /True|False/) === 'True';
  // Python 2 wrote long integers with an L.
  const lengths = entry('shape', /\([^()]{0,2000}\)/)
    .split(/[\s(),L]+/)
    .filter(Boolean)
    .map((length) => checks.integer('shape', length));
  if (lengths.length > MAX_AXES) throw checks.damaged(`its array has over ${MAX_AXES} axes`);
  if (lengths.includes(0)) throw checks.noImage('its array is empty');
  const roles = rolesOf(lengths, isFortran);
  const counts: ByAxis = { sample: 1, line: 1, band: 1 };
  for (const [index, role] of roles.entries()) counts[role] *= lengths[index];
  if (Math.max(...Object.values(counts)) > MAX_DIMENSION) {
    throw checks.unsupported(`has an axis of over ${MAX_DIMENSION} elements`);
  }
  return { offset, counts, order: [...new Set(isFortran ? roles : roles.reverse())], sample };
}

/** An array does not name its axes. Bands come first, unless the last axis is far shorter than the two before. */
function rolesOf(lengths: number[], isFortran: boolean): Axis[] {
  const [last, second, third] = [...lengths].reverse();
  const before = (count: number, role: Axis): Axis[] => lengths.slice(0, -count).map(() => role);
  if (3 * last <= Math.min(second, third)) {
    if (last === 1) return [...before(3, 'band'), 'line', 'sample', 'sample'];
    // Several pictures go one below the other, which needs each to be whole in the file.
    if (lengths.length === 3 || !isFortran) return [...before(2, 'line'), 'sample', 'band'];
  }
  return lengths.length > 1 ? [...before(2, 'band'), 'line', 'sample'] : lengths.map(() => 'sample');
}

function sampleOf(descr: string): StoredSample {
  const [, order, kind, size] = /^([<>|=]?)([a-zA-Z])(\d*)/.exec(descr) ?? [];
  if (kind === 'c') throw checks.complex();
  if (/^(b1|[ui][1248]|f[48])$/.test(kind + size)) {
    return { kind: KINDS[kind as keyof typeof KINDS], bytes: Number(size), bigEndian: order === '>' };
  }
  if (kind + size === 'f2') {
    throw checks.unsupported('holds 16-bit floats', "Save it as array.astype('float32'), which is exact.");
  }
  throw checks.unsupported(
    descr === '' ? 'holds records with named fields' : `has the dtype ${quote(descr)}`,
  );
}

/** As numpy.save writes it. */
export function npyHeader(descr: string, lengths: number[]): Uint8Array {
  const dict = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${lengths.join(', ')}), }`;
  const length = Math.ceil((dict.length + 11) / ALIGNMENT) * ALIGNMENT - 10;
  return fromLatin1(
    `${MAGIC}\x01\0${String.fromCharCode(length & 255, length >> 8)}${dict.padEnd(length - 1)}\n`,
  );
}
