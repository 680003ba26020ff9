import { describeShape, type ImageShape } from '../core/image.js';
import { readFromSource } from '../core/io/reading.js';
import { counted, grouped, listed } from '../core/wording.js';
import { describeMetadata } from '../files/describe.js';
import type { OpenedImageFile, OpenOptions } from '../files/open.js';
import type { ReadOptions } from '../formats/decoding.js';
import type { Description } from '../formats/presentation.js';
import { PRESENTATIONS } from '../formats/presentations.js';
import { imageFacts, rateFacts } from './facts.js';
import { closing, failureOf, type Input, type JobContext, type Report } from './job.js';
import { compressedFormatOf, isCompressed, openImage, skippingStrangers } from './recognise.js';
import { type CompressedFile, openCompressed } from './scene.js';
import { Source } from './source.js';

export interface DescribeSettings {
  segments?: boolean;
  open: OpenOptions;
  read: ReadOptions;
}

/** Gathers a file's images, and what would not come back of it. */
class Listing {
  readonly images: ImageShape[] = [];
  readonly differences = new Set<string>();
  readonly #lines: string[] = [];
  readonly #trailer = new Set<string>();
  #overviews = 0;

  async add(
    shape: ImageShape,
    metadata: Uint8Array | undefined,
    auxiliary: boolean | undefined,
    coding?: Description,
  ): Promise<void> {
    const { type, contents, differences } = await describeMetadata(metadata);
    for (const each of differences) this.differences.add(each);
    if (auxiliary) {
      this.#overviews++;
      return;
    }
    const number = this.images.push({
      ...shape,
      ...coding?.facts,
      sourceType: type,
      metadata: contents,
    } as ImageShape);
    const details = [
      ...(coding?.lines ?? []),
      ...(coding && type !== 'none' ? [`source: ${type}`] : []),
      ...(contents.length > 0 ? [`metadata: ${contents.join(', ')}`] : []),
    ];
    this.#lines.push(`  image ${number}: ${describeShape(shape)}`, ...details.map((line) => `    ${line}`));
  }

  async addTrailerOf(file: Pick<CompressedFile, 'nextTrailer'>): Promise<void> {
    for (let piece = await file.nextTrailer(); piece; piece = await file.nextTrailer())
      for (const each of (await describeMetadata(piece)).contents) this.#trailer.add(each);
  }

  get lines(): string[] {
    return [
      ...this.#lines,
      ...(this.#overviews > 0 ? [`  ${counted(this.#overviews, 'overview')}`] : []),
      ...(this.#trailer.size > 0 ? [`  besides the images: ${[...this.#trailer].join(', ')}`] : []),
    ];
  }

  get facts(): object {
    return {
      ...imageFacts(this.images),
      overviews: this.#overviews || undefined,
      trailer: this.#trailer.size > 0 ? [...this.#trailer] : undefined,
    };
  }
}

async function describeCompressed(file: CompressedFile): Promise<Report> {
  const { source, format, decoder } = file;
  const presentation = PRESENTATIONS[format.name];
  const listing = new Listing();
  for (let scene = await file.nextScene(); scene; scene = await file.nextScene()) {
    const reading = presentation.describeImage?.(scene.coded.coding);
    await listing.add(
      scene.shape,
      scene.metadata,
      scene.auxiliary,
      reading && (await readFromSource(source, reading)),
    );
  }
  await listing.addTrailerOf(file);
  const exact = (await file.finish()) !== undefined;
  const { title, lines, facts } = presentation.describe(decoder.findings());
  const { lossy, damage } = decoder;
  if (damage)
    return {
      facts: { segments: facts.segments },
      lines: ['what comes before the damage', ...lines],
      failure: failureOf(damage),
    };
  const bytes = await source.lengthAtEnd();
  const rate = rateFacts(listing.images, bytes);
  const differences = exact ? [] : [...listing.differences];
  const fidelity = exact
    ? 'exact: the source comes back byte for byte'
    : differences.length > 0
      ? `not exact, since this differs from the source: ${listed(differences)}`
      : 'not known to be exact: it has no digest of a source file';
  return {
    lines: [
      `${title}, ${lossy ? 'LOSSY' : 'lossless'}, ${grouped(bytes)} bytes, ${rate.bitsPerSample.toFixed(3)} bits/sample`,
      ...(format.isContainer ? [`  ${fidelity}`] : []),
      ...listing.lines,
      ...lines,
    ],
    facts: { format: format.name, lossy, exact, differences, ...listing.facts, bytes, ...rate, ...facts },
  };
}

async function describeImageFile(file: OpenedImageFile): Promise<Report> {
  const listing = new Listing();
  for (let image = await file.nextImage(); image; image = await file.nextImage())
    await listing.add(image.shape, image.metadata, image.auxiliary);
  await listing.addTrailerOf(file);
  const differences = file.differences();
  const exact = differences.length === 0;
  const fidelity = exact
    ? 'it would come back byte for byte'
    : `this would come back changed: ${listed(differences)}`;
  return {
    lines: [`${file.type}, not compressed by ricelet`, `  ${fidelity}`, ...listing.lines],
    facts: { format: file.type, exact, differences, ...listing.facts },
  };
}

export function describeJob(
  input: Input,
  { segments, open, read }: DescribeSettings,
  context: JobContext,
): Promise<Report> {
  const { notify } = context;
  return skippingStrangers(input, () =>
    closing(new Source(input, context), async (source) => {
      const isRaw = open.raw !== undefined;
      // Segments are listed as far as they go, which only a salvage of a stream tells.
      const salvage = segments && (await compressedFormatOf(source, isRaw))?.isContainer === false;
      const report =
        read.format !== undefined || (await isCompressed(source, isRaw))
          ? await closing(
              openCompressed(source, { ...read, notify }, { wants: 'description', segments, salvage }),
              describeCompressed,
            )
          : await closing(openImage(source, { ...open, notify }), describeImageFile);
      if (segments && !('segments' in report.facts)) notify('Only a CCSDS 122 stream has segments to list.');
      return report;
    }),
  );
}
