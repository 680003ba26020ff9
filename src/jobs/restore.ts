// From an open compressed file to an image file: the source itself, a conversion, or a part.
import { RiceletError } from '../core/errors.js';
import type { ImageShape } from '../core/image.js';
import type { LimitOptions } from '../core/limits.js';
import { Strips } from '../core/strips.js';
import {
  isWholeFile,
  isWholeImage,
  type LostRectangle,
  type Window,
  type WindowOptions,
  windowOf,
} from '../core/window.js';
import type { Excerpt, ImageFileWriter } from '../files/contract.js';
import { type CreateOptions, createImageFile, restoresSource, reworksSource } from '../files/create.js';
import { describeMetadata, reductionFor } from '../files/describe.js';
import type { FileType } from '../files/file-types.js';
import { Digester } from './digest.js';
import { closing, type JobContext } from './job.js';
import type { Output } from './output.js';
import { type CodedScene, type CompressedFile, nextNumberedScene } from './scene.js';
import { threadsForImage } from './threads/plan.js';

export interface Restoration extends LimitOptions {
  type: FileType;
  window: WindowOptions;
  create?: Omit<CreateOptions, 'notify' | 'restores'>;
  salvage?: boolean;
}

export interface LostArea extends LostRectangle {
  image: number;
}

/** Images are counted from 0. */
export interface Restored {
  images: ImageShape[];
  written: { number: number; hasMetadata: boolean }[];
  lost: LostArea[];
  /** Of a type that has one beside its data. */
  header: Uint8Array | undefined;
  /** The output is the source file, and no conversion or part. */
  isSource: boolean;
  /** Its bytes have the digest that the source had. */
  exact: boolean;
}

function excerptOf(original: ImageShape, { x, y, width, height, reduce, bands }: Window): Excerpt {
  const [left, top] = [x * reduce, y * reduce];
  const region = {
    x: left,
    y: top,
    width: Math.min(width * reduce, original.width - left),
    height: Math.min(height * reduce, original.height - top),
  };
  return {
    original,
    region,
    reduce,
    bands: bands ? [...bands] : Array.from({ length: original.bands }, (_, band) => band),
  };
}

async function writeScene(
  scene: CodedScene,
  wanted: WindowOptions,
  target: { file: CompressedFile; writer: ImageFileWriter; output: Output; limit: LimitOptions },
  context: JobContext,
): Promise<{ shape: ImageShape; lost: LostRectangle[] }> {
  const { file, writer, output, limit } = target;
  const window = windowOf(scene.shape, wanted);
  if (window.reduce > 1) Object.assign(window, await reductionFor(scene.metadata));
  // This checks the size limit, so it comes before the writer allocates anything.
  const strips = new Strips(scene.shape, window, scene.coded.stripRows, limit);
  const excerpt = isWholeImage(wanted) ? undefined : excerptOf(scene.shape, window);
  const image = await writer.beginImage(strips.shape, scene.metadata, excerpt);
  const canShare = scene.coded.share && file.source.descriptor !== undefined;
  const threads = canShare ? threadsForImage(strips, file.format.cost().encode, context) : 1;
  if (threads > 1) {
    const { decodeOnThreads } = await import('./threads/decode.js');
    return {
      shape: strips.shape,
      lost: await decodeOnThreads({ file, scene, window, strips, image, output, threads }),
    };
  }
  const lost: LostRectangle[] = [];
  for await (const strip of scene.strips(window)) {
    await image.writeRows(strip.rows, strip.samples);
    lost.push(...strip.lost);
  }
  return { shape: strips.shape, lost };
}

function checkDigest(stored: number | undefined, actual: number | undefined): boolean {
  if (stored === undefined || actual === undefined) return false;
  if (stored === actual) return true;
  throw new RiceletError(
    'MISMATCH',
    'The restored bytes do not have the digest that the source had. Keep the compressed file, write its samples to another type, and please report this.',
  );
}

/** Writes `first`, and the images after it unless one alone is wanted. */
export async function restore(
  file: CompressedFile,
  first: CodedScene,
  output: Output,
  restoration: Restoration,
  context: JobContext,
): Promise<Restored> {
  const { type, window, create = {} } = restoration;
  const { decoder } = file;
  const isWhole = isWholeFile(window) && !decoder.damage;
  const isSource = isWhole && restoresSource(type, first.metadata, create);
  const restores = decoder.holdsFile && (isSource || (isWhole && reworksSource(type, first.metadata)));
  if (restores && isSource) output.digester = new Digester();
  const result: Restored = { images: [], written: [], lost: [], header: undefined, isSource, exact: false };
  return closing(
    createImageFile(type, output, { ...create, restores, notify: context.notify }),
    async (writer) => {
      const next = (): Promise<CodedScene | undefined> =>
        restores
          ? file.nextScene()
          : nextNumberedScene(file, undefined, isWhole ? context.notify : undefined);
      const target = { file, writer, output, limit: restoration };
      let scene: CodedScene | undefined = first;
      do {
        // A single band after a multi-band image, such as its mask, serves whichever bands are taken.
        const isMask = scene.shape.bands === 1 && first.shape.bands > 1;
        const { shape, lost } = await writeScene(
          scene,
          isMask ? { ...window, bands: undefined } : window,
          target,
          context,
        );
        for (const area of lost) result.lost.push({ ...area, image: scene.number });
        if (!scene.auxiliary) {
          result.images.push(shape);
          result.written.push({ number: scene.number, hasMetadata: scene.metadata !== undefined });
        }
        scene = await next();
      } while (scene && window.image === undefined);

      for (let piece = await file.nextTrailer(); piece; piece = await file.nextTrailer()) {
        if (!scene) await writer.addTrailer(piece);
        else if ((await describeMetadata(piece)).contents.length > 0)
          context.notify(
            'What follows the last image in the source, such as tables or private blocks, is left out with that image.',
          );
      }
      const digest = await file.finish();
      result.header = await writer.finish();
      if (digest !== undefined && result.lost.length === 0)
        result.exact = checkDigest(digest, await output.digest(result.header));
      return result;
    },
  );
}
