// Writes a TIFF file anew. Each directory follows its samples and is written once the next page's size
// is known, so that the file can go down a pipe. But ImageJ takes a stack's frames to be contiguous, so
// a stack has all of its directories at the end.
import { RiceletError } from '../../core/errors.js';
import { describeShape, type ImageShape } from '../../core/image.js';
import type { ByteSink } from '../../core/io/byte-sink.js';
import { Spool } from '../../core/io/spool.js';
import type { Notify } from '../../core/notices.js';
import { option } from '../../core/wording.js';
import { Appender } from '../bytes.js';
import type { Excerpt, ImageWriter } from '../contract.js';
import { describesImage, type FormatWriter, type WriteContext } from '../format.js';
import type { Metadata } from '../metadata.js';
import { appendRows } from '../placement/rows.js';
import { layoutOf } from './chunks.js';
import { type Flavour, offsetType, wordBytes } from './directory.js';
import { encodeDirectory, encodeFileHeader } from './encode-directory.js';
import { EncodedPage } from './encoded-page.js';
import { adjustTags } from './excerpt.js';
import { JoinedOutput } from './joined-output.js';
import { directoryOf, newPage } from './new-page.js';
import { describePage, noDataIn, type Page, plainBytes } from './page.js';
import { type PageMetadata, unpackPage } from './page-metadata.js';
import { Rewriter } from './rewrite.js';
import { adjustStack, describedPages, dropVendorTags, isImageJ } from './stacks.js';
import { type Directory, numberField, TAG } from './tags.js';
import { VARIANT } from './variant.js';

export { forbidsBlending, listContents } from './page-metadata.js';

const CLASSIC_BYTES = 2 ** 32;
const MAX_BANDS = 0xffff;
/** Private structures with file offsets inside: maker notes, MetaMorph, Zeiss LSM and DNG's private data. */
const TAGS_WITH_OFFSETS = [37500, 33628, TAG.zeissInfo, 50740];
const BIG = { big: true, bigEndian: false };

const roundUpToEven = (offset: number): number => offset + (offset % 2);
const sum = (numbers: number[]): number => numbers.reduce((total, each) => total + each, 0);

function warnOfOffsets(tags: Directory, notify: Notify): void {
  for (const [tag, { directory }] of tags) {
    if (directory) warnOfOffsets(directory, notify);
    if (!TAGS_WITH_OFFSETS.includes(tag)) continue;
    notify(
      `The maker's private TIFF tag ${tag} is copied as it is. What it points to elsewhere in the source is not kept.`,
    );
  }
}

/** The metadata, made true of the image, if it belongs to it. */
function keptPage(
  shape: ImageShape,
  metadata: Metadata,
  excerpt: Excerpt | undefined,
  notify: Notify,
): PageMetadata | undefined {
  const stored = unpackPage(metadata);
  if (!describesImage(stored.shape, shape, excerpt, notify)) return undefined;
  if (excerpt) adjustTags(stored.tags, excerpt, notify);
  if (stored.isOneOfSeveral) dropVendorTags(stored.tags, notify);
  warnOfOffsets(stored.tags, notify);
  return { ...stored, shape, big: stored.big || (metadata.variant & VARIANT.outgrowsClassic) !== 0 };
}

class NewFile implements FormatWriter {
  readonly #output: Appender;
  readonly #context: WriteContext;
  #flavour: Flavour | undefined;
  #isStack = false;
  /** Its pages come back as they did then, unless ImageJ would misread them. */
  #isOfFirstRelease = false;
  #pageCount = 0;
  /** The directories that are still to be written, and at least the room that they take. */
  #pending: Directory[] = [];
  #pendingBytes = 0;
  /** The page before, if its size was not known when it began. */
  #compressed: { encoded: EncodedPage; spool: Spool; tags: Directory } | undefined;

  constructor(sink: ByteSink, context: WriteContext) {
    this.#output = new Appender(sink);
    this.#context = context;
  }

