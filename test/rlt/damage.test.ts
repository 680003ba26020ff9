import { describe, expect, test } from 'vitest';
import { makeChunk } from '../../src/formats/rlt/chunks.js';
import { layoutBytes } from '../../src/formats/rlt/layout.js';
import { planLayout } from '../../src/formats/rlt/tiling.js';
import { compress, decompress, salvage } from '../../src/index.js';
import { codeOf, crop, fingerprint, sameBytes, TEXTURES } from '../support/images.js';
import { makeImage, seededRandom, syntheticImage } from '../support/random.js';
import { assemble, chunksOf, tilesOf } from './support.js';

const image = syntheticImage({ width: 30, height: 26 });
const bytes = compress(image);

test('every prefix is a truncated file', () => {
  const codes = Array.from(bytes, (_, length) => codeOf(() => decompress(bytes.subarray(0, length))));
  expect(new Set(codes)).toEqual(new Set(['TRUNCATED']));
});

test('every flipped bit is an error, and the next call works', () => {
  const codes = new Set();
  for (let bit = 0; bit < 8 * bytes.length; bit++) {
    const flipped = bytes.slice();
    flipped[bit >> 3] ^= 1 << (bit & 7);
    codes.add(codeOf(() => decompress(flipped)));
  }
  expect(codes).toEqual(new Set(['UNKNOWN_FORMAT', 'CORRUPT', 'TRUNCATED']));
  expect(fingerprint(decompress(bytes))).toEqual(fingerprint(image));
});

test('bytes after the end are an error', () => {
  expect(codeOf(() => decompress(Buffer.concat([bytes, bytes])))).toBe('CORRUPT');
});

test.each([
  ['10-bit', syntheticImage({ width: 64, height: 64 })],
  [
    'predicted bands',
    syntheticImage({ width: 32, height: 32, bands: 3, bitDepth: 16, signed: true }, 2, 0.001),
  ],
  ['32-bit', syntheticImage({ width: 64, height: 32, bitDepth: 32 }, 3, 0.001)],
  ['packed', TEXTURES.noise({ width: 8, height: 8, bitDepth: 7 }, 4)],
])('mutations of a %s file with valid checksums never give other pixels', (_, original) => {
  const file = compress(original);
  const random = seededRandom(file.length);
  const outcomes = { CORRUPT: 0, UNSUPPORTED: 0, LIMIT_EXCEEDED: 0, none: 0 };
  for (let round = 0; round < 1500; round++) {
    const chunks = chunksOf(file);
    const { bytes: chunk } = chunks[Math.min(2, Math.floor(random() * 12))];
    for (let edits = 1 + Math.floor(random() * 3); edits > 0; edits--) {
      chunk[8 + Math.floor(random() ** 2 * (chunk.length - 12))] ^= 1 + Math.floor(random() * 255);
    }
    outcomes[
      codeOf(() =>
        expect(fingerprint(decompress(assemble(chunks), { maxSamples: 1e6 }))).toEqual(fingerprint(original)),
      )
    ]++;
    expect(codeOf(() => decompress(assemble(chunks), { maxSamples: 1e6, reduce: 2 }))).toMatch(
      /^(CORRUPT|UNSUPPORTED|LIMIT_EXCEEDED|none)$/,
    );
  }
  expect(Object.keys(outcomes)).toHaveLength(4);
  // A few edits fall on bits that mean nothing, such as the fill of a last byte.
  expect(outcomes.none).toBeLessThan(30);
});

test('a header that claims too much is refused, by a limit that can be moved', () => {
  const [start, , tile] = chunksOf(bytes);
  const huge = planLayout({ ...image, width: 2 ** 30, height: 2 ** 30 }, 0);
  expect(
    codeOf(() =>
      decompress(assemble([start, { type: 'I', bytes: makeChunk('I', layoutBytes(huge)) }, tile])),
    ),
  ).toBe('LIMIT_EXCEEDED');
  expect([779, 780].map((maxSamples) => codeOf(() => decompress(bytes, { maxSamples })))).toEqual([
    'LIMIT_EXCEEDED',
    'none',
  ]);
});

test('a later version is refused, and a skippable chunk is passed over', () => {
  const [start, ...rest] = chunksOf(bytes);
  const withChunk = (type) => assemble([start, { type, bytes: makeChunk(type, [1, 2, 3]) }, ...rest]);
  expect(['n', 'N'].map((type) => codeOf(() => decompress(withChunk(type))))).toEqual(['none', 'CORRUPT']);
  expect(codeOf(() => decompress(assemble([{ type: 'T', bytes: makeChunk('T', [2]) }, ...rest])))).toBe(
    'UNSUPPORTED',
  );
});

describe('salvage', () => {
  const scene = syntheticImage({ width: 2700, height: 700 });
  const file = compress(scene);
  const tiles = tilesOf(file);
  const middleOf = (tile) => tiles[tile].offset + (tiles[tile].length >> 1);
  const without = (from, to, instead = []) =>
    Buffer.concat([file.subarray(0, from), Buffer.from(instead), file.subarray(to)]);

  test.each([
    ['nothing wrong', file, []],
    ['a changed byte', without(middleOf(1), middleOf(1) + 1, [file[middleOf(1)] ^ 1]), [1]],
    ['bytes lost from the middle', without(middleOf(2), middleOf(3)), [2, 3]],
    ['a byte lost before a tile', without(tiles[2].offset - 1, tiles[2].offset), [1]],
    ['inserted bytes', without(middleOf(0), middleOf(0), [0x89, 0x52, 0x4c, 0x44, 9, 0, 0, 0]), [0]],
    ['no index', file.subarray(0, tiles[5].offset + tiles[5].length), []],
    ['neither end', file.subarray(middleOf(0), middleOf(4)), [0, 4, 5]],
  ])('recovers every intact tile with %s', (_, damaged, lostTiles) => {
    const { image: recovered, lost, intact } = salvage(damaged);
    expect(intact).toBe(damaged === file);
    expect(lost).toEqual(lostTiles.map((tile) => tiles[tile].box));
    tiles.forEach(({ box }, tile) => {
      const expected = lostTiles.includes(tile) ? makeImage(box, () => 0) : crop(scene, box);
      expect(sameBytes(crop(recovered, box).samples, expected.samples)).toBe(true);
    });
  });

  test('swapped tiles, or a tile of another file, are an error without it', () => {
    const chunks = chunksOf(file);
    expect(
      codeOf(() => decompress(assemble([...chunks.slice(0, 2), chunks[3], chunks[2], ...chunks.slice(4)]))),
    ).toBe('CORRUPT');
    const [foreign] = tilesOf(compress(syntheticImage({ width: 2700, height: 700 }, 2)));
    expect(codeOf(() => decompress(without(tiles[0].offset, tiles[1].offset, foreign.bytes)))).toBe(
      'CORRUPT',
    );
  });

  test('lists only what a region has lost', () => {
    const region = { x: 10, y: 690, width: 5, height: 10 };
    expect(salvage(file.subarray(0, middleOf(1)), { region }).lost).toEqual([
      { ...region, firstBand: 0, bands: 1 },
    ]);
  });

  test('does not believe a lone header that claims a vast image', () => {
    const layout = { ...planLayout({ ...image, width: 1, height: 1, bands: 2 ** 28 }, 0), tileBands: 1 };
    expect(codeOf(() => salvage(makeChunk('I', layoutBytes(layout))))).toBe('LIMIT_EXCEEDED');
  });

  test('says so when nothing is left', () => {
    expect(codeOf(() => salvage(new Uint8Array(1000).fill(7)))).toBe('CORRUPT');
  });
});
