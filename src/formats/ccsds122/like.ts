import type { ImageShape } from '../../core/image.js';
import type { Reading } from '../../core/io/reading.js';
import { withFamiliesSwapped } from './dialects.js';
import {
  damagedStream,
  looksLikeCcsds122,
  MAX_HEADER_BYTES,
  MAX_SEGMENT_BYTES,
  parseHeader,
} from './header.js';
import type { Ccsds122Options } from './options.js';
import { truncatedStream } from './segment-reader.js';

/** What the first segment's header says, but for what would contradict the options `given`. */
export function* optionsOfStream(
  given: Ccsds122Options,
): Reading<{ options: Partial<Ccsds122Options>; shape: Partial<ImageShape> }> {
  const bytes = yield { offset: 0, length: MAX_HEADER_BYTES };
  const header = parseHeader(bytes, 0);
  if (!header) throw truncatedStream(bytes.length);
  if (!looksLikeCcsds122(bytes)) throw damagedStream('it does not start with the first segment of an image');
  const { part2, part3, part4 } = header;
  const options: Partial<Ccsds122Options> = part2 || part3 || part4 ? {} : { headers: 'none' };
  if (part2) {
    const { segByteLimit, useFill, ...stops } = part2;
    // The last whole word under 2^27 stands for no limit.
    const isLimited = segByteLimit <= MAX_SEGMENT_BYTES - 8;
    Object.assign(options, stops, isLimited && { useFill }, isLimited && !given.rate && { segByteLimit });
  }
  if (part3) {
    options.segmentBlocks = Math.max(16, part3.segmentBlocks);
    options.select = part3.optDcSelect ? 'exhaustive' : 'simple';
    options.acSelect = given.select ?? (part3.optAcSelect ? 'exhaustive' : 'simple');
  }
  if (!part4) return { options, shape: {} };
  const { width, bitDepth, signed, ...coding } = given.dialect === 'ter' ? withFamiliesSwapped(part4) : part4;
  Object.assign(options, coding, (given.dwt ?? coding.dwt) === 'float' && { weights: undefined });
  // Only a stream of one segment tells its height at its start.
  const height =
    header.endImage && part3 ? (8 * part3.segmentBlocks) / Math.ceil(width / 8) - header.padRows : undefined;
  const sides = coding.transpose ? { width: height, height: width } : { width, height };
  return { options, shape: { ...sides, bitDepth, signed } };
}