  async beginImage(
    shape: ImageShape,
    metadata?: Metadata,
    excerpt?: Excerpt,
    endsInAlpha?: boolean,
    noData?: number,
  ): Promise<ImageWriter> {
    const { type, notify, tiffCompression = 'none', isStack } = this.#context;
    if (shape.bands > MAX_BANDS) {
      throw new RiceletError(
        'CANNOT_HOLD',
        `TIFF cannot hold an image of ${describeShape(shape)}: it takes ${MAX_BANDS} bands. Write FITS (.fits) instead.`,
      );
    }
    await this.#addCompressed();
    const about =
      (metadata && keptPage(shape, metadata, excerpt, notify)) ?? newPage(shape, endsInAlpha, noData);
    const withAbsent = about.source?.order.absent.length ? about.source : undefined;
    const sparse = excerpt ? undefined : withAbsent;
    if (excerpt && withAbsent && !Object.is(withAbsent.page.fill, noDataIn(about.tags)))
      notify(
        `The source's absent strips or tiles are ${withAbsent.page.fill} in this part, which is not marked as no-data.`,
      );
    const tags = directoryOf(about, tiffCompression, sparse?.page);
    const page = describePage(tags, this.#flavour?.bigEndian ?? about.bigEndian);
    const counts = Array.from({ length: page.chunkCount }, (_, index) => plainBytes(page, index));
    // LZW can make noise half as large again.
    const most = sum(counts) * (tiffCompression === 'none' ? 1 : 1.5) + roomFor(tags, page);
    if (!this.#flavour) {
      this.#flavour = {
        bigEndian: about.bigEndian,
        big: type === 'bigtiff' || about.big || most >= CLASSIC_BYTES,
      };
      this.#isOfFirstRelease = metadata?.version === 1;
      const saysStack = (describedPages(tags) ?? 1) !== 1 && (!this.#isOfFirstRelease || isImageJ(tags));
      this.#isStack = Boolean(isStack || about.isOneOfSeveral) || saysStack;
    }
    if (tiffCompression === 'none' && !sparse) {
      await this.#makeRoom(tags, page, counts);
      return appendRows(this.#output, about.shape, layoutOf(about.shape, page.planes > 1, page.bigEndian));
    }
    const spool = new Spool();
    this.#compressed = { encoded: new EncodedPage(page, spool, sparse?.order.absent), spool, tags };
    return this.#compressed.encoded.writer();
  }

  async finish(): Promise<undefined> {
    await this.#addCompressed();
    if (this.#pageCount === 1 || (this.#isStack && !this.#isOfFirstRelease))
      adjustStack(this.#pending, this.#context.notify);
    const first = roundUpToEven(this.#output.position);
    await this.#writePending();
    if (this.#isStack) await this.#output.sink.write(0, encodeFileHeader(this.#flavour as Flavour, first));
    return undefined;
  }

  async close(): Promise<void> {
    await this.#compressed?.encoded.close();
    await this.#compressed?.spool.close();
    this.#compressed = undefined;
  }

  async #addCompressed(): Promise<void> {
    if (!this.#compressed) return;
    const { encoded, spool, tags } = this.#compressed;
    await this.#makeRoom(tags, encoded.page, encoded.byteCounts);
    const output = new JoinedOutput(this.#output.sink, this.#output.position);
    for (const [index, length] of encoded.byteCounts.entries())
      await output.copy(spool, encoded.offsets[index], length);
    await output.flush();
    this.#output.position = output.position;
    await this.close();
  }

  /** Writes what comes before a page's samples, and notes its directory. */
  async #makeRoom(tags: Directory, page: Page, byteCounts: number[]): Promise<void> {
    const [output, flavour, dataBytes] = [this.#output, this.#flavour as Flavour, sum(byteCounts)];
    if (
      !flavour.big &&
      output.position + this.#pendingBytes + dataBytes + roomFor(tags, page) >= CLASSIC_BYTES
    ) {
      throw new RiceletError(
        'CANNOT_HOLD',
        `Together the images pass the 4 GiB that a classic TIFF file holds. Write BigTIFF (.btf, or ${option('type', 'bigtiff')}) instead.`,
      );
    }
    if (output.position > 0) {
      if (!this.#isStack) await this.#writePending(dataBytes);
    } else if (this.#isStack) {
      await output.sink.makeSeekable();
      output.position = 2 * wordBytes(flavour);
    } else {
      await output.append(encodeFileHeader(flavour, roundUpToEven(2 * wordBytes(flavour) + dataBytes)));
    }
    let end = output.position;
    const offsets = byteCounts.map((length) => {
      end += length;
      return length > 0 ? end - length : 0;
    });
    this.#pendingBytes += roomFor(tags, page);
    tags.set(page.tiled ? TAG.tileOffsets : TAG.stripOffsets, numberField(offsetType(flavour), offsets));
    tags.set(
      page.tiled ? TAG.tileByteCounts : TAG.stripByteCounts,
      numberField(offsetType(flavour), byteCounts),
    );
    this.#pending.push(tags);
    this.#pageCount++;
  }

  /** The last of them points past `nextData` bytes of samples, if any follow. */
  async #writePending(nextData?: number): Promise<void> {
    const output = this.#output;
    await output.append(new Uint8Array(output.position % 2));
    for (const [index, tags] of this.#pending.entries()) {
      const encode = (next: number): Uint8Array =>
        encodeDirectory(tags, this.#flavour as Flavour, output.position, next);
      const last = encode(0);
      const between = index + 1 < this.#pending.length ? 0 : nextData;
      await output.append(
        between === undefined ? last : encode(roundUpToEven(output.position + last.length + between)),
      );
    }
    [this.#pending, this.#pendingBytes] = [[], 0];
  }
}

/** At least as much as the page's directory takes, with its lists and the file's header. */
const roomFor = (tags: Directory, { chunkCount }: Page): number =>
  encodeDirectory(tags, BIG, 0, 0).length + 16 * chunkCount + 64;

export function createWriter(sink: ByteSink, context: WriteContext, first?: Metadata): FormatWriter {
  const isWholeSource = context.restores && first && first.variant & VARIANT.keepsDirectory;
  return isWholeSource ? new Rewriter(sink, context) : new NewFile(sink, context);
}
