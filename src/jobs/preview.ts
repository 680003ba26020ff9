import { defaultBands } from '../api/rgba.js';
import { type WindowOptions, windowOf } from '../core/window.js';
import { createImageFile } from '../files/create.js';
import { reductionFor } from '../files/describe.js';
import type { OpenOptions } from '../files/open.js';
import type { ReadOptions } from '../formats/decoding.js';
import { writeOutputs } from './destinations.js';
import { closing, type Input, type Report, type Skipped, skipped, type WritingContext } from './job.js';
import type { Output } from './output.js';
import { pictureOf } from './picture.js';
import { isCompressed, openImage, skippingStrangers } from './recognise.js';
import { openCompressed, type SceneFile, scenesOf, seekScene } from './scene.js';
import { Source } from './source.js';

export interface PreviewSettings {
  output: string;
  overwrite?: boolean;
  /** The longest side, where the window gives no reduction. */
  size: number;
  window: WindowOptions;
  open: OpenOptions;
  read: ReadOptions;
}

export interface PreviewFacts {
  output: string;
  width: number;
  height: number;
  /** Counted from 1. */
  bands: number[];
  reduce: number;
}

async function drawInto(
  sink: Output,
  file: SceneFile,
  mostReduction: number,
  settings: PreviewSettings,
): Promise<Report<PreviewFacts>> {
  const { output, size, window: wanted } = settings;
  const scene = await seekScene(file, wanted.image ?? 0);
  const { width, height } = windowOf(scene.shape, { region: wanted.region });
  const scale = wanted.reduce ?? 2 ** Math.max(0, Math.ceil(Math.log2(Math.max(width, height) / size)));
  const reduce = Math.min(scale, mostReduction) as WindowOptions['reduce'];
  const bands = wanted.bands ?? defaultBands(scene.shape.bands);
  const window = windowOf(scene.shape, { region: wanted.region, bands, reduce });
  if (window.reduce > 1) Object.assign(window, await reductionFor(scene.metadata));
  const { samples, ...shape } = await pictureOf(scene, window, scale / window.reduce, settings.read);
  const writer = await createImageFile('png', sink);
  await (await writer.beginImage(shape)).writeRows(shape.height, samples);
  await writer.finish();
  return {
    facts: {
      output,
      width: shape.width,
      height: shape.height,
      bands: bands.map((band) => band + 1),
      reduce: scale,
    },
  };
}

export function previewJob(
  input: Input,
  settings: PreviewSettings,
  context: WritingContext,
): Promise<Report<PreviewFacts | Skipped>> {
  const { output, overwrite, open, read, window } = settings;
  const draw = ([sink]: Output[]): Promise<Report<PreviewFacts>> =>
    closing(new Source(input, context), async (source) => {
      if (read.format === undefined && !(await isCompressed(source, open.raw !== undefined)))
        return closing(openImage(source, open), (file) => drawInto(sink, scenesOf(file, open), 1, settings));
      // A stream is decoded before its size is known, so only a reduction that was asked for helps there.
      const reduce = window.reduce ?? 1;
      return closing(
        openCompressed(source, { ...read, notify: context.notify }, { wants: 'part', reduce }),
        (file) => drawInto(sink, file, file.format.isContainer ? 8 : reduce, settings),
      );
    });
  return skippingStrangers<PreviewFacts>(
    input,
    async () =>
      (await writeOutputs([output], input, { overwrite, isCopy: false }, context, draw)) ??
      skipped(`${output} exists`, output),
  );
}
