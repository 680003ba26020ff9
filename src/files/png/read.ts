import { deflateSync, inflateSync } from 'node:zlib';
import { PNG } from 'pngjs';
import { type SampleArray, sampleCount } from '../../image.js';
import type { ByteSource } from '../../io/byte-source.js';
import { checkHeldSamples } from '../../limits.js';
import { readExactly, readWholeFile } from '../bytes.js';
import { corrupt, type ReadContext, type StoredImages } from '../format.js';
import { inflateError } from '../inflate.js';
import { heldImage } from '../raster.js';
import { packedRowBytes } from '../samples.js';
import {
  checkPalette,
  checkPngSize,
  END,
  headerChunk,
  imageDataOf,
  isCarried,
  joinChunks,
  type PngHeader,
  packChunks,
  parseHeader,
  passesOf,
  splitChunks,
  unknownChunk,
} from './chunks.js';

/** Where pngjs puts one to four bands among its red, green, blue and alpha. */
const CHANNELS = [[0], [0, 3], [0, 1, 2], [0, 1, 2, 3]];

/**
 * pngjs undoes the filters and interlacing. It gets no palette or tRNS, which it would apply, and
 * only data that was inflated here first: it sets no bound, and does not notice if some is missing.
 */
function decode(header: PngHeader, compressed: Uint8Array): SampleArray {
  const { bands, bitDepth } = header.shape;
  const length = passesOf(header).reduce(
    (total, { width, height }) => total + height * (1 + packedRowBytes(width * bands, bitDepth)),
    0,
  );
  try {
    const filtered = inflateSync(compressed, { maxOutputLength: length + 2 ** 16, chunkSize: 2 ** 20 });
    if (filtered.length < length)
      throw corrupt('PNG', `it has ${filtered.length} of its ${length} bytes of image data`);
    const data = deflateSync(filtered.subarray(0, length), { level: 0, chunkSize: 2 ** 20 });
    const bare = joinChunks([headerChunk({ ...header, palette: false }), { type: 'IDAT', data }, END]);
    return PNG.sync.read(bare, { skipRescale: true, checkCRC: false }).data;
  } catch (cause) {
    throw inflateError('PNG', cause);
  }
}

export async function* readPng(source: ByteSource, context: ReadContext): StoredImages {
  const start = await readExactly(source, 0, 33);
  const declared = splitChunks(Buffer.concat([start, joinChunks([END]).subarray(8)])).chunks[0];
  const header = parseHeader(declared?.type === 'IHDR' ? declared.data : undefined);
  checkPngSize(header.shape);
  checkHeldSamples('The image', sampleCount(header.shape), context);

  const { chunks, rest } = splitChunks(await readWholeFile(source, 'PNG'));
  const first = chunks.findIndex(({ type }) => type === 'IDAT');
  if (first < 0) throw corrupt('PNG', 'it has no image data');
  const before = chunks.slice(1, first);
  const after = chunks.slice(first).filter(({ type }) => type !== 'IDAT');
  const unknown = [...before, ...after].find((chunk) => !isCarried(chunk));
  if (unknown) throw unknownChunk(unknown);
  checkPalette(header, before);
  if (after.some(({ type }) => type === 'fdAT')) {
    context.notify(
      'The PNG file is animated. Its first image is coded, and the other frames are carried along as they are.',
    );
  }
  const image = heldImage(
    header.shape,
    decode(header, imageDataOf(chunks)),
    CHANNELS[header.shape.bands - 1],
    4,
  );
  const fields = [declared.data, packChunks(before), packChunks(after), rest];
  yield { ...image, metadata: { family: 'png', variant: 0, fields } };
  return undefined;
}
