import type { OpenOptions } from '../files/open.js';
import type { ReadOptions } from '../formats/decoding.js';
import { isCompressed, openImage } from './recognise.js';
import { type CompressedFile, openCompressed, type SceneFile, scenesOf } from './scene.js';
import type { Source } from './source.js';

/** Opens an image file or a compressed file, to read all of it. */
export async function openScenes(
  source: Source,
  open: OpenOptions,
  read: ReadOptions,
): Promise<SceneFile & Partial<Pick<CompressedFile, 'decoder' | 'format'>>> {
  const isRaw = open.raw !== undefined;
  if (read.format !== undefined || (await isCompressed(source, isRaw)))
    return openCompressed(source, read, { wants: 'all' });
  return scenesOf(await openImage(source, open), open);
}
