import { RiceletError } from '../core/errors.js';
import { describePosition, type ImageShape } from '../core/image.js';
import { grouped } from '../core/wording.js';
import { familyOf, restoredType } from '../files/file-types.js';
import { originOf } from '../files/metadata.js';
import type { OpenOptions } from '../files/open.js';
import { rawLayoutOf } from '../files/raw/layout.js';
import type { ReadOptions } from '../formats/decoding.js';
import { type Comparison, compareFiles, type Difference } from './compare.js';
import { firstDifferentByte } from './compare-bytes.js';
import { type ImageFacts, imageFacts } from './facts.js';
import { closing, displayName, type Input, type JobContext, type Report } from './job.js';
import { isCompressed, openImage } from './recognise.js';
import {
  type CompressedFile,
  nextNumberedScene,
  openCompressed,
  type Scene,
  type SceneFile,
  scenesOf,
} from './scene.js';
import { Source } from './source.js';

export interface ComparisonFacts extends ImageFacts {
  check: 'against';
  against: string;
  lossy: boolean;
  /** Every sample is equal. */
  identical: boolean;
  /** The whole files were compared, and are equal. */
  exact: boolean;
  differingSamples: number;
  /** Its image and band count from 1. */
  firstDifference?: Difference;
  maxError: number;
  /** The most that a near-lossless stream promises to change a sample by. */
  errorBound?: number;
  psnr: number;
}

interface Settings {
  open: OpenOptions;
  read: ReadOptions;
}

/** Images and bands count from 1 here. */
export function describeDifference({
  firstDifference: first,
  differingSamples,
  images,
}: Omit<ComparisonFacts, 'check' | 'against' | 'lossy' | 'exact'>): string {
  if (!first) return 'The samples are equal, but the metadata is not.';
  const place = describePosition(first.x, first.y, first.band - 1, images[first.image - 1].bands);
  const [actual, expected] = [first.actual, first.expected].map((value) =>
    Object.is(value, -0) ? '-0' : String(value),
  );
  const count = differingSamples === 1 ? '1 sample differs' : `${grouped(differingSamples)} samples differ`;
  return `${count}; the first, at ${place}${images.length > 1 ? ` in image ${first.image}` : ''}, is ${actual} where the original has ${actual === expected ? 'another NaN' : expected}.`;
}

export function comparisonFacts(
  comparison: Omit<Comparison, 'sameMetadata'>,
): Parameters<typeof describeDifference>[0] {
  const { images, differingSamples, firstDifference: first, maxError, psnr } = comparison;
  const firstDifference = first && { ...first, image: first.image + 1, band: first.band + 1 };
  return { ...imageFacts(images), identical: !first, differingSamples, firstDifference, maxError, psnr };
}

/** The images of a compressed file that has the digest of its source, and that source's family of types. */
async function exactContents(
  source: Source,
  read: ReadOptions,
): Promise<{ images: ImageShape[]; family: string } | undefined> {
  return closing(openCompressed(source, read, { wants: 'description' }), async (file) => {
    if (!file.format.isContainer) return undefined;
    const scenes: Scene[] = [];
    for (let scene = await nextNumberedScene(file); scene; scene = await nextNumberedScene(file))
      scenes.push(scene);
    if ((await file.finish()) === undefined) return undefined;
    const family = familyOf(restoredType(scenes[0].metadata, scenes[0].shape).type).name;
    return { images: scenes.map(({ shape }) => shape), family };
  });
}

/** The first release carried the floats of a FITS file along uncoded. */
function codesFloats(source: Source, read: ReadOptions): Promise<boolean> {
  return closing(
    openCompressed(source, { ...read, notify: undefined }, { wants: 'description' }),
    async (file) => {
      return originOf((await file.nextScene())?.metadata)?.version !== 1;
    },
  );
}

/** `family` is the original's, if it is an image file. */
async function compareSamples(
  file: SceneFile,
  original: Source,
  { open, read }: Settings,
  limits?: SceneFile,
): Promise<Comparison & { family?: string }> {
  const peeked: Scene[] = [];
  const rewound = {
    ...file,
    nextScene: async (mostBands?: number) => peeked.pop() ?? file.nextScene(mostBands),
  };
  let family: string | undefined;

  async function openOriginal(): Promise<SceneFile> {
    if (await isCompressed(original, true))
      return openCompressed(original, { ...read, format: undefined }, { wants: 'all' });
    const image = await openImage(original, open).catch(async (error) => {
      if (!(error instanceof RiceletError) || error.code !== 'UNKNOWN_FORMAT') throw error;
      // A raw original has the shape of what it is compared with.
      peeked.push((await file.nextScene()) as Scene);
      const raw = await rawLayoutOf(peeked[0].shape, peeked[0].metadata);
      return openImage(original, { ...open, bitDepth: undefined, raw });
    });
    family = familyOf(image.type).name;
    return scenesOf(image, open);
  }

  const opening = openOriginal().catch((error) => {
    throw error instanceof RiceletError
      ? new RiceletError(error.code, `In the original, ${displayName(original.input.path)}: ${error.message}`)
      : error;
  });
  return {
    ...(await closing(opening, (expected) => compareFiles(rewound, expected, false, limits))),
    family,
  };
}

