// From files and images to their evaluation. One image is in memory at a time.
import { describeValue, RiceletError } from '../core/errors.js';
import { allocateSamples, type Image, sampleCount } from '../core/image.js';
import { checkHeldSamples } from '../core/limits.js';
import type { OpenOptions } from '../files/open.js';
import { closing, type Input } from '../jobs/job.js';
import { openScenes } from '../jobs/open-scenes.js';
import { inputAt } from '../jobs/recognise.js';
import { nextNumberedScene } from '../jobs/scene.js';
import { Source } from '../jobs/source.js';
import { type Evaluation, type ExtraOptions, evaluateImage, summarize } from './evaluation.js';
import type { ImageEvaluation } from './measurements.js';
import { type ExperimentOptions, requireArray, resolveSettings, type Settings } from './settings.js';

/** `raw`, `bitDepth` and `maxSamples` apply to files, as in `readImage`. */
export interface EvaluateOptions extends ExperimentOptions, ExtraOptions, OpenOptions {}

/** The images of a file that has several are named `name#1`, `name#2` and so on. */
export async function evaluateFile(
  input: Input,
  name: string,
  settings: Settings,
  options: ExtraOptions & OpenOptions,
  onBand?: (done: number) => void,
): Promise<ImageEvaluation[]> {
  const results: ImageEvaluation[] = [];
  const { maxSamples, notify } = options;
  await closing(new Source(input, {}), (source) =>
    closing(openScenes(source, { ...options, carriesFloats: true }, { maxSamples, notify }), async (file) => {
      for (let scene = await nextNumberedScene(file); scene; scene = await nextNumberedScene(file)) {
        const { shape } = scene;
        checkHeldSamples('The image', sampleCount(shape), options);
        const samples = allocateSamples(shape, sampleCount(shape));
        await scene.readAll(samples);
        results.push(await evaluateImage({ ...shape, samples }, name, settings, options, onBand));
      }
      await file.finish();
      if (file.decoder?.lossy)
        notify?.('The stream is LOSSY, so what is measured is its picture, not the original.');
    }),
  );
  return results.length > 1
    ? results.map((image, index) => ({ ...image, name: `${name}#${index + 1}` }))
    : results;
}

/** Evaluates images and the paths of image files or compressed files, each on its own and all pooled. Stops at the first bad one. */
export async function evaluate(
  inputs: readonly (string | (Image & { name?: string }))[],
  options: EvaluateOptions = {},
): Promise<Evaluation> {
  if (typeof options !== 'object' || options === null) {
    throw new RiceletError(
      'INVALID_ARGUMENT',
      `options must be an object, but is ${describeValue(options)}.`,
    );
  }
  const settings = resolveSettings(options);
  const images: ImageEvaluation[] = [];
  for (const [index, input] of requireArray('inputs', inputs, 1).entries()) {
    const name = typeof input === 'string' ? input : String(input?.name ?? `image ${index + 1}`);
    try {
      if (typeof input !== 'string') images.push(await evaluateImage(input, name, settings, options));
      else
        for (const image of await evaluateFile(await inputAt(input, options), name, settings, options))
          images.push(image);
    } catch (cause) {
      throw cause instanceof RiceletError
        ? new RiceletError(cause.code, `${name}: ${cause.message}`, { cause })
        : cause;
    }
  }
  return summarize(images, settings);
}
