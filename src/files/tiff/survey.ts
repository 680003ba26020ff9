// A first look through a file: which directories hold images that can be coded, and how it will come back.
import { RiceletError } from '../../core/errors.js';
import { sampleCount } from '../../core/image.js';
import type { ByteSource } from '../../core/io/byte-source.js';
import { checkHeldSamples, checkStreamedSamples } from '../../core/limits.js';
import { counted } from '../../core/wording.js';
import type { ReadContext } from '../format.js';
import { ABSENT, blockBytes } from '../placement/placement.js';
import { valueSpan } from './anchors.js';
import { directoriesOf, type FileHeader } from './chains.js';
import { type Chunks, chunksOf, placementOf } from './chunks.js';
import { checkDecodable } from './codecs/with-sharp.js';
import { checkRoomToDecode } from './decoded-page.js';
import type { Table } from './directory.js';
import { becomesDeflate, describePage, type Page } from './page.js';
import { isMask, type Role, Roles } from './roles.js';
import type { Span } from './spans.js';
import { framesBehind } from './stacks.js';
import { LIST_TAGS } from './tags.js';
import { CHANGES, type FileFacts } from './variant.js';

/** It holds no tags, since a file may have a great many pages. */
export interface FoundPage {
  at: number;
  role: Role;
  page: Page;
  chunks: Chunks;
  /** Where its lists of offsets and byte counts are. */
  lists: Span[];
  frames: number;
}

export interface Survey {
  /** Those that are numbered come first. */
  pages: FoundPage[];
  dropped: FoundPage[];
  /** Where each directory and each long value starts. */
  landmarks: number[];
  /** Unless the file comes back byte for byte. */
  recoding?: FileFacts;
}

function countFrames(
  { tags }: Table,
  page: Page,
  chunks: Chunks,
  isAlone: boolean,
  size: number,
  context: ReadContext,
): number {
  const claimed = framesBehind(tags, isAlone);
  const placement = placementOf(page, chunks.offsets);
  if (claimed === 1 || page.compression !== 'none' || placement.blocks) return 1;
  const frames = Math.min(claimed, Math.floor((size - placement.offset) / blockBytes(page.shape, placement)));
  if (frames < claimed)
    context.notify(`The TIFF file speaks of ${claimed} frames and holds ${frames}. It may be cut short.`);
  return frames;
}

function examine(
  table: Table,
  role: Role,
  header: FileHeader,
  size: number,
  context: ReadContext,
): FoundPage {
  const { at, tags, next } = table;
  const page = describePage(tags, header.bigEndian);
  const chunks = chunksOf(tags, page, size, context.notify);
  checkDecodable(page, tags);
  if (page.compression !== 'none') checkRoomToDecode(page);
  const isAlone = at === header.first && (next === 0 || next >= size);
  const lists = LIST_TAGS.flatMap((tag) => tags.get(tag) ?? []).map(valueSpan);
  return { at, role, page, chunks, lists, frames: countFrames(table, page, chunks, isAlone, size, context) };
}

function tellOf({ page, chunks }: FoundPage, { notify }: ReadContext): void {
  const { compression, shape, fill } = page;
  if (becomesDeflate(compression)) {
    notify(
      `The TIFF file is ${compression === 'fax' ? 'fax' : 'JPEG'}-compressed. Its decoded pixels are kept, and it comes back with Deflate, which may be larger.`,
    );
  }
  if (shape.bitDepth === 24)
    notify(
      'Programs disagree on the byte order of 24-bit TIFF samples. They are read and written as GDAL does.',
    );
  if (chunks.offsets.includes(ABSENT))
    notify(
      `The TIFF file is sparse. Its absent strips or tiles stay absent, and are ${fill} in a part or conversion.`,
    );
}

function changeTo({ page: { compression } }: FoundPage): number {
  if (becomesDeflate(compression)) return CHANGES[compression];
  return compression === 'none' ? 0 : CHANGES.compressedBytes;
}

export async function survey(source: ByteSource, header: FileHeader, context: ReadContext): Promise<Survey> {
  const size = source.size as number;
  const roles = new Roles();
  const [found, landmarks, refusals]: [FoundPage[], number[], RiceletError[]] = [[], [], []];
  let hasImage = false;
  for await (const table of directoriesOf(source, header, context.notify)) {
    landmarks.push(table.at);
    for (const { at } of table.tags.values()) if (at) landmarks.push(at);
    try {
      const role = roles.of(table.tags);
      found.push(examine(table, role, header, size, context));
      hasImage ||= role === 'page' && !isMask(table.tags);
    } catch (error) {
      if (!(error instanceof RiceletError)) throw error;
      refusals.push(error);
    }
  }
  const dropped = found.filter(({ role }) => role === 'overview' && context.dropOverviews);
  const wanted = found.filter(({ role }) => role !== 'overview' || !context.dropOverviews);
  const changes = wanted.reduce((all, each) => all | changeTo(each), 0);
  const isRecoded = changes > 0 || dropped.length > 0;
  // Frames are found from their first, so it must not move. In a recoded file they are kept as bytes.
  const coded = wanted.filter(({ frames }) => frames === 1 || !isRecoded);
  const pages = [
    ...coded.filter(({ role }) => role === 'page'),
    ...coded.filter(({ role }) => role !== 'page'),
  ];
  // A mask must not stand in for an image that cannot be coded.
  if (pages[0]?.role !== 'page' || (!hasImage && refusals.length > 0))
    throw (
      refusals[0] ?? new RiceletError('NO_IMAGE', 'This TIFF file has no image. Get a complete copy of it.')
    );

  for (const each of pages) {
    const { shape, chunksAcross, chunkWidth } = each.page;
    checkStreamedSamples('The image', sampleCount(shape), context);
    checkHeldSamples('A row of tiles', chunksAcross * chunkWidth * shape.bands);
    tellOf(each, context);
  }
  const uncoded = refusals.length + wanted.length - coded.length;
  if (uncoded > 0) {
    const reason = refusals.length > 0 ? ` ${refusals[0].message.split('. ')[0]}.` : '';
    context.notify(`Kept as plain bytes, with no image number: ${counted(uncoded, 'TIFF page')}.${reason}`);
  }
  if (dropped.length > 0)
    context.notify(`Left out: ${counted(dropped.length, 'overview')}. gdaladdo can make them again.`);
  return {
    pages,
    dropped,
    landmarks,
    recoding: isRecoded ? { size, changes, dropped: dropped.map(({ at }) => at) } : undefined,
  };
}
