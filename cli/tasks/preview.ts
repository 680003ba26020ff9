import type { ReadOptions } from '../../src/api/decompress.js';
import { type WindowOptions, windowOf } from '../../src/core/window.js';
import { createImageFile } from '../../src/files/create.js';
import type { OpenOptions } from '../../src/files/open.js';
import { openCompressed } from '../../src/jobs/open-compressed.js';
import { previewOf } from '../../src/jobs/preview.js';
import { type Scene, type SceneFile, scenesOf, selectScenes } from '../../src/jobs/scene.js';
import { type Report, skipped, type Task, type TaskContext } from '../batch/task.js';
import { COMPRESSED_EXTENSION } from '../inputs.js';
import { type Output, writeOutputs } from './output.js';
import { closing, compressedFormatOf, openImageInput, skippingStrangers, withSource } from './sources.js';

export interface PreviewSettings {
  output: string;
  force?: boolean;
  /** The longest side, where the window gives no reduction. */
  size: number;
  window: WindowOptions;
  open: OpenOptions;
  read: ReadOptions;
}

async function drawInto(
  sink: Output,
  file: SceneFile,
  mostReduction: number,
  settings: PreviewSettings,
  context: TaskContext,
): Promise<Report> {
  const { output, size, window: wanted } = settings;
  const scene = (await selectScenes(file, wanted.image ?? 0).next()).value as Scene;
  const { width, height } = windowOf(scene.shape, { region: wanted.region });
  const scale = wanted.reduce ?? 2 ** Math.max(0, Math.ceil(Math.log2(Math.max(width, height) / size)));
  const reduce = Math.min(scale, mostReduction) as WindowOptions['reduce'];
  const bands = wanted.bands ?? (scene.shape.bands === 3 || scene.shape.bands === 4 ? [0, 1, 2] : [0]);
  const window = windowOf(scene.shape, { region: wanted.region, bands, reduce });
  const { samples, ...shape } = await previewOf(scene, window, scale / window.reduce, {
    ...settings.read,
    ...context,
  });
  const writer = await createImageFile('png', sink);
  await (await writer.beginImage(shape)).writeRows(shape.height, samples);
  await writer.finish();
  return {
    lines: [
      `${shape.width}×${shape.height} ${bands.length === 3 ? 'colour' : 'grey'} preview${scale > 1 ? ` at 1/${scale}` : ''} -> ${output}`,
    ],
    facts: {
      output,
      width: shape.width,
      height: shape.height,
      bands: bands.map((band) => band + 1),
      reduce: scale,
    },
  };
}

export function run({ input, settings }: Task<PreviewSettings>, context: TaskContext): Promise<Report> {
  const { output, force, open, read, window } = settings;
  const draw = ([sink]: Output[]): Promise<Report> =>
    withSource(input, async (source) => {
      const format = await compressedFormatOf(input, source, open.raw !== undefined);
      if (!format && !COMPRESSED_EXTENSION.test(input.path)) {
        return closing(openImageInput(input, source, open), (file) =>
          drawInto(sink, scenesOf(file, open), 1, settings, context),
        );
      }
      // A CCSDS 122 stream is decoded before its size is known, so only a reduction that was asked for helps.
      const mostReduction = format === 'rlt' ? 8 : (window.reduce ?? 1);
      return closing(
        openCompressed(source, { ...read, ...context, partial: true, reduce: mostReduction }),
        (file) => drawInto(sink, file, mostReduction, settings, context),
      );
    });
  return skippingStrangers(
    input,
    async () =>
      (await writeOutputs([output], input, force, context, draw)) ?? skipped(`${output} exists`, { output }),
  );
}
