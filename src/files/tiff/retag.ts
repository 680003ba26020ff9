// The tags that change when a page's strips or tiles are compressed anew.
import type { TiffCompression } from '../format.js';
import { decodedTags } from './codecs/with-sharp.js';
import { type Flavour, offsetType } from './directory.js';
import { becomesDeflate, COMPRESSION_CODES, compressionOf, takesPredictor } from './page.js';
import {
  bytesPerValue,
  CODEC_TAGS,
  type Directory,
  type Field,
  numberField,
  shorts,
  TAG,
  TYPE,
  withoutTags,
} from './tags.js';

/** The directory of a page that is written with `wanted` compression, or else as nearly as can be with its own. */
export function withCompression(tags: Directory, wanted: TiffCompression | undefined): Directory {
  const own = compressionOf(tags);
  const compression = wanted ?? (becomesDeflate(own) ? 'deflate' : own);
  if (compression === own) return tags;
  const keepsPredictor = takesPredictor(compression) && takesPredictor(own);
  const unwanted = [...CODEC_TAGS, TAG.fillOrder, ...(keepsPredictor ? [] : [TAG.predictor])];
  return withoutTags(decodedTags(tags), unwanted).set(
    TAG.compression,
    shorts(COMPRESSION_CODES[compression]),
  );
}

/** A list of offsets or byte counts, in the type that it had if that holds `largest`. */
export function listField(
  old: Field | undefined,
  values: number[],
  largest: number,
  flavour: Flavour,
): Field {
  const types = [old?.type ?? TYPE.long, TYPE.long, offsetType(flavour)];
  const fits = (type: number): boolean =>
    [TYPE.short, TYPE.long, offsetType(flavour)].includes(type) && largest < 2 ** (8 * bytesPerValue(type));
  return { ...numberField(types.find(fits) ?? TYPE.long8, values), at: old?.at };
}
