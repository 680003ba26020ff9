import { type ByteSource, readUpTo } from '../../core/io/byte-source.js';
import { openFileSource } from '../../core/io/file-source.js';
import { counted } from '../../core/wording.js';
import { readExactly, readRest } from '../bytes.js';
import { INTERLEAVES } from '../file-types.js';
import { corrupt, type ReadContext, type StoredImages } from '../format.js';
import { NO_BYTES } from '../metadata.js';
import { Raster } from '../raster.js';
import { EnviHeader, layoutOf, MAX_HEADER_BYTES } from './header.js';
import { type EnviPaths, namingBits } from './names.js';

export async function* readEnvi(source: ByteSource, paths: EnviPaths, context: ReadContext): StoredImages {
  const headerSource = openFileSource(paths.header);
  const text = await readUpTo(headerSource, 0, MAX_HEADER_BYTES + 1).finally(() => headerSource.close());
  if (text.length > MAX_HEADER_BYTES)
    throw corrupt('ENVI', `its header is over ${MAX_HEADER_BYTES} bytes long`);
  const header = new EnviHeader(text);
  const layout = layoutOf(header);
  const raster = new Raster(layout.shape, layout);
  const image = raster.reader(source, layout.offset, context);
  const rest = await readRest(source, layout.offset + raster.byteLength);
  if (rest.length > 0) {
    context.notify(
      `The data file has ${counted(rest.length, 'byte')} more than its ENVI header describes. They are kept.`,
    );
  }
  if (layout.shape.bitDepth > 8 && header.values('byte order').length === 0) {
    context.notify('The ENVI header gives no byte order, so the samples are read as little-endian.');
  }
  const variant = INTERLEAVES.indexOf(layout.interleave) | namingBits(paths);
  yield {
    ...image,
    metadata: { family: 'envi', variant, fields: [text, await readExactly(source, 0, layout.offset)] },
  };
  return rest.length > 0 ? { family: 'envi', variant, fields: [NO_BYTES, rest] } : undefined;
}
