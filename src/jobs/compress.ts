import { RiceletError } from '../core/errors.js';
import { describeShape, type ImageShape, shapeOf } from '../core/image.js';
import { readUpTo } from '../core/io/byte-source.js';
import { listed, option } from '../core/wording.js';
import { fileTypeOfPath } from '../files/file-types.js';
import type { OpenOptions } from '../files/open.js';
import { SNIFF_BYTES } from '../formats/format.js';
import { FORMATS, type FormatName, type FormatOptions, formatNamed } from '../formats/table.js';
import { type OutputSettings, writeOutputs } from './destinations.js';
import { encodeFile } from './encode.js';
import { type ImageFacts, imageFacts, type RateFacts, rateFacts, type TransferFacts } from './facts.js';
import {
  closing,
  type Input,
  type JobContext,
  type Report,
  type Skipped,
  skipped,
  type WritingContext,
} from './job.js';
import type { Output } from './output.js';
import { passOf } from './pace.js';
import { openImage, skippingStrangers } from './recognise.js';
import { Source } from './source.js';
import { warmUpThreads } from './threads/plan.js';

export interface CompressSettings extends OutputSettings {
  output: string;
  open: OpenOptions;
  /** As `resolveOptions` gave them. */
  options: FormatOptions;
  /** What is known of the input if it turns out to be bare samples. */
  shapeIfRaw?: Partial<ImageShape>;
  /** Refuse an input that would not come back byte for byte. */
  exact?: boolean;
}

export interface CompressFacts extends TransferFacts, ImageFacts, RateFacts {
  format: FormatName;
  select?: string;
  lossy: boolean;
  /** Whether the input will come back byte for byte, and if not, what will differ. */
  exact: boolean;
  differences: string[];
  /** The output is larger than the input. */
  grew: boolean;
}

function refuseDifferences(differences: string[]): void {
  if (differences.length === 0) return;
  throw new RiceletError(
    'NOT_EXACT',
    `It would not come back byte for byte, since this would differ: ${listed(differences)}. Keep the file as it is, or leave out ${option('exact')}.`,
  );
}

async function compressInto(
  output: Output,
  source: Source,
  settings: CompressSettings,
  context: JobContext,
): Promise<CompressFacts> {
  const { open, options, shapeIfRaw = {} } = settings;
  const format = formatNamed(options.format);
  if (format.strips) await warmUpThreads((source.size ?? 0) * format.cost(options).encode, context);
  const head = await readUpTo(source, 0, SNIFF_BYTES);
  const already = FORMATS.find(({ isContainer, sniff }) => isContainer && sniff?.(head));
  if (already && !open.raw && source.input.header === undefined) {
    throw new RiceletError(
      'UNKNOWN_FORMAT',
      `This is ${already.noun} already. Decompress it first to compress it another way.`,
    );
  }
  const opening = openImage(source, {
    ...open,
    carriesFloats: !format.isContainer,
    notify: context.notify,
  }).catch((error) => {
    const { width, height, bitDepth } = shapeIfRaw;
    if (error?.code !== 'UNKNOWN_FORMAT' || !width || !height || !bitDepth) throw error;
    const raw = { ...shapeIfRaw, width, height, bitDepth };
    context.notify(
      `It is read as raw samples of ${describeShape(shapeOf(raw))}, little-endian and band after band.`,
    );
    return openImage(source, { maxSamples: open.maxSamples, raw, notify: context.notify });
  });
  return closing(opening, async (file) => {
    const checkDifferences = settings.exact ? refuseDifferences : undefined;
    const encoding = { format, options, maxSamples: open.maxSamples, checkDifferences };
    const { images, lossy, differences } = await encodeFile(file, source, output, encoding, context);
    const headerBytes = file.headerBytes?.length;
    return {
      output: settings.output,
      format: format.name,
      select: 'select' in options ? options.select : undefined,
      lossy,
      exact: differences.length === 0,
      differences,
      ...imageFacts(images),
      inputBytes: source.length,
      headerBytes,
      outputBytes: output.size,
      grew: output.size > source.length + (headerBytes ?? 0),
      ...rateFacts(images, output.size),
    };
  });
}

function tellOf(
  { output, format, lossy, grew, inputBytes, outputBytes }: CompressFacts,
  { notify }: JobContext,
): void {
  const named = output === '-' ? undefined : fileTypeOfPath(output);
  const { noun, extension } = formatNamed(format);
  if (named) {
    notify(
      `${output} is ${noun}, not a ${named.toUpperCase()} file as its name says. Other programs cannot open it; name it *${extension}.`,
    );
  }
  if (lossy) notify('The output is LOSSY: the options given leave out part of the image.');
  if (grew)
    notify(
      `The output is larger than the input: it grew to ${(outputBytes / inputBytes).toFixed(2)} times the size.`,
    );
}

export function compressJob(
  input: Input,
  settings: CompressSettings,
  context: WritingContext,
): Promise<Report<CompressFacts | Skipped>> {
  const { output, removeSource } = settings;
  return skippingStrangers(input, async () => {
    const writing = passOf(context, 0, removeSource ? 2 : 1);
    const digests = formatNamed(settings.options.format).isContainer;
    const facts = await writeOutputs([output], input, { ...settings, isCopy: true }, writing, ([sink]) =>
      closing(new Source(input, writing, { digests }), (source) =>
        compressInto(sink, source, settings, writing),
      ),
    );
    if (!facts) return skipped(`${output} exists`, output);
    tellOf(facts, context);
    if (!removeSource) return { facts };
    const { removeOriginal } = await import('./remove.js');
    return {
      facts: { ...facts, removed: await removeOriginal(input, facts, settings.open, passOf(context, 1, 2)) },
    };
  });
}
