import { readFileSync } from 'node:fs';
import { readFromBytes } from '../../src/core/io/reading.js';
import { openDecoder } from '../../src/formats/ccsds122/decoder.js';
import { corpusPath } from '../support/corpus.js';

export const bitsOf = (bytes) => Array.from(bytes, (byte) => byte.toString(2).padStart(8, '0')).join('');

/** The source of the corpus's foreign streams. */
export function sahara() {
  const { buffer } = new Uint8Array(readFileSync(corpusPath('ccsds122', 'foreign', 'sahara.raw')));
  return { width: 301, height: 203, bitDepth: 10, samples: new Uint16Array(buffer) };
}

/** Each segment's header fields and bytes. */
export function segmentsOf(stream, dialect) {
  const decoder = readFromBytes(
    stream,
    openDecoder({ wants: 'description', segments: true, assumed: { dialect }, notify() {} }),
  );
  while (readFromBytes(stream, decoder.nextStrip()));
  return decoder.findings().segments.map((each) => ({
    ...each,
    bytes: stream.subarray(each.offset, each.offset + each.size),
  }));
}
