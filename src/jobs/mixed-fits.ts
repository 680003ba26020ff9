// A FITS file often has small float images beside its integer ones. They must not stand in the way of a part or a conversion.
import { RiceletError } from '../core/errors.js';
import { describeShape } from '../core/image.js';
import type { Notify } from '../core/notices.js';
import { isWholeImage, type WindowOptions, windowOf } from '../core/window.js';
import { option } from '../core/wording.js';
import { describeMetadata } from '../files/describe.js';
import { type FileType, familyOf, sourceFamily } from '../files/file-types.js';
import { originOf } from '../files/metadata.js';
import type { ReadOptions } from '../formats/decoding.js';
import { closing } from './job.js';
import { type CodedScene, type CompressedFile, openCompressed } from './scene.js';

export function isFromFits({ metadata }: CodedScene): boolean {
  const origin = originOf(metadata);
  return origin !== undefined && sourceFamily(origin) === familyOf('fits');
}

function liesWithin({ shape }: CodedScene, window: WindowOptions): boolean {
  try {
    windowOf(shape, window);
    return true;
  } catch (error) {
    if (error instanceof RiceletError) return false;
    throw error;
  }
}

/** A pipe cannot be looked ahead in. */
async function hasIntegers({ source }: CompressedFile, read: ReadOptions): Promise<boolean> {
  if (source.size === undefined) return false;
  return closing(openCompressed(source, read, { wants: 'description' }), async (file) => {
    for (let scene = await file.nextScene(); scene; scene = await file.nextScene())
      if (!scene.shape.float) return true;
    return false;
  });
}

/** Passes over the float images that the window or the type has no room for, if there are integer ones to write. */
export async function withoutUnfitFloats(
  file: CompressedFile,
  first: CodedScene,
  { type, window, read }: { type: FileType; window: WindowOptions; read: ReadOptions },
  notify: Notify,
): Promise<{ file: CompressedFile; first: CodedScene }> {
  const keepsImagesApart = familyOf(type).furtherImages === undefined;
  if (window.image !== undefined || file.decoder.damage || (keepsImagesApart && isWholeImage(window)))
    return { file, first };
  const isUnfit = (scene: CodedScene): boolean =>
    scene.shape.float === true && !(keepsImagesApart && liesWithin(scene, window));
  if (first.shape.float && !(await hasIntegers(file, read))) return { file, first };

  async function firstFitFrom(start: CodedScene | undefined): Promise<CodedScene | undefined> {
    let scene = start;
    for (; scene && isUnfit(scene); scene = await file.nextScene()) {
      const { contents } = await describeMetadata(scene.metadata);
      const along = contents.length > 0 ? `, and with it: ${contents.join(', ')}` : '';
      notify(
        `Image ${scene.number + 1} (${describeShape(scene.shape)}) is left out${along}. Write it alone with ${option('image')}.`,
      );
    }
    return scene;
  }
  return {
    file: { ...file, nextScene: async () => firstFitFrom(await file.nextScene()) },
    first: (await firstFitFrom(first)) as CodedScene,
  };
}
