import { RiceletError } from '../../core/errors.js';
import { sampleRange } from '../../core/image.js';
import type { ByteSource } from '../../core/io/byte-source.js';
import type { Notify } from '../../core/notices.js';
import { counted } from '../../core/wording.js';
import { readExactly } from '../bytes.js';
import { corrupt, type ReadContext, type StoredImages } from '../format.js';
import { packedRowBytes } from '../samples.js';
import { DirectoryReader } from './directory.js';
import { describePage, isSparse, type Page, unsupported } from './page.js';
import { packPage, withoutStorageTags } from './page-metadata.js';
import { checkPageLimits, PageRows } from './rows.js';
import { type Directory, numberOf, numbersOf, TAG, textOf } from './tags.js';

/** Leaves room under 4 GiB for the directories. */
const CLASSIC_DATA_BYTES = 2 ** 32 - 2 ** 29;

interface FoundDirectory {
  directory: Directory;
  /** Its place in the file's main chain; none for a SubIFD. */
  number?: number;
}

async function findDirectories(reader: DirectoryReader): Promise<FoundDirectory[]> {
  const found: FoundDirectory[] = [];
  const seen = new Set<number>();
  const follow = async (first: number, isMain: boolean): Promise<void> => {
    for (let offset = first, number = 0; offset !== 0; number++) {
      // SubIFDs are often both listed and chained.
      if (seen.has(offset) && !isMain) return;
      if (seen.has(offset) || !Number.isInteger(offset)) throw corrupt('TIFF', 'its directories form a loop');
      seen.add(offset);
      const { directory, next } = await reader.read(offset);
      found.push({ directory, number: isMain ? number : undefined });
      for (const child of numbersOf(directory.get(TAG.subIfds))) await follow(child, false);
      offset = next;
    }
  };
  await follow(await reader.firstOffset(), true);
  return found;
}

/** Marked as reduced, and a smaller likeness of `full`: a slide's label is marked so too, and is kept. */
function isOverviewOf(full: Directory, directory: Directory): boolean {
  const reduced =
    (numberOf(directory, TAG.newSubfileType) ?? 0) & 1 || numberOf(directory, TAG.subfileType) === 2;
  const [across, down, fullAcross, fullDown] = [directory, full].flatMap((each) =>
    [TAG.width, TAG.height].map((tag) => numberOf(each, tag) ?? 0),
  );
  const alike = Math.abs(across * fullDown - down * fullAcross) <= 2 * Math.max(fullAcross, fullDown);
  return Boolean(reduced) && across * down < fullAcross * fullDown && alike;
}

function withoutOverviews(found: FoundDirectory[], notify: Notify): FoundDirectory[] {
  const kept: FoundDirectory[] = [];
  for (const each of found) {
    const candidates = [...kept.slice(0, 1), ...kept.slice(-64)];
    if (!candidates.some((full) => isOverviewOf(full.directory, each.directory))) kept.push(each);
  }
  if (kept.length < found.length) {
    notify(
      `Left out: ${counted(found.length - kept.length, 'reduced overview')}. gdaladdo can make them again.`,
    );
  }
  if (kept.some(({ number }) => number === undefined))
    notify('Images in SubIFDs are kept as pages of their own.');
  return kept;
}

/** ImageJ and tifffile can write a stack with a directory for its first frame only. */
function checkNoHiddenFrames(found: FoundDirectory[], { shape }: Page, fileSize: number): void {
  const description = textOf(found[0].directory.get(TAG.description));
  const frames = Number(
    /^ImageJ=.*?\nimages=(\d+)/s.exec(description)?.[1] ??
      (/^\{.*"truncated": true/.test(description) ? 2 : 1),
  );
  const frameBytes = (shape.width * shape.height * shape.bands * shape.bitDepth) / 8;
  if (found.length === 1 && frames > 1 && fileSize >= frames * frameBytes + description.length) {
    throw unsupported('a stack of frames behind a single directory');
  }
}

/** What GDAL reads for chunks that were left out. */
function sparseValue(directory: Directory, page: Page, notify: Notify): number {
  const { min, max } = sampleRange(page.shape);
  const value = Math.max(min, Math.min(max, Math.round(Number(textOf(directory.get(TAG.noData))) || 0)));
  if (page.offsets.some((_, index) => isSparse(page, index))) {
    notify(`The TIFF file is sparse: the strips or tiles that it marks as empty are read as ${value}.`);
  }
  return value;
}

export async function* read(source: ByteSource, context: ReadContext): StoredImages {
  const size = await source.makeSeekable();
  const start = await readExactly(source, 0, 8);
  const flavour = { bigEndian: start[0] === 0x4d, big: start[2] + start[3] === 43 };
  const all = await findDirectories(new DirectoryReader(source, flavour, context.notify));
  if (all.length === 0)
    throw new RiceletError('NO_IMAGE', 'This TIFF file has no image. Get a complete copy of it.');
  const found = withoutOverviews(all, context.notify);
  const pages = found.map(({ directory }) => describePage(directory, flavour.bigEndian, size));
  checkNoHiddenFrames(found, pages[0], size);
  for (const page of pages) checkPageLimits(page, context);
  // The writer has to choose BigTIFF at the first page, so it is told now what all of them need.
  const dataBytes = pages.reduce(
    (total, { shape }) => total + shape.bands * shape.height * packedRowBytes(shape.width, shape.bitDepth),
    0,
  );
  const big = flavour.big || dataBytes > CLASSIC_DATA_BYTES;

  for (const [index, page] of pages.entries()) {
    const { directory, number } = found[index];
    const stored = {
      ...flavour,
      big,
      shape: page.shape,
      planar: page.planes > 1,
      tags: withoutStorageTags(directory),
    };
    if (page.compression === 'jpeg' || page.compression === 'fax') {
      const { decodeWithSharp } = await import('./with-sharp.js');
      const image = await decodeWithSharp(source, page, number, stored.tags, context);
      yield { ...image, metadata: packPage(stored) };
      continue;
    }
    if (page.shape.bitDepth === 24) {
      context.notify(
        'Programs disagree on the byte order of 24-bit TIFF samples. They are read and written as GDAL does.',
      );
    }
    const rows = new PageRows(source, page, sparseValue(directory, page, context.notify));
    try {
      yield { shape: page.shape, metadata: packPage(stored), readRows: rows.read.bind(rows) };
    } finally {
      await rows.close();
    }
  }
  return undefined;
}
