import { describe, expect, it } from 'vitest';
import { decode, encode } from '../../src/ccsds121.js';
import { concatBytes } from '../../src/core/bits/bytes.js';
import { readFromBytes } from '../../src/core/io/reading.js';
import { BlockDecoder } from '../../src/formats/ccsds121/block-decoder.js';
import { BlockEncoder } from '../../src/formats/ccsds121/block-encoder.js';
import { decodeReadably, encodeReadably } from '../../src/formats/ccsds121/readable.js';
import { seededRandom } from '../support/random.js';
import { expectSame, randomCase } from './support.js';

function outcomeOf(action) {
  try {
    return Array.from(action()).join();
  } catch (error) {
    if (error.name !== 'RiceletError') throw error;
    return 'refused';
  }
}

describe('the CCSDS 121 kernel', () => {
  it('writes the bytes of the readable coder, and both decoders read them', () => {
    for (let seed = 0; seed < 500; seed++) {
      const { coding, samples } = randomCase(seed);
      const select = seed % 3 ? 'exhaustive' : 'simple';
      const bytes = encode(samples, { ...coding, select });
      expectSame(bytes, encodeReadably(samples, coding, select), seed);
      expectSame(decode(bytes, samples.length, coding), samples, seed);
      expectSame(decodeReadably(bytes, samples.length, coding), samples, seed);
    }
  });

  it('reads or refuses damaged and random streams as the readable decoder does', () => {
    const outcomes = new Set();
    for (let seed = 0; seed < 1500; seed++) {
      const random = seededRandom(seed);
      const { coding, samples } = randomCase(seed, 300);
      const bytes = encode(samples, coding);
      const start = Math.floor(random() * bytes.length);
      if (seed % 4 === 0) bytes.fill(0, start, start + 40 * random());
      else
        for (let flips = seed % 4; flips > 0; flips--)
          bytes[Math.floor(random() * bytes.length)] ^= 1 << (8 * random());
      const outcome = outcomeOf(() => decode(bytes, samples.length, coding));
      expect(outcome, `seed ${seed}`).toBe(outcomeOf(() => decodeReadably(bytes, samples.length, coding)));
      outcomes.add(outcome === 'refused');
    }
    expect(outcomes.size).toBe(2);
  });

  it('gives the same whatever the pieces, beyond one chunk and one read', () => {
    for (let seed = 0; seed < 24; seed++) {
      const random = seededRandom(seed);
      const { coding, samples } = randomCase(seed, 300_000);
      const cuts = [0];
      while (cuts.at(-1) < samples.length) cuts.push(cuts.at(-1) + Math.floor(2 ** (18 * random())));
      const parts = (array) => cuts.slice(1).map((end, index) => array.subarray(cuts[index], end));
      const encoder = new BlockEncoder(coding);
      const pieces = parts(samples).flatMap((part) =>
        Array.from(encoder.push(part), (piece) => piece.slice()),
      );
      const bytes = concatBytes([...pieces, encoder.finish()]);
      expectSame(bytes, encode(samples, coding), seed);
      const decoder = new BlockDecoder(coding);
      const restored = samples.map(() => 1);
      for (const part of parts(restored)) readFromBytes(bytes, decoder.read(part));
      expectSame(restored, samples, seed);
      expect(readFromBytes(bytes, decoder.endsInFill())).toBe(true);
    }
  });
});
