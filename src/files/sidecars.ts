// Files that GIS programs keep beside an image. They are no part of it, so the user is told of them.
import { existsSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { readUpTo } from '../core/io/byte-source.js';
import { openFileSource } from '../core/io/file-source.js';
import type { Notify } from '../core/notices.js';
import { latin1, PIECE_BYTES } from './bytes.js';

/** Endings that replace the image's extension: a world file, a projection and RPC models. */
const ENDINGS = ['.wld', '.prj', '.rpb', '_rpc.txt'];
const LASTING_CONTENT =
  /<(SRS|GeoTransform|GCPList|NoDataValue|CategoryNames|GDALRasterAttributeTable)\b|domain="RPC"/;

/** GDAL's .aux.xml often holds only statistics, which it can work out again. */
async function holdsLastingContent(path: string): Promise<boolean> {
  if (!existsSync(path)) return false;
  try {
    const source = openFileSource(path);
    return LASTING_CONTENT.test(latin1(await readUpTo(source, 0, PIECE_BYTES).finally(() => source.close())));
  } catch {
    return false;
  }
}

export async function tellOfSidecars(path: string, notify: Notify): Promise<void> {
  const extension = extname(path).toLowerCase();
  const stem = path.slice(0, path.length - extension.length);
  // The world file of x.tif is x.tfw or x.tifw.
  const worldFiles = extension.length > 2 ? [`.${extension[1]}${extension.at(-1)}w`, `${extension}w`] : [];
  const inEitherCase = (start: string, ending: string): string[] =>
    [start + ending, start + ending.toUpperCase()].filter((each) => existsSync(each)).slice(0, 1);
  const found = [...new Set([...worldFiles, ...ENDINGS])].flatMap((ending) => inEitherCase(stem, ending));
  found.push(...inEitherCase(path, '.msk'));
  if (await holdsLastingContent(`${path}.aux.xml`)) found.push(`${path}.aux.xml`);
  if (found.length === 0) return;
  notify(
    `Not read, and so not kept: ${found.map((each) => basename(each)).join(', ')}. ` +
      'Keep such files beside the image, since they hold georeferencing or other metadata.',
  );
}
