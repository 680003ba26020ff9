// A FITS file often has small float images beside its integer ones. They must not stand in the way of a part or a conversion.
import { RiceletError } from '../core/errors.js';
import { describeShape } from '../core/image.js';
import type { Notify } from '../core/notices.js';
import { isWholeImage, type WindowOptions, windowOf } from '../core/window.js';
import { option } from '../core/wording.js';
import { describeMetadata } from '../files/describe.js';
import { type FileType, familyOf, sourceFamily } from '../files/file-types.js';
import { originOf } from '../files/metadata.js';
import type { CodedScene, CompressedFile } from './scene.js';

function isFromFits({ metadata }: CodedScene): boolean {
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

/** Passes over the float images that the window or the type has no room for. */
export function withoutUnfitFloats(
  file: CompressedFile,
  first: CodedScene,
  { type, window }: { type: FileType; window: WindowOptions },
  notify: Notify,
): CompressedFile {
  const keepsImagesApart = familyOf(type).furtherImages === undefined;
  // The reader gives the integer images first, so a file that starts with floats has nothing else.
  const mayBeMixed = isFromFits(first) && !first.shape.float;
  if (!mayBeMixed || window.image !== undefined || (keepsImagesApart && isWholeImage(window))) return file;
  return {
    ...file,
    async nextScene() {
      for (;;) {
        const scene = await file.nextScene();
        if (!scene?.shape.float || (keepsImagesApart && liesWithin(scene, window))) return scene;
        const { contents } = await describeMetadata(scene.metadata);
        const along = contents.length > 0 ? `, and with it: ${contents.join(', ')}` : '';
        notify(
          `Image ${scene.number + 1} (${describeShape(scene.shape)}) is left out${along}. Write it alone with ${option('image')}.`,
        );
      }
    },
  };
}
