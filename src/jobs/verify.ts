import type { ImageShape } from '../core/image.js';
import { windowOf } from '../core/window.js';
import { fileTypeOfPath, restoredType } from '../files/file-types.js';
import { familyOfContent } from '../files/identify.js';
import { locateInput, type OpenOptions } from '../files/open.js';
import type { ReadOptions } from '../formats/decoding.js';
import { type Assumptions, type FormatName, type FormatOptions, formatNamed } from '../formats/table.js';
import { type ImageFacts, imageFacts } from './facts.js';
import { closing, type Input, type JobContext, type Report, type Skipped } from './job.js';
import { nowhere } from './output.js';
import { isCompressed, skippingStrangers } from './recognise.js';
import { restore } from './restore.js';
import { type CodedScene, type CompressedFile, openCompressed, seekScene } from './scene.js';
import { Source } from './source.js';
import { type ComparisonFacts, compareWithOriginal } from './verify-against.js';
import { type RoundTripFacts, roundTrips } from './verify-round-trip.js';

export interface VerifySettings {
  against?: string;
  /** For the round trip of an image. */
  options: FormatOptions;
  open: OpenOptions;
  read: ReadOptions;
}

export interface IntegrityFacts extends ImageFacts {
  check: 'integrity';
  format: FormatName;
  lossy: boolean;
  /** The bytes that it restores have the digest of the source file. */
  exact: boolean;
}

export type VerifyFacts = IntegrityFacts | ComparisonFacts | RoundTripFacts;

async function decodeAll(
  file: CompressedFile,
  first: CodedScene,
): Promise<{ images: ImageShape[]; exact: boolean }> {
  const images: ImageShape[] = [];
  for (let scene: CodedScene | undefined = first; scene; scene = await file.nextScene()) {
    if (!scene.auxiliary) images.push(scene.shape);
    for await (const _ of scene.strips(windowOf(scene.shape)));
  }
  await file.finish();
  return { images, exact: false };
}

async function checkIntegrity(
  source: Source,
  read: ReadOptions,
  context: JobContext,
): Promise<Report<IntegrityFacts>> {
  const hasDigest = async (): Promise<boolean> =>
    closing(
      openCompressed(source, read, { wants: 'description' }),
      async (file) => (await file.finish()) !== undefined,
    );
  return closing(
    openCompressed(source, { ...read, notify: context.notify }, { wants: 'all' }),
    async (file) => {
      const first = await seekScene(file, undefined);
      // A pipe tells only at its end whether there is a digest to hold the restored bytes to.
      const restores = file.decoder.holdsFile && (source.size === undefined || (await hasDigest()));
      const quiet = { ...context, notify: () => {} };
      const { images, exact } = restores
        ? await closing(nowhere(quiet), (output) => {
            const { type } = restoredType(first.metadata, first.shape);
            return restore(file, first, output, { type, window: {}, maxSamples: read.maxSamples }, quiet);
          })
        : await decodeAll(file, first);
      return {
        facts: {
          check: 'integrity',
          format: file.format.name,
          lossy: file.decoder.lossy,
          exact,
          ...imageFacts(images),
        },
      };
    },
  );
}

/** A format without a header has to be named for its streams too, so here it is the input's unless that is an image. */
async function isOfNamedFormat(source: Source, { format }: FormatOptions): Promise<boolean> {
  const { path, header } = source.input;
  return !formatNamed(format).sniff && !header && !fileTypeOfPath(path) && !(await familyOfContent(source));
}

export function verifyJob(
  input: Input,
  settings: VerifySettings,
  context: JobContext,
): Promise<Report<VerifyFacts | Skipped>> {
  const { against, options, open } = settings;
  return skippingStrangers<VerifyFacts>(input, () =>
    closing(new Source(input, context), async (source) => {
      const format = (await isOfNamedFormat(source, options)) ? options.format : undefined;
      const read = { ...settings.read, format };
      if (against !== undefined) {
        const { data, header } =
          against === '-' || open.raw ? { data: against, header: undefined } : await locateInput(against);
        const { facts, failure } = await compareWithOriginal(
          source,
          { path: data, header },
          { open, read },
          context,
        );
        return { facts: { ...facts, against }, failure };
      }
      const compressed = format !== undefined || (await isCompressed(source, open.raw !== undefined));
      if (compressed) return checkIntegrity(source, read, context);
      // What a format without a header is to be read with, it is also written with.
      const { name, sniff } = formatNamed(options.format);
      const parameters = sniff ? undefined : (read as Assumptions)[name];
      return roundTrips(source, { ...parameters, ...options } as FormatOptions, open, context);
    }),
  );
}
