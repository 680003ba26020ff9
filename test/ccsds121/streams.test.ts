import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { decode, encode } from '../../src/ccsds121.js';
import { concatBytes } from '../../src/core/bits/bytes.js';
import { compress, compressStream, decompress, decompressStream, salvage } from '../../src/index.js';
import { projectRoot } from '../support/corpus.js';
import { failureOf, seededRandom, syntheticImage } from '../support/random.js';
import { expectSame } from './support.js';

const format = 'ccsds121';
const shape = { width: 53, height: 31, bands: 3, bitDepth: 11, signed: true };
const image = syntheticImage(shape);
const bytes = compress(image, { format });
const told = { format, ccsds121: shape };

function fromBits(text) {
  const bits = text.replaceAll(' ', '');
  return Uint8Array.from(bits.match(/.{1,8}/g), (byte) => Number.parseInt(byte.padEnd(8, '0'), 2));
}

describe('the code options of CCSDS 121, worked out from its tables', () => {
  const plain = { bitDepth: 8, blockSize: 8, preprocess: false };
  const zeros = (blocks) => Array(8 * blocks).fill(0);
  const ones = Array(8).fill(1);
  it.each([
    ['fundamental sequence', [0, 1, 2, 0, 1, 1, 0, 2], plain, '001 1 01 001 1 01 01 1 001'],
    ['split sample', [5, 2, 7, 4, 9, 3, 6, 1], plain, '011 01 1 01 01 001 1 01 1 01 10 11 00 01 11 10 01'],
    ['second extension', [0, 0, 1, 0, 0, 0, 0, 1], plain, '0001 1 01 1 001'],
    ['the smaller k of a tie', ones, plain, `001 ${'01'.repeat(8)}`],
    ['no compression in a tie', ones, { ...plain, bitDepth: 2 }, `111 ${'01'.repeat(8)}`],
    ['restricted identifiers', ones, { ...plain, bitDepth: 1, restricted: true }, '1 11111111'],
    ['four zero blocks', zeros(4), plain, '0000 0001'],
    ['five zero blocks', [...zeros(5), ...ones], plain, `0000 000001 001 ${'01'.repeat(8)}`],
    ['the remainder of a segment', zeros(66), plain, '0000 00001 0000 01'],
    [
      'a reference, and θ',
      [1, 0, 2, 1, 4, 4, 3, 4],
      { bitDepth: 8, blockSize: 8 },
      '001 00000001 01 001 01 00001 1 01 001',
    ],
    [
      'padded intervals',
      Array(16).fill(3),
      { bitDepth: 2, blockSize: 8, referenceInterval: 1, padInterval: true },
      '0000 11 1 0 0000 11 1',
    ],
  ])('%s', (_, samples, options, bits) => {
    expect(encode(Uint8Array.from(samples), options)).toEqual(fromBits(bits));
    expect([...decode(fromBits(bits), samples.length, options)]).toEqual(samples);
  });

  it('reads a block that is longer than one read, as an encoder with only some options writes', () => {
    const stream = fromBits(`0001${`${'0'.repeat(65535)}1`.repeat(64)}`);
    expectSame(decode(stream, 64, { bitDepth: 16, blockSize: 64, preprocess: false }), Array(64).fill(65535));
  });
});

describe('ricelet/ccsds121', () => {
  it('refuses a sample outside the depth, in any type of array', async () => {
    for (const samples of [Uint8Array.of(1, 64), Int32Array.of(1, 256), Int8Array.of(1, -1)]) {
      const error = await failureOf(() => encode(samples, { bitDepth: 6 }));
      expect([error.code, error.message]).toEqual([
        'SAMPLE_OUT_OF_RANGE',
        expect.stringMatching(/^Sample 1 /),
      ]);
    }
  });

  it('takes no samples, a part of them, and no more than the limit', async () => {
    expect(decode(encode(new Uint8Array(0), { bitDepth: 8 }), 0, { bitDepth: 8 })).toHaveLength(0);
    expectSame(decode(bytes, 100, shape), image.samples.subarray(0, 100));
    expect((await failureOf(() => decode(bytes, 2 ** 31, shape))).code).toBe('LIMIT_EXCEEDED');
    expect((await failureOf(() => decode(bytes, 100))).message).toMatch(/^bitDepth must be/);
  });

  it('is under 15 KB gzipped, and needs nothing of Node', () => {
    const entryPoints = [join(projectRoot, 'src/ccsds121.ts')];
    const { outputFiles } = buildSync({
      entryPoints,
      bundle: true,
      minify: true,
      format: 'esm',
      write: false,
    });
    expect(gzipSync(outputFiles[0].contents).length).toBeLessThan(15_000);
  });
});

