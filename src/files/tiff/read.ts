// An uncompressed file's images are placed, so that it comes back byte for byte. In any other, the
// strips and tiles are decoded, and left out of what is kept.
import type { ByteSource } from '../../core/io/byte-source.js';
import { readFromSource } from '../../core/io/reading.js';
import { readExactly } from '../bytes.js';
import type { ReadContext, StoredImage, StoredImages } from '../format.js';
import type { Stretch } from '../placement/kept.js';
import { ABSENT, blockBytes } from '../placement/placement.js';
import { placedImage } from '../placement/rows.js';
import { valueSpan } from './anchors.js';
import { type FileHeader, readFileHeader } from './chains.js';
import { chunkSpans, orderOf, readCloudLayout } from './chunk-order.js';
import { placementOf } from './chunks.js';
import { DecodedPage } from './decoded-page.js';
import { DirectoryReader, type Table } from './directory.js';
import { noDataIn, plainBytes } from './page.js';
import { frameFields, pageFields } from './page-metadata.js';
import { countBefore, joined, type Span, subtracted } from './spans.js';
import { type FoundPage, type Survey, survey } from './survey.js';
import { bytesPerValue, type Directory, OFFSET_TAGS } from './tags.js';
import { packFileFacts, VARIANT } from './variant.js';

/** Leaves room under 4 GiB for the directories. */
const CLASSIC_DATA_BYTES = 2 ** 32 - 2 ** 29;
/** Keeping the padding between values costs less than skipping it. */
const PADDING_BYTES = 3;

function fileVariant(header: FileHeader, { pages, recoding }: Survey): number {
  const numbered = pages.filter(({ role }) => role === 'page');
  const dataBytes = numbered.reduce(
    (total, { page, frames }) => total + frames * page.chunkCount * plainBytes(page, 0),
    0,
  );
  const traits = {
    bigEndian: header.bigEndian,
    big: header.big,
    recoded: recoding,
    hasFrames: pages.some(({ frames }) => frames > 1),
    several: numbered.length > 1 || numbered[0].frames > 1,
    // A file that is written anew has to choose BigTIFF at its first page.
    outgrowsClassic: dataBytes > CLASSIC_DATA_BYTES,
  };
  return Object.entries(traits).reduce(
    (bits, [name, has]) => bits | (has ? VARIANT[name as keyof typeof traits] : 0),
    0,
  );
}

/** The bytes of a page's directory. A recoded page is without its lists, and in any other its offsets are marked. */
async function keptOf(
  source: ByteSource,
  spans: Span[],
  { lists }: FoundPage,
  tags: Directory,
  header: FileHeader,
  isRecoded: boolean,
): Promise<Stretch[]> {
  const offsets = isRecoded ? undefined : OFFSET_TAGS.map((tag) => tags.get(tag)).find((field) => field?.at);
  const read = async ([offset, end]: Span): Promise<Stretch> => ({
    offset,
    bytes: await readExactly(source, offset, end - offset),
  });
  const kept: Stretch[] = [];
  const apart = isRecoded ? lists : offsets ? [valueSpan(offsets)] : [];
  // What a list overlaps must still be kept.
  const others = spans.filter(
    ([start, end]) => !lists.some((list) => isRecoded && list[0] === start && list[1] === end),
  );
  for (const span of isRecoded
    ? joined(others, PADDING_BYTES)
    : subtracted(joined(spans, PADDING_BYTES), apart))
    kept.push(await read(span));
  if (offsets)
    kept.push({
      ...(await read(valueSpan(offsets))),
      words: { size: Math.max(2, bytesPerValue(offsets.type)) as 2 | 4 | 8, bigEndian: header.bigEndian },
    });
  return kept.sort((a, b) => a.offset - b.offset);
}

/**
 * What need not be kept of a recoded file. A byte count that runs into a directory or its values is wrong,
 * and unknown bytes may lie in what it claims. Such a chunk stays, as does one far longer than its samples.
 */
async function recodedSpans(
  source: ByteSource,
  header: FileHeader,
  { pages, dropped, landmarks }: Survey,
): Promise<Span[]> {
  const cloud = await readCloudLayout(source, header);
  const marks = Float64Array.from(landmarks).sort();
  const found = [...pages, ...dropped];
  const spans = await chunkSpans(
    source,
    found.map(({ chunks }) => chunks),
    cloud,
  );
  return found.flatMap(({ page, lists }, number) => {
    const longest = 4 * plainBytes(page, 0) + 2 ** 12;
    const isPlausible = ([start, end]: Span): boolean =>
      end - start <= longest && !(marks[countBefore(marks.length, (index) => marks[index] < start)] < end);
    return lists.concat(spans[number].filter(isPlausible));
  });
}

function* placedFrames(
  source: ByteSource,
  found: FoundPage,
  tags: Directory,
  first: StoredImage['metadata'],
  context: ReadContext,
): Generator<StoredImage> {
  const { page, chunks, frames, role } = found;
  const { shape } = page;
  const firstPlacement = placementOf(page, chunks.offsets);
  const later = {
    variant: first.variant & ~VARIANT.keepsDirectory,
    fields: frames > 1 ? frameFields(shape, tags) : [],
  };
  for (let frame = 0; frame < frames; frame++) {
    const placement = {
      ...firstPlacement,
      offset: firstPlacement.offset + frame * blockBytes(shape, firstPlacement),
    };
    const metadata = { ...(frame === 0 ? first : later), placement };
    yield { ...placedImage(source, shape, placement, context), auxiliary: role !== 'page', metadata };
  }
}

export async function* read(source: ByteSource, context: ReadContext): StoredImages {
  await source.makeSeekable();
  const header = await readFileHeader(source);
  const surveyed = await survey(source, header, context);
  const { pages, recoding } = surveyed;
  const variant = fileVariant(header, surveyed) | VARIANT.keepsDirectory;
  for (const [index, found] of pages.entries()) {
    const { at, page, chunks, role } = found;
    const reader = new DirectoryReader(header);
    const { tags } = (await readFromSource(source, reader.read(at))) as Table;
    if (index === 0) reader.spans.push([0, header.bytes.length]);
    const metadata = {
      variant: variant | (page.planes > 1 ? VARIANT.planar : 0),
      fields: pageFields(at, header, recoding && orderOf(chunks, page)),
      kept: await keptOf(source, reader.spans, found, tags, header, recoding !== undefined),
      noData: noDataIn(tags),
    };
    if (!recoding) {
      yield* placedFrames(source, found, tags, metadata, context);
      continue;
    }
    if (index === 0) metadata.fields.push(packFileFacts(recoding));
    const covers = index === 0 ? await recodedSpans(source, header, surveyed) : [];
    const decoded = page.compression === 'none' ? undefined : new DecodedPage(source, page, chunks, tags);
    const offsets = decoded
      ? chunks.offsets.map((offset, chunk) =>
          offset === ABSENT ? offset : chunk * page.rowBytes * page.chunkHeight,
        )
      : chunks.offsets;
    try {
      const image = placedImage(decoded ?? source, page.shape, placementOf(page, offsets), context);
      yield {
        ...image,
        portable: decoded ? undefined : image.portable,
        auxiliary: role !== 'page',
        metadata,
        covers,
      };
    } finally {
      await decoded?.close();
    }
  }
  return undefined;
}
