import type { Format } from '../../src/compress-options.js';
import type { ReadOptions } from '../../src/decompress.js';
import { RiceletError } from '../../src/errors.js';
import type { OpenOptions } from '../../src/files/open.js';
import { rawLayoutOf } from '../../src/files/raw-layout.js';
import { describePosition, type ImageShape } from '../../src/image.js';
import type { ByteSource } from '../../src/io/byte-source.js';
import { PipeSource } from '../../src/io/pipe-source.js';
import { SELECTION_RULES, type SelectionRule } from '../../src/rice/selection.js';
import { type Comparison, compareFiles } from '../../src/scenes/compare.js';
import { compressFile } from '../../src/scenes/compress-file.js';
import { openCompressed } from '../../src/scenes/open-compressed.js';
import { type Scene, type SceneFile, scenesOf, selectScenes } from '../../src/scenes/scene.js';
import { windowOf } from '../../src/window.js';
import type { Report, Task, TaskContext } from '../batch/task.js';
import type { Input } from '../inputs.js';
import { displayName, type Failure } from '../messages.js';
import { alignColumns, formatCount } from '../terminal.js';
import {
  closing,
  describeImages,
  describeRate,
  imageFacts,
  isCompressed,
  openImageInput,
  sizeFacts,
  skippingStrangers,
  withSource,
} from './sources.js';

export interface VerifySettings {
  against?: string;
  /** For the round trip of an image. */
  format: Format;
  open: OpenOptions;
  read: ReadOptions;
}

function describeDifference({ firstDifference: first, differingSamples, images }: Comparison): string {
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

async function roundTrip(
  select: SelectionRule,
  source: ByteSource,
  { input, settings }: Task<VerifySettings>,
  context: TaskContext,
): Promise<Comparison & { bytes: number }> {
  const { open, format } = settings;
  const openInput = (): ReturnType<typeof openImageInput> =>
    openImageInput(input, source, { ...open, notify: context.notify });
  const options = format === 'rlt' ? { format, select } : { format, select: select as 'simple' };
  let bytes = 0;
  return closing(openInput(), (file) => {
    async function* pieces(): AsyncGenerator<Uint8Array> {
      for await (const piece of compressFile(file, options, {
        ...context,
        notify: () => {},
        maxSamples: open.maxSamples,
      }).pieces) {
        bytes += piece.length;
        yield piece.slice();
      }
    }
    return closing(
      openCompressed(new PipeSource(pieces()), { ...context, maxSamples: open.maxSamples }),
      (restored) =>
        closing(openInput(), async (original) => ({
          ...(await compareFiles(restored, scenesOf(original, open), context.progress)),
          bytes,
        })),
    );
  });
}

async function roundTrips(
  source: ByteSource,
  task: Task<VerifySettings>,
  context: TaskContext,
): Promise<Report> {
  const { format } = task.settings;
  await source.makeSeekable();
  const selects = SELECTION_RULES.filter((select) => format === 'rlt' || select !== 'geometric');
  const rules = [];
  let images: ImageShape[] = [];
  let failure: Failure | undefined;
  for (const [index, select] of selects.entries()) {
    const result = await roundTrip(select, source, task, {
      ...context,
      progress: (share) => context.progress((index + share) / selects.length),
    });
    const exact = result.differingSamples === 0 && (result.sameMetadata || format !== 'rlt');
    if (!exact)
      failure ??= {
        code: 'MISMATCH',
        message: `The round trip under ${select} failed. ${describeDifference(result)} Keep the original, and please report this.`,
      };
    images = result.images;
    rules.push({ select, exact, bytes: result.bytes, ...sizeFacts(images, result.bytes) });
  }
  const table = alignColumns(
    rules.map((rule) => [
      `  ${rule.select}`,
      rule.exact ? 'exact' : 'DIFFERS',
      `${formatCount(rule.bytes)} bytes`,
      describeRate(rule),
    ]),
    2,
  );
  const lines = [
    `${failure ? 'FAILED' : 'OK'}, ${describeImages(images)}, round trips through ${format}:`,
    ...table,
  ];
  return { lines, facts: { check: 'round-trip', format, ...imageFacts(images), rules }, failure };
}

async function checkIntegrity(
  source: ByteSource,
  { read }: VerifySettings,
  context: TaskContext,
): Promise<Report> {
  return closing(openCompressed(source, { ...read, ...context }), async (file) => {
    const images: ImageShape[] = [];
    for await (const scene of selectScenes(file)) {
      images.push(scene.shape);
      let done = 0;
      for await (const { rows } of scene.strips(windowOf(scene.shape))) {
        done += rows;
        await context.progress(done / scene.shape.height);
      }
    }
    await file.finish();
    const { format, lossy } = file;
    const finding =
      format === 'rlt'
        ? 'every checksum holds'
        : `${lossy ? 'LOSSY, ' : ''}it decodes to its end (CCSDS 122 has no checksum: --against proves the samples)`;
    return {
      lines: [`OK, ${describeImages(images)}, ${finding}`],
      facts: { check: 'integrity', format, lossy, ...imageFacts(images) },
    };
  });
}

async function openScenes(
  input: Input,
  source: ByteSource,
  { open, read }: VerifySettings,
  context: TaskContext,
): Promise<SceneFile & { lossy?: boolean }> {
  if (await isCompressed(input, source, false)) return openCompressed(source, { ...read, ...context });
  return scenesOf(await openImageInput(input, source, open), open);
}

async function compareWithOriginal(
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

export function run(task: Task<VerifySettings>, context: TaskContext): Promise<Report> {
  const { input, settings } = task;
  return skippingStrangers(input, () =>
    withSource(input, async (source) => {
      if (settings.against !== undefined) {
        return closing(openScenes(input, source, settings, context), (file) =>
          compareWithOriginal(file, settings, context),
        );
      }
      const compressed = await isCompressed(input, source, settings.open.raw !== undefined);
      return compressed ? checkIntegrity(source, settings, context) : roundTrips(source, task, context);
    }),
  );
}
