// Plain Netpbm (P1 to P3). So that it comes back byte for byte, the text around the samples is kept
// as a template: the raster with an "x" in place of each sample's digits. Leading zeros stay.
import { RiceletError } from '../../core/errors.js';
import { allocateSamples, type ImageShape, type SampleArray, sampleCount } from '../../core/image.js';
import { type Appender, latin1, PIECE_BYTES, quote } from '../bytes.js';
import type { ImageWriter } from '../contract.js';
import { corrupt } from '../format.js';
import { damagedMetadata } from '../metadata.js';
import { isBitmap, type NetpbmHeader, overMaxval } from './header.js';

const MAX_PLAIN_BYTES = 2 ** 28;
const [LINE_FEED, RETURN, SPACE, HASH, ZERO, PLACE] = [...'\n\r #0x'].map((character) =>
  character.charCodeAt(0),
);

const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9;

/** The end of the white space and comments that start at `start`. */
function skipBlank(text: Uint8Array, start: number): number {
  let at = start;
  for (let inComment = false; at < text.length; at++) {
    const byte = text[at];
    inComment = byte === HASH || (inComment && byte !== LINE_FEED && byte !== RETURN);
    if (!inComment && byte !== SPACE && (byte < 9 || byte > RETURN)) break;
  }
  return at;
}

export function checkPlainSize(length: number): void {
  if (length <= MAX_PLAIN_BYTES) return;
  throw new RiceletError(
    'LIMIT_EXCEEDED',
    `Plain Netpbm is read whole, up to ${MAX_PLAIN_BYTES / 2 ** 20} MiB. Convert the file to binary with pamtopnm.`,
  );
}

export function parsePlain(
  header: NetpbmHeader,
  text: Uint8Array,
): { pixels: SampleArray; template: Uint8Array; length: number } {
  const { shape, maxval } = header;
  const count = sampleCount(shape);
  const bitmap = isBitmap(header.magic);
  const pixels = allocateSamples(shape, Math.min(count, text.length));
  const template = new Uint8Array(text.length);
  let at = 0;
  let kept = 0;
  for (let index = 0; index < count; index++) {
    let start = skipBlank(text, at);
    if (start === text.length) {
      throw new RiceletError(
        'TRUNCATED',
        `The file is cut short: it has ${index} of its ${count} samples. Get a complete copy of it.`,
      );
    }
    while (!bitmap && text[start] === ZERO && isDigit(text[start + 1])) start++;
    while (at < start) template[kept++] = text[at++];
    template[kept++] = PLACE;
    let value = 0;
    while (isDigit(text[at]) && !(bitmap && at > start)) value = 10 * value + text[at++] - ZERO;
    // A stray sign, point or comma must not end even the last number quietly.
    if (
      at === start ||
      (!bitmap && text[at] > SPACE && text[at] !== HASH && text[at] !== 'P'.charCodeAt(0))
    ) {
      throw corrupt(
        'Netpbm',
        `sample ${index + 1} is ${quote(latin1(text, start, start + 12).split(/\s/)[0])}, not a whole number`,
      );
    }
    if (value > maxval) {
      const pixel = Math.floor(index / shape.bands);
      throw overMaxval(
        header,
        value,
        pixel % shape.width,
        Math.floor(pixel / shape.width),
        index % shape.bands,
      );
    }
    pixels[index] = bitmap ? 1 - value : value;
  }
  return { pixels, template: template.subarray(0, kept), length: at };
}

/** A template is trusted only if filling it in gives back exactly the samples put into it. */
function checkTemplate(template: Uint8Array, shape: ImageShape, bitmap: boolean): void {
  let places = 0;
  for (let at = 0; at < template.length; at++, places++) {
    const start = skipBlank(template, at);
    if (start === at && places > 0 && !bitmap) throw damagedMetadata();
    for (at = start; !bitmap && template[at] === ZERO; ) at++;
    if (template[at] !== PLACE) throw damagedMetadata();
  }
  if (places !== sampleCount(shape)) throw damagedMetadata();
}

export function plainWriter(
  output: Appender,
  { magic, shape }: NetpbmHeader,
  template: Uint8Array,
): ImageWriter {
  const bitmap = isBitmap(magic);
  checkTemplate(template, shape, bitmap);
  const text = Buffer.alloc(PIECE_BYTES);
  let at = 0;
  return {
    async writeRows(rows, samples) {
      const pixels = rows * shape.width;
      let length = 0;
      for (let index = 0; index < samples.length; index++) {
        const place = template.indexOf(PLACE, skipBlank(template, at));
        if (length + place - at + 5 > text.length) {
          await output.append(text.subarray(0, length), template.subarray(at, place));
          [length, at] = [0, place];
        }
        while (at < place) text[length++] = template[at++];
        at++;
        const value = samples[(index % shape.bands) * pixels + Math.floor(index / shape.bands)];
        length += text.write(`${bitmap ? 1 - value : value}`, length, 'latin1');
      }
      await output.append(text.subarray(0, length));
    },
  };
}
