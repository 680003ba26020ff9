import { RiceletError } from '../../src/core/errors.js';
import { describePosition } from '../../src/core/image.js';
import type { ByteSource } from '../../src/core/io/byte-source.js';
import { rawLayoutOf } from '../../src/files/raw-layout.js';
import { type Comparison, compareFiles } from '../../src/jobs/compare.js';
import { openCompressed } from '../../src/jobs/open-compressed.js';
import { type Scene, type SceneFile, scenesOf } from '../../src/jobs/scene.js';
import type { Report, TaskContext } from '../batch/task.js';
import type { Input } from '../inputs.js';
import { displayName } from '../messages.js';
import { formatCount } from '../terminal.js';
import { closing, describeImages, imageFacts, isCompressed, openImageInput, withSource } from './sources.js';
import type { VerifySettings } from './verify.js';

export function describeDifference({ firstDifference: first, differingSamples, images }: Comparison): string {
  if (!first) return 'The samples are equal, but the metadata is not.';
  const place = describePosition(first.x, first.y, first.band, images[first.image].bands);
  const count =
    differingSamples === 1 ? '1 sample differs' : `${formatCount(differingSamples)} samples differ`;
  return `${count}; the first, at ${place}${images.length > 1 ? ` in image ${first.image + 1}` : ''}, is ${first.actual} where the original has ${first.expected}.`;
}

function comparisonFacts({
  differingSamples,
  firstDifference: first,
  maxError,
  psnr,
}: Comparison): Report['facts'] {
  const firstDifference = first && { ...first, image: first.image + 1, band: first.band + 1 };
  return { identical: !first, differingSamples, firstDifference, maxError, psnr };
}

export async function openScenes(
  input: Input,
  source: ByteSource,
  { open, read }: VerifySettings,
  context: TaskContext,
): Promise<SceneFile & { lossy?: boolean }> {
  if (await isCompressed(input, source, false)) return openCompressed(source, { ...read, ...context });
  return scenesOf(await openImageInput(input, source, open), open);
}

export async function compareWithOriginal(
  file: SceneFile & { lossy?: boolean },
  settings: VerifySettings,
  context: TaskContext,
): Promise<Report> {
  const { open, against = '' } = settings;
  const original = { path: against, relative: against, found: false };
  const peeked: Scene[] = [];
  const rewound = {
    ...file,
    nextScene: async (mostBands?: number) => peeked.pop() ?? file.nextScene(mostBands),
  };

  async function openOriginal(source: ByteSource): Promise<SceneFile> {
    if (await isCompressed(original, source, true))
      return openCompressed(source, { ...settings.read, ...context });
    try {
      return scenesOf(await openImageInput(original, source, open), open);
    } catch (error) {
      if (!(error instanceof RiceletError) || error.code !== 'UNKNOWN_FORMAT') throw error;
      // A raw original has the shape of what it is compared with.
      const first = (await file.nextScene()) as Scene;
      peeked.push(first);
      const raw = await rawLayoutOf(first.shape, first.metadata);
      return scenesOf(await openImageInput(original, source, { ...open, bitDepth: undefined, raw }), open);
    }
  }

  const comparison = await withSource(original, (source) => {
    const opening = openOriginal(source).catch((error) => {
      throw error instanceof RiceletError
        ? new RiceletError(error.code, `In the original, ${displayName(against)}: ${error.message}`)
        : error;
    });
    return closing(opening, (expected) => compareFiles(rewound, expected, context.progress));
  });
  const { images, firstDifference, psnr, maxError } = comparison;
  const facts = {
    check: 'against',
    against,
    lossy: file.lossy ?? false,
    ...imageFacts(images),
    ...comparisonFacts(comparison),
  };
  if (!firstDifference)
    return { lines: [`OK, ${describeImages(images)}, every sample equals ${displayName(against)}`], facts };
  const quality = `PSNR ${psnr.toFixed(2)} dB, largest error ${maxError}`;
  if (file.lossy)
    return {
      lines: [
        `LOSSY, ${describeImages(images)}, ${quality} against ${displayName(against)}`,
        `  ${describeDifference(comparison)}`,
      ],
      facts,
    };
  return {
    lines: [],
    facts,
    failure: {
      code: 'MISMATCH',
      message: `It is not ${displayName(against)} (${quality}). ${describeDifference(comparison)} Check that the two belong together.`,
    },
  };
}
