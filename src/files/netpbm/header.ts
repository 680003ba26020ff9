// The headers of pbm(5), pgm(5), ppm(5) and pam(5).
import { RiceletError } from '../../core/errors.js';
import { describePosition, type ImageShape, MAX_DIMENSION, type SampleArray } from '../../core/image.js';
import { quote } from '../bytes.js';
import { corrupt } from '../format.js';
import type { Layout } from '../placement/placement.js';

export interface NetpbmHeader {
  /** The digit after the P. */
  magic: number;
  shape: ImageShape;
  maxval: number;
  tupleType?: string;
  comments: string[];
}

export const PAM = 7;
export const isPlain = (magic: number): boolean => magic <= 3;
export const isBitmap = (magic: number): boolean => magic === 1 || magic === 4;

function numberIn(name: string, text: string | undefined, max: number): number {
  if (text === undefined) throw corrupt('Netpbm', `its header has no ${name}`);
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= max) return Number(text);
  throw corrupt('Netpbm', `its ${name} is ${quote(text)}, not a whole number from 1 to ${max}`);
}

function headerFrom(magic: number, values: (string | undefined)[], comments: string[]): NetpbmHeader {
  const width = numberIn('width', values[0], MAX_DIMENSION);
  const height = numberIn('height', values[1], MAX_DIMENSION);
  const maxval = isBitmap(magic) ? 1 : numberIn('maxval', values[2], 65535);
  const bands = magic === PAM ? numberIn('depth', values[3], MAX_DIMENSION) : magic % 3 === 0 ? 3 : 1;
  return {
    magic,
    maxval,
    comments,
    shape: { width, height, bands, bitDepth: 32 - Math.clz32(maxval), signed: false },
  };
}

type Parsed = { header: NetpbmHeader; length: number } | undefined;

function parsePam(text: string): Parsed {
  const end = /\n[ \t]*ENDHDR[^\n]*\n/.exec(text);
  if (!end) return undefined;
  const lines = text
    .slice(2, end.index)
    .split('\n')
    .map((line) => line.trim());
  const valuesOf = (name: string): string[] =>
    lines.filter((line) => line.split(/\s/, 1)[0] === name).map((line) => line.slice(name.length).trim());
  const values = ['WIDTH', 'HEIGHT', 'MAXVAL', 'DEPTH'].map((name) => valuesOf(name).at(-1));
  const header = headerFrom(
    PAM,
    values,
    lines.filter((line) => line.startsWith('#')),
  );
  header.tupleType = valuesOf('TUPLTYPE').join(' ') || undefined;
  return { header, length: end.index + end[0].length };
}

/** Parses the header that `text` starts with. Undefined means that the text ends before the header does. */
export function parseHeader(text: string): Parsed {
  const magic = Number(/^P([1-7])[\s#]/.exec(text)?.[1]);
  if (!magic) throw corrupt('Netpbm', 'an image does not start with P1 to P7');
  if (magic === PAM) return parsePam(text);
  const values: string[] = [];
  const comments: string[] = [];
  const token = /(#[^\r\n]*)[\r\n]|[ \t-\r]|([^ \t-\r#]+)/y;
  token.lastIndex = 2;
  // One white-space character, or a comment with its line end, comes between the last number and the raster.
  for (let complete = false; !complete; ) {
    complete = values.length === (isBitmap(magic) ? 2 : 3);
    const match = token.exec(text);
    if (!match) return undefined;
    if (match[1]) comments.push(match[1]);
    if (match[2]) values.push(match[2]);
  }
  return { header: headerFrom(magic, values, comments), length: token.lastIndex };
}

export function formatHeader({ magic, shape, maxval, tupleType, comments }: NetpbmHeader): string {
  const { width, height, bands } = shape;
  const lines = [`P${magic}`, ...comments];
  if (magic === PAM) {
    lines.push(`WIDTH ${width}`, `HEIGHT ${height}`, `DEPTH ${bands}`, `MAXVAL ${maxval}`);
    lines.push(...(tupleType ? [`TUPLTYPE ${tupleType}`] : []), 'ENDHDR');
  } else {
    lines.push(`${width} ${height}`, ...(isBitmap(magic) ? [] : [`${maxval}`]));
  }
  return `${lines.join('\n')}\n`;
}

/** The header of an image that has no metadata, or whose metadata stores no header. */
export function usualHeader(magic: number, shape: ImageShape): NetpbmHeader {
  const tupleType = ['GRAYSCALE', 'GRAYSCALE_ALPHA', 'RGB', 'RGB_ALPHA'][shape.bands - 1];
  return { magic, shape, maxval: 2 ** shape.bitDepth - 1, tupleType, comments: [] };
}

/** PBM stores 1 for black. Like Netpbm's own library, ricelet turns that into 0, as in every other type. */
export function layoutOf({ magic }: NetpbmHeader): Layout {
  return { interleave: 'bip', ...(isBitmap(magic) ? { packedBits: 1, flipped: true } : { bigEndian: true }) };
}

export const fillsDepth = ({ maxval, shape }: NetpbmHeader): boolean => maxval === 2 ** shape.bitDepth - 1;

export function overMaxval(
  header: NetpbmHeader,
  value: number | string,
  x: number,
  y: number,
  band: number,
): RiceletError {
  return new RiceletError(
    'SAMPLE_OUT_OF_RANGE',
    `The sample at ${describePosition(x, y, band, header.shape.bands)} is ${value}, over the maxval of ` +
      `${header.maxval}. Correct the maxval in the header.`,
  );
}

/** For a maxval that fills its depth this is left to the codec, which checks the depth anyway. */
export function checkMaxval(header: NetpbmHeader, samples: SampleArray, top: number, rows: number): void {
  if (fillsDepth(header)) return;
  const {
    maxval,
    shape: { width },
  } = header;
  for (let index = 0; index < samples.length; index++) {
    if (samples[index] <= maxval) continue;
    const row = Math.floor(index / width);
    throw overMaxval(header, samples[index], index % width, top + (row % rows), Math.floor(row / rows));
  }
}
