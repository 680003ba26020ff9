import { checkImage, type Image } from '../core/image.js';
import { encodeCcsds122 } from '../formats/ccsds122/bands.js';
import { type CompressOptions, resolveOptions } from '../formats/options.js';
import { encodeRlt } from '../formats/rlt/encode.js';

/** Compresses to `.rlt`, or to a bare CCSDS 122 stream. The image is not changed. */
export function compress(image: Image, options: CompressOptions = {}): Uint8Array {
  const resolved = resolveOptions(options);
  const shape = checkImage(image);
  return resolved.format === 'rlt'
    ? encodeRlt(shape, image.samples, resolved.select)
    : encodeCcsds122(shape, image.samples, resolved);
}