/** A limit may vary from sample to sample, so a second decoder gives each one's. */
export function withErrorLimits<T>(
  { source, decoder }: Partial<CompressedFile>,
  read: ReadOptions,
  compare: (limits?: SceneFile) => Promise<T>,
): Promise<T> {
  if (!source || decoder?.maxError === undefined) return compare();
  return closing(openCompressed(source, read, { wants: 'all', givesErrorLimits: true }), compare);
}

function judge(
  facts: ComparisonFacts,
  differentBytes: string | undefined,
  overLimit: Comparison['overLimit'],
): Report<ComparisonFacts> {
  const { against, lossy, identical, psnr, maxError, errorBound = Infinity } = facts;
  const mismatch = (message: string): Report<ComparisonFacts> => ({
    facts,
    failure: { code: 'MISMATCH', message },
  });
  const remedy = 'Check that the two belong together.';
  if (identical && differentBytes)
    return mismatch(
      `It is not ${displayName(against)}: the samples are equal, but not ${differentBytes}. ${remedy}`,
    );
  if (lossy && overLimit && maxError <= errorBound) {
    const { image, band, x, y, actual, expected, limit } = overLimit;
    const place = describePosition(x, y, band, facts.images[image].bands);
    return mismatch(
      `It is not ${displayName(against)}: the sample at ${place} is ${actual} where the original has ${expected}, over the stream's bound of ${limit} there. ${remedy}`,
    );
  }
  if (identical || (lossy && maxError <= errorBound)) return { facts };
  const quality = `${Number.isNaN(psnr) ? '' : `PSNR ${psnr.toFixed(2)} dB, `}largest error ${maxError}${lossy ? `, over the stream's bound of ${errorBound}` : ''}`;
  return mismatch(`It is not ${displayName(against)} (${quality}). ${describeDifference(facts)} ${remedy}`);
}

/** Compares whole files where the input gives its source back exactly and `against` is of that type, or else samples. */
export function compareWithOriginal(
  source: Source,
  against: Input,
  settings: Settings,
  context: JobContext,
): Promise<Report<ComparisonFacts>> {
  const read = { ...settings.read, notify: context.notify };
  return closing(new Source(against, { ...context, progress: undefined }), async (original) => {
    const head = { check: 'against', against: against.path } as const;
    const compressed = read.format !== undefined || (await isCompressed(source));
    if (compressed) await source.makeSeekable();
    const contents = compressed ? await exactContents(source, read) : undefined;
    if (contents) await original.makeSeekable();
    const differentBytes = contents && (await firstDifferentByte(source, original, read, context));
    if (contents && !differentBytes) {
      const equal = {
        ...contents,
        differingSamples: 0,
        firstDifference: undefined,
        maxError: 0,
        psnr: Infinity,
      };
      return { facts: { ...head, lossy: false, exact: true, ...comparisonFacts(equal) } };
    }
    const opening: Promise<SceneFile & Partial<Pick<CompressedFile, 'decoder' | 'format'>>> = compressed
      ? openCompressed(source, read, { wants: 'all' })
      : openImage(source, settings.open).then((file) => scenesOf(file, settings.open));
    return closing(opening, async (file) => {
      // The layout given is then that of the stream.
      const given = file.format && !file.format.sniff ? { maxSamples: read.maxSamples } : settings.open;
      const open = {
        ...given,
        carriesFloats: file.format && !(file.format.isContainer && (await codesFloats(source, read))),
      };
      const comparison = await withErrorLimits(file as Partial<CompressedFile>, read, (limits) =>
        compareSamples(file, original, { open, read }, limits),
      );
      const { lossy = false, maxError: errorBound } = file.decoder ?? {};
      const facts = { ...head, lossy, exact: false, ...comparisonFacts(comparison), errorBound };
      return judge(
        facts,
        comparison.family === contents?.family ? differentBytes : undefined,
        comparison.overLimit,
      );
    });
  });
}
