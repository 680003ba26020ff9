import { readContents } from '../../src/api/inspect.js';
import { readFromBytes } from '../../src/core/io/reading.js';

/** Each segment's header fields and bytes. */
export function segmentsOf(stream) {
  const segments = [];
  const onSegment = (segment) =>
    segments.push({ ...segment, bytes: stream.subarray(segment.offset, segment.offset + segment.size) });
  readFromBytes(stream, readContents(stream.length, { onSegment }));
  return segments;
}
