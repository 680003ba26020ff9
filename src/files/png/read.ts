import { sampleCount } from '../../core/image.js';
import type { ByteSource } from '../../core/io/byte-source.js';
import { checkHeldSamples } from '../../core/limits.js';
import { readExactly, readWholeFile } from '../bytes.js';
import { corrupt, type ReadContext, type StoredImages } from '../format.js';
import { heldImage } from '../held.js';
import {
  checkPalette,
  checkPngSize,
  END,
  imageDataOf,
  isCarried,
  joinChunks,
  packChunks,
  parseHeader,
  splitChunks,
  tellOfStaleChunks,
  unknownChunk,
} from './chunks.js';
import { decodePixels } from './pixels.js';

export async function* read(source: ByteSource, context: ReadContext): StoredImages {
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
  tellOfStaleChunks([...before, ...after], context.notify);
  const key = before.find(({ type }) => type === 'tRNS')?.data;
  const noData =
    key?.length === 2 && header.shape.bands === 1 && !header.palette ? 256 * key[0] + key[1] : undefined;
  const image = heldImage(header.shape, decodePixels(header, imageDataOf(chunks)));
  const fields = [declared.data, packChunks(before), packChunks(after), rest];
  yield { ...image, metadata: { variant: 0, fields, noData } };
  return undefined;
}
