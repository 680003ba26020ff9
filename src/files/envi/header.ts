// ENVI's header: "name = value" lines, where a value in braces may span lines.
import { RiceletError } from '../../core/errors.js';
import { type ImageShape, MAX_DIMENSION, type SampleType } from '../../core/image.js';
import { fromLatin1, latin1, quote } from '../bytes.js';
import { corrupt } from '../format.js';
import { INTERLEAVES, type Interleave } from '../placement/placement.js';

export const MAX_HEADER_BYTES = 2 ** 24;

export const DATA_TYPES: (SampleType & { code: number; widened?: boolean })[] = [
  { code: 1, bitDepth: 8, signed: false },
  { code: 2, bitDepth: 16, signed: true },
  { code: 3, bitDepth: 32, signed: true },
  { code: 12, bitDepth: 16, signed: false },
  { code: 13, bitDepth: 32, signed: false },
  { code: 4, bitDepth: 32, signed: true, float: true },
  { code: 5, bitDepth: 64, signed: true, float: true },
  { code: 14, bitDepth: 32, signed: true, widened: true },
  { code: 15, bitDepth: 32, signed: false, widened: true },
];
const COMPLEX_TYPES = [6, 9];

/** One character a byte, so that text in any 8-bit encoding passes through. UTF-16 becomes UTF-8. */
function decode(bytes: Uint8Array): string {
  const bigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  const wide = bigEndian || bytes[0] === 0xff || bytes[1] === 0;
  const narrow = wide
    ? Buffer.from(new TextDecoder(bigEndian ? 'utf-16be' : 'utf-16le').decode(bytes))
    : bytes;
  return latin1(narrow).replace(/^\xef\xbb\xbf/, '');
}

/** Unlike `trim`, this leaves byte A0 alone, which ends many a character in UTF-8. */
const trimmed = (text: string): string => /[^ \t-\r](.*[^ \t-\r])?/s.exec(text)?.[0] ?? '';

/** A line or braced group. Comments and stray text have no name. */
interface Entry {
  name?: string;
  value: string;
  text: string;
}

export class EnviHeader {
  #entries: Entry[] = [];

  constructor(bytes = fromLatin1('ENVI')) {
    const lines = trimmed(decode(bytes)).split(/\r\n?|\n/);
    for (let index = 0; index < lines.length; index++) {
      let text = lines[index];
      const equals = /^\s*;/.test(text) ? -1 : text.indexOf('=');
      const name = text
        .slice(0, Math.max(equals, 0))
        .toLowerCase()
        .replace(/[\s_]+/g, ' ')
        .trim();
      const opensBelow = trimmed(text).endsWith('=') && /^\s*\{/.test(lines[index + 1] ?? '');
      if (name && (opensBelow || /^\s*\{/.test(text.slice(equals + 1)))) {
        while (!lines[index].includes('}') && index + 1 < lines.length) text += `\n${lines[++index]}`;
      }
      this.#entries.push({ name: name || undefined, value: trimmed(text.slice(equals + 1)), text });
    }
  }

  get names(): string[] {
    return [...new Set(this.#entries.flatMap(({ name }) => name ?? []))];
  }

  values(name: string): string[] {
    return this.#entries.filter((entry) => entry.name === name).map(({ value }) => value);
  }

  /** The items of a value in braces. */
  list(name: string): string[] | undefined {
    return /^\{(.*)\}/s
      .exec(this.values(name).at(-1) ?? '')?.[1]
      .split(',')
      .map(trimmed);
  }

  set(name: string, value: string | number | (string | number)[]): void {
    // Old readers limit the length of a line.
    const separator = Array.isArray(value) && value.length > 16 ? ',\n ' : ', ';
    const text = Array.isArray(value) ? `{${value.join(separator)}}` : `${value}`;
    const place = this.#entries.findIndex((entry) => entry.name === name);
    this.remove(name);
    this.#entries.splice(place < 0 ? this.#entries.length : place, 0, {
      name,
      value: text,
      text: `${name} = ${text}`,
    });
  }

  remove(name: string): void {
    this.#entries = this.#entries.filter((entry) => entry.name !== name);
  }

  toBytes(): Uint8Array {
    return fromLatin1(this.#entries.map(({ text }) => `${text}\n`).join(''));
  }
}

/** The one value of an entry that the layout depends on, without braces, quotes or a comment. */
function setting(header: EnviHeader, name: string): string | undefined {
  const values = new Set(
    header.values(name).map((value) =>
      value
        .split(';')[0]
        .replace(/[{}"']/g, '')
        .trim()
        .toLowerCase(),
    ),
  );
  if (values.size > 1) throw corrupt('ENVI', `its header gives "${name}" twice, with different values`);
  return [...values][0];
}

function wholeNumber(header: EnviHeader, name: string, min: number, max: number, fallback?: number): number {
  const text = setting(header, name) ?? fallback?.toString();
  if (text === undefined) throw corrupt('ENVI', `its header has no "${name}" line`);
  if (/^\+?\d+(\.0*)?$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw corrupt('ENVI', `its "${name}" is ${quote(text)}, not a whole number from ${min} to ${max}`);
}

export function noDataIn(header: EnviHeader, { float, bitDepth }: SampleType): number | undefined {
  const text = header.values('data ignore value').at(-1)?.replace(/[{}]/g, '').trim();
  if (!text) return undefined;
  return float && bitDepth === 32 ? Math.fround(Number(text)) : Number(text);
}

export interface EnviLayout {
  shape: ImageShape;
  offset: number;
  interleave: Interleave;
  bigEndian: boolean;
  widened?: boolean;
}

export function layoutOf(header: EnviHeader): EnviLayout {
  const code = wholeNumber(header, 'data type', 1, 15);
  if (COMPLEX_TYPES.includes(code)) {
    throw new RiceletError(
      'FLOATING_POINT',
      'This ENVI image has complex samples, which ricelet does not code. Compress it with a general tool.',
    );
  }
  const type = DATA_TYPES.find((each) => each.code === code);
  const feature = ['file compression', 'major frame offsets', 'minor frame offsets'].find((name) =>
    /[1-9]/.test(setting(header, name) ?? ''),
  );
  if (!type || feature) {
    throw new RiceletError(
      'UNSUPPORTED',
      `ENVI files with ${feature ?? `data type ${code}`} are not read. ` +
        'Convert this one first with: gdal_translate FILE converted.tif',
    );
  }
  const named = setting(header, 'interleave') ?? 'bsq';
  const interleave = INTERLEAVES.find((each) => each === named);
  if (!interleave) throw corrupt('ENVI', `its interleave is ${quote(named)}, not bsq, bil or bip`);
  return {
    shape: {
      width: wholeNumber(header, 'samples', 1, MAX_DIMENSION),
      height: wholeNumber(header, 'lines', 1, MAX_DIMENSION),
      bands: wholeNumber(header, 'bands', 1, MAX_DIMENSION),
      bitDepth: type.bitDepth,
      signed: type.signed,
      ...(type.float && { float: true }),
    },
    offset: wholeNumber(header, 'header offset', 0, Number.MAX_SAFE_INTEGER, 0),
    interleave,
    widened: type.widened,
    bigEndian: wholeNumber(header, 'byte order', 0, 1, 0) === 1,
  };
}
