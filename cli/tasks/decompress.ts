import type { ImageShape } from '../../src/core/image.js';
import {
  isWholeFile,
  isWholeImage,
  type Window,
  type WindowOptions,
  windowOf,
  windowShape,
} from '../../src/core/window.js';
import type { Excerpt } from '../../src/files/contract.js';
import { createImageFile, outputPaths } from '../../src/files/create.js';
import {
  extensionOf,
  type FileType,
  fileTypeOfPath,
  outputTypeFor,
  pathForType,
  restoredPath,
  restoredType,
} from '../../src/files/file-types.js';
import {
  type CompressedFile,
  type CompressedOptions,
  openCompressed,
} from '../../src/jobs/open-compressed.js';
import { type Scene, selectScenes } from '../../src/jobs/scene.js';
import { type Report, skipped, type Task, type TaskContext } from '../batch/task.js';

import { formatCount } from '../terminal.js';
import { type Output, writeOutputs } from './output.js';
import { type LostArea, type Salvage, salvageReport } from './salvage-report.js';
import {
  closing,
  describeImages,
  imageFacts,
  isCompressed,
  measure,
  skippingStrangers,
  withSource,
} from './sources.js';

export interface DecompressSettings {
  /** The output, or else the stem that the output is named after. */
  output?: string;
  stem: string;
  type?: FileType;
  force?: boolean;
  window: WindowOptions;
  read: Pick<CompressedOptions, 'ccsds122' | 'maxSamples' | 'salvage'>;
}

function chooseOutput(
  { output, stem, type, window }: DecompressSettings,
  metadata: Uint8Array | undefined,
  shape: ImageShape,
): { path: string; type: FileType } {
  if (output === '-') return { path: output, type: type ?? restoredType(metadata, shape).type };
  if (output !== undefined) return { path: output, type: type ?? outputTypeFor(output, metadata, shape) };
  const restored = type ? { path: pathForType(stem, type), type } : restoredPath(stem, metadata, shape);
  if (isWholeFile(window)) return restored;
  // A part must not pass for the whole image.
  const end = restored.path.length - extensionOf(restored.path).length;
  return { ...restored, path: `${restored.path.slice(0, end)}-part${restored.path.slice(end)}` };
}

function excerptOf({ shape }: Scene, { x, y, width, height, reduce, bands }: Window): Excerpt {
  const [left, top] = [x * reduce, y * reduce];
  const region = {
    x: left,
    y: top,
    width: Math.min(width * reduce, shape.width - left),
    height: Math.min(height * reduce, shape.height - top),
  };
  return {
    original: shape,
    region,
    reduce,
    bands: bands ? [...bands] : Array.from({ length: shape.bands }, (_, band) => band),
  };
}

async function writeScenes(
  file: CompressedFile,
  first: Scene,
  rest: AsyncIterator<Scene>,
  [sink, headerSink]: Output[],
  type: FileType,
  wanted: WindowOptions,
  context: TaskContext,
): Promise<{ images: ImageShape[]; size: number } & Salvage> {
  const images: ImageShape[] = [];
  const written: Salvage['written'] = [];
  const lost: LostArea[] = [];
  const writer = await createImageFile(type, sink, context);
  try {
    for (let scene: Scene | undefined = first; scene; scene = (await rest.next()).value) {
      // A single band after a multi-band image, such as its mask, serves whichever bands are taken.
      const isMask = scene.shape.bands === 1 && first.shape.bands > 1;
      const window = windowOf(scene.shape, isMask ? { ...wanted, bands: undefined } : wanted);
      const shape = windowShape(scene.shape, window);
      // This checks the size limit, so it comes before the writer allocates anything.
      const strips = scene.strips(window);
      const image = await writer.beginImage(
        shape,
        scene.metadata,
        isWholeImage(wanted) ? undefined : excerptOf(scene, window),
      );
      images.push(shape);
      written.push({ number: scene.number, hasMetadata: scene.metadata !== undefined });
      let done = 0;
      for await (const strip of strips) {
        await image.writeRows(strip.rows, strip.samples);
        for (const area of strip.lost) lost.push({ ...area, image: scene.number });
        done += strip.rows;
        await context.progress(done / shape.height);
      }
    }
    const wroteLast = wanted.image === undefined || !(await file.nextScene());
    const trailer = await file.finish();
    if (trailer && !wroteLast)
      context.notify(
        'What follows the last image in the source, such as FITS tables, is left out with that image.',
      );
    const header = await writer.finish(wroteLast ? trailer : undefined);
    if (header && headerSink) await headerSink.write(0, header);
    else if (header)
      context.notify(
        'The ENVI header is left out, since only the data can go to a stream. Write to a file to get both.',
      );
    return { images, written, lost, wantedAll: wanted.image === undefined, size: sink.size };
  } finally {
    await writer.close();
  }
}

async function restore(
  file: CompressedFile,
  { input, settings }: Task<DecompressSettings>,
  context: TaskContext,
  inputBytes: () => number,
): Promise<Report> {
  const scenes = selectScenes(file, settings.window.image);
  const first = (await scenes.next()).value as Scene;
  const { path, type } = chooseOutput(
    settings,
    first.metadata,
    windowShape(first.shape, windowOf(first.shape, settings.window)),
  );
  const { data: output, header } =
    path === '-' ? { data: path, header: undefined } : outputPaths(path, type, first.metadata);
  const written = await writeOutputs(
    header ? [output, header] : [output],
    input,
    settings.force,
    context,
    (outputs) => writeScenes(file, first, scenes, outputs, type, settings.window, context),
  );
  if (!written) return skipped(`${output} exists`, { output });
  const { images, size } = written;
  if (!settings.type && extensionOf(output) && !fileTypeOfPath(output) && settings.output !== undefined) {
    context.notify(
      `The extension of ${output} names no type, so it is written as ${type}. Choose another with --type.`,
    );
  }
  if (file.lossy) context.notify('The stream is LOSSY, so the output is not the original.');
  const report = {
    lines: [
      `${describeImages(images)} -> ${output}${header ? ` and ${header}` : ''}, ${formatCount(size)} bytes${file.lossy ? ', LOSSY' : ''}`,
    ],
    facts: {
      output,
      header,
      format: file.format,
      type,
      lossy: file.lossy,
      ...imageFacts(images),
      inputBytes: inputBytes(),
      outputBytes: size,
    },
    bytes: { read: inputBytes(), written: size },
  };
  return settings.read.salvage ? salvageReport(report, file, written) : report;
}

export function run(task: Task<DecompressSettings>, context: TaskContext): Promise<Report> {
  const { input, settings } = task;
  return skippingStrangers(input, () =>
    withSource(input, async (source) => {
      const inputBytes = measure(source);
      if (input.found && !(await isCompressed(input, source, false))) return skipped('not a compressed file');
      const partial = !isWholeFile(settings.window);
      const opening = openCompressed(source, {
        ...settings.read,
        ...context,
        partial,
        checkFirst: settings.output === '-',
        reduce: settings.window.reduce,
      });
      return closing(opening, (file) => restore(file, task, context, inputBytes));
    }),
  );
}