describe('CCSDS 121 as a format', () => {
  it('codes the bands one after another, and tells what a reader needs', () => {
    const notices = [];
    const options = { blockSize: 32, preprocess: false, padInterval: true };
    const coded = compress(image, { format, ...options, notify: (notice) => notices.push(notice) });
    expectSame(coded, encode(image.samples, { ...shape, ...options }));
    const needs = new Function(`return { ${/give (.*)/.exec(notices[0])[1]} }`)();
    expect(decompress(coded, needs)).toEqual(image);
  });

  it('names the parameters that are missing', async () => {
    const error = await failureOf(() => decompress(bytes, { format, ccsds121: { width: 53 } }));
    expect([error.code, error.message]).toEqual([
      'MISSING_PARAMETERS',
      expect.stringContaining('height and bitDepth'),
    ]);
  });

  it('names the place of a sample outside the depth', async () => {
    const samples = image.samples.with(53 * 33 + 4, 2000);
    expect((await failureOf(() => compress({ ...image, samples }, { format }))).message).toContain(
      'x=4, y=2 of band 2',
    );
  });

  it('takes zeros after the last block for fill, and refuses anything else', async () => {
    expect(decompress(concatBytes([bytes, new Uint8Array(300_000)]), told)).toEqual(image);
    const longer = concatBytes([bytes, new Uint8Array(300_000), Uint8Array.of(1)]);
    expect((await failureOf(() => decompress(longer, told))).code).toBe('CORRUPT');
    const fewerBands = { format, ccsds121: { ...shape, bands: 2 } };
    expect((await failureOf(() => decompress(bytes, fewerBands))).message).toContain('goes on after');
    const oneOfThreeZeroBlocks = {
      format,
      ccsds121: { width: 16, height: 1, bitDepth: 8, preprocess: false },
    };
    expect((await failureOf(() => decompress(fromBits('0000 001'), oneOfThreeZeroBlocks))).code).toBe(
      'CORRUPT',
    );
  });

  it('refuses every cut, and salvages exactly the samples outside the lost rectangles', async () => {
    let lostBefore = 0;
    for (let length = bytes.length - 1; length > 30; length -= 37) {
      const cut = bytes.subarray(0, length);
      expect((await failureOf(() => decompress(cut, told))).code).toBe('TRUNCATED');
      const { image: rest, lost, intact } = salvage(cut, told);
      const lostCount = lost.reduce((sum, { width, height, bands }) => sum + width * height * bands, 0);
      expectSame(rest.samples, image.samples.slice().fill(0, -lostCount), length);
      expect([intact, lostCount > lostBefore, lostCount <= lostBefore + 80]).toEqual([false, true, true]);
      lostBefore = lostCount;
    }
  });

  it('streams both ways, in pieces of any size', async () => {
    const rows = Array.from(
      { length: 31 },
      (_, y) => decompress(bytes, { ...told, region: { x: 0, y, width: 53, height: 1 } }).samples,
    );
    const pieces = [];
    for await (const piece of compressStream(shape, rows, { format })) pieces.push(piece);
    expectSame(concatBytes(pieces), bytes);
    const restored = image.samples.map(() => 0);
    for await (const strip of decompressStream(
      Array.from(bytes, (byte) => Uint8Array.of(byte)),
      told,
    ))
      restored.set(strip.samples, 53 * (31 * strip.image + strip.top));
    expectSame(restored, image.samples);
  });

  it('answers seeded mutations with samples within the depth, or with an error of its own', () => {
    const random = seededRandom(121);
    const outcomes = new Set();
    for (let round = 0; round < 400; round++) {
      const damaged = bytes.with(Math.floor(random() * bytes.length), 256 * random());
      try {
        outcomes.add(decompress(damaged, told).samples.every((sample) => sample >= -1024 && sample < 1024));
      } catch (error) {
        outcomes.add(error.code);
      }
    }
    expect(outcomes).toEqual(new Set([true, 'CORRUPT', 'TRUNCATED']));
  });
});
