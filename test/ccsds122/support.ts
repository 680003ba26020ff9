import { readFromBytes } from '../../src/core/io/reading.js';
import { Ccsds122Decoder } from '../../src/formats/ccsds122/decoder.js';

/** Each segment's header fields and bytes. */
export function segmentsOf(stream) {
  const segments = [];
  const onSegment = (segment) =>
    segments.push({ ...segment, bytes: stream.subarray(segment.offset, segment.offset + segment.size) });
  const decoder = new Ccsds122Decoder({ onSegment, reduce: 8 });
  while (readFromBytes(stream, decoder.nextStrip()));
  return segments;
}
