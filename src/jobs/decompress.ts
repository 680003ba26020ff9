import type { ImageShape } from '../core/image.js';
import type { Notify } from '../core/notices.js';
import { isWholeFile, reductionOf, windowOf, windowShape } from '../core/window.js';
import { option } from '../core/wording.js';
import { outputPaths } from '../files/create.js';
import {
  extensionOf,
  type FileType,
  fileTypeOfPath,
  outputTypeFor,
  pathForType,
  restoredPath,
  restoredType,
} from '../files/file-types.js';
import type { ReadOptions } from '../formats/decoding.js';
import type { FormatName } from '../formats/table.js';
import { isStream } from './claims.js';
import { type OutputSettings, writeOutputs } from './destinations.js';
import { type ImageFacts, imageFacts, type TransferFacts } from './facts.js';
import { closing, type Input, type Report, type Skipped, skipped, type WritingContext } from './job.js';
import { withoutUnfitFloats } from './mixed-fits.js';
import { passOf } from './pace.js';
import { isCompressed, skippingStrangers } from './recognise.js';
import { type Restoration, restore } from './restore.js';
import { type SalvageFacts, salvageReport } from './salvage-report.js';
import { type CompressedFile, openCompressed, seekScene } from './scene.js';
import { Source } from './source.js';
import { warmUpThreads } from './threads/plan.js';

export interface DecompressSettings
  extends OutputSettings,
    Pick<Restoration, 'window' | 'create' | 'salvage'> {
  /** The output, or else the stem that the output is named after. */
  output?: string;
  stem: string;
  type?: FileType;
  read: ReadOptions;
}

export interface DecompressFacts extends TransferFacts, ImageFacts, SalvageFacts {
  /** The header or label that was written beside the output. */
  header?: string;
  format: FormatName;
  type: FileType;
  lossy: boolean;
  /** The output has the digest of the source file. */
  exact: boolean;
}

function chooseOutput(
  { output, stem, type, window }: DecompressSettings,
  metadata: Uint8Array | undefined,
  shape: ImageShape,
  anew: boolean,
): { path: string; type: FileType } {
  if (output === '-') return { path: output, type: type ?? restoredType(metadata, shape, anew).type };
  if (output !== undefined)
    return { path: output, type: type ?? outputTypeFor(output, metadata, shape, anew) };
  const restored = type ? { path: pathForType(stem, type), type } : restoredPath(stem, metadata, shape, anew);
  if (isWholeFile(window)) return restored;
  // A part must not pass for the whole image.
  const end = restored.path.length - extensionOf(restored.path).length;
  return { ...restored, path: `${restored.path.slice(0, end)}-part${restored.path.slice(end)}` };
}

async function decompressOpened(
  file: CompressedFile,
  settings: DecompressSettings,
  context: WritingContext,
): Promise<Report<DecompressFacts | Skipped> & { isSource?: boolean }> {
  const { source, decoder } = file;
  const first = await seekScene(file, settings.window.image);
  const anew = !isWholeFile(settings.window) || decoder.damage !== undefined || !decoder.holdsFile;
  const shape = windowShape(first.shape, windowOf(first.shape, settings.window));
  const { path, type } = chooseOutput(settings, first.metadata, shape, anew);
  const { data: output, header } = isStream(path)
    ? { data: path, header: undefined }
    : await outputPaths(path, type, first.metadata, context.notify);
  const paths = header ? [output, header] : [output];
  // What the library compressed may have metadata that the writer then says it cannot use.
  let leftOut = false;
  const notify: Notify = (notice) => {
    leftOut ||= !decoder.holdsFile;
    context.notify(notice);
  };
  const restored = await writeOutputs(
    paths,
    source.input,
    { ...settings, isCopy: true },
    context,
    async (outputs) => {
      const result = await restore(
        withoutUnfitFloats(file, first, { type, window: settings.window }, notify),
        first,
        outputs[0],
        { ...settings, type, maxSamples: settings.read.maxSamples },
        { ...context, notify },
      );
      if (result.header) await outputs[1]?.write(0, result.header);
      return { ...result, size: outputs[0].size };
    },
  );
  if (!restored) return skipped(`${output} exists`, output);

  if (restored.header && !header)
    context.notify(
      'The header file is left out, since only the data can go to a stream. Write to a file to get both.',
    );
  if (
    !settings.type &&
    extensionOf(output) &&
    !fileTypeOfPath(output) &&
    settings.output !== undefined &&
    !restored.exact
  ) {
    context.notify(
      `The extension of ${output} names no type, so it is written as ${type}. Choose another with ${option('type')}.`,
    );
  }
  if (decoder.lossy) context.notify('The stream is LOSSY, so the output is not the original.');
  const facts: DecompressFacts = {
    output,
    header,
    format: file.format.name,
    type,
    lossy: decoder.lossy,
    exact: restored.exact,
    ...imageFacts(restored.images),
    inputBytes: source.length,
    outputBytes: restored.size,
    headerBytes: header === undefined ? undefined : restored.header?.length,
  };
  const report = settings.salvage
    ? salvageReport(facts, file, restored, settings.window.image === undefined)
    : { facts };
  return { ...report, isSource: restored.isSource && !leftOut };
}

export function decompressJob(
  input: Input,
  settings: DecompressSettings,
  whole: WritingContext,
): Promise<Report<DecompressFacts | Skipped>> {
  const { window, salvage, removeSource } = settings;
  const context = passOf(whole, 0, removeSource ? 2 : 1);
  return skippingStrangers(input, async () => {
    const { isSource = false, ...report } = await closing(new Source(input, context), async (source) => {
      if (input.found && !(await isCompressed(source)))
        return { ...skipped('not a compressed file'), isSource: false };
      const opening = openCompressed(
        source,
        { ...settings.read, notify: context.notify },
        {
          salvage,
          wants: isWholeFile(window) ? 'all' : 'part',
          checkFirst: settings.output !== undefined && isStream(settings.output),
          reduce: reductionOf(window),
        },
      );
      return closing(opening, async (file) => {
        if (file.format.strips && isWholeFile(window))
          await warmUpThreads((source.size ?? 0) * file.format.cost().decode, context);
        return decompressOpened(file, settings, context);
      });
    });
    const { facts } = report;
    if (!removeSource || 'skipped' in facts) return report;
    const { removeCompressed } = await import('./remove.js');
    const outcome = {
      ...facts,
      isSource,
      isPart: !isWholeFile(window),
      isDamaged: report.failure !== undefined,
    };
    const removed = await removeCompressed(input, outcome, settings.read, passOf(whole, 1, 2));
    return { ...report, facts: { ...facts, removed } };
  });
}
