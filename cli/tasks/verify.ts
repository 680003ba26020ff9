import type { Format } from '../../src/compress-options.js';
import type { ReadOptions } from '../../src/decompress.js';
import { RiceletError } from '../../src/errors.js';
import { INTERLEAVES } from '../../src/files/file-types.js';
import { originOf } from '../../src/files/metadata.js';
import type { OpenOptions, RawLayout } from '../../src/files/open.js';
import { bytesPerSample, describePosition, type ImageShape, sampleCount } from '../../src/image.js';
import type { ByteSource } from '../../src/io/byte-source.js';
import { PipeSource } from '../../src/io/pipe-source.js';
import { SELECTION_RULES, type SelectionRule } from '../../src/rice/selection.js';
import { type Comparison, compareFiles } from '../../src/scenes/compare.js';
import { compressFile } from '../../src/scenes/compress-file.js';
import { openCompressed } from '../../src/scenes/open-compressed.js';
import { type Scene, type SceneFile, scenesOf, selectScenes } from '../../src/scenes/scene.js';
import { windowOf } from '../../src/window.js';
import type { Report, Task, TaskContext } from '../batch/task.js';
import { COMPRESSED_EXTENSION } from '../inputs.js';
import type { Failure } from '../messages.js';
import { alignColumns, formatCount } from '../terminal.js';
import {
  closing,
  compressedFormatOf,
  describeImages,
  describeRate,
  imageFacts,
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

/** A raw original has the shape of what it is compared with, and the layout that was stored with that. */
function rawLayoutOf({ shape, metadata }: Scene, size: number | undefined): RawLayout {
  const origin = originOf(metadata);
  if (origin?.family !== 'raw') return shape;
  const offset = Math.max(0, (size ?? 0) - sampleCount(shape) * bytesPerSample(shape.bitDepth));
  return {
    ...shape,
    offset,
    bigEndian: (origin.variant & 4) !== 0,
    interleave: INTERLEAVES[origin.variant & 3],
  };
}

async function compareWithOriginal(
  file: SceneFile & { lossy?: boolean },
  { open, against }: VerifySettings,
  context: TaskContext,
): Promise<Report> {
  const original = { path: against as string };
  const first = (await file.nextScene()) as Scene;
  const unread = [first];
  const rewound = { ...file, nextScene: async () => unread.pop() ?? file.nextScene() };
  const comparison = await withSource(original, (source) => {
    const opened = openImageInput(original, source, open).catch((error) => {
      if (!(error instanceof RiceletError) || error.code !== 'UNKNOWN_FORMAT') throw error;
      return openImageInput(original, source, {
        ...open,
        bitDepth: undefined,
        raw: rawLayoutOf(first, source.size),
      });
    });
    const named = opened.catch((error) => {
      throw error instanceof RiceletError
        ? new RiceletError(error.code, `In the original, ${against}: ${error.message}`)
        : error;
    });
    return closing(named, (expected) => compareFiles(rewound, scenesOf(expected, open), context.progress));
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
    return { lines: [`OK, ${describeImages(images)}, every sample equals ${against}`], facts };
  const quality = `PSNR ${psnr.toFixed(2)} dB, largest error ${maxError}`;
  if (file.lossy)
    return {
      lines: [
        `LOSSY, ${describeImages(images)}, ${quality} against ${against}`,
        `  ${describeDifference(comparison)}`,
      ],
      facts,
    };
  return {
    lines: [],
    facts,
    failure: {
      code: 'MISMATCH',
      message: `It is not ${against} (${quality}). ${describeDifference(comparison)} Check that the two belong together.`,
    },
  };
}

export function run(task: Task<VerifySettings>, context: TaskContext): Promise<Report> {
  const { input, settings } = task;
  const { open, read, against } = settings;
  return skippingStrangers(input, () =>
    withSource(input, async (source) => {
      const isRaw = open.raw !== undefined && against === undefined;
      const isCompressed =
        (await compressedFormatOf(input, source, isRaw)) !== undefined ||
        COMPRESSED_EXTENSION.test(input.path);
      if (against === undefined)
        return isCompressed ? checkIntegrity(source, settings, context) : roundTrips(source, task, context);
      const file = isCompressed
        ? openCompressed(source, { ...read, ...context })
        : openImageInput(input, source, open).then((image) => scenesOf(image, open));
      return closing<SceneFile, Report>(file, (scenes) => compareWithOriginal(scenes, settings, context));
    }),
  );
}
