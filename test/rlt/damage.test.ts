import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { makeChunk, payloadOf } from '../../src/formats/rlt/chunks.js';
import { layoutBytes, shortLayout } from '../../src/formats/rlt/layout.js';
import { planLayout } from '../../src/formats/rlt/tiling.js';
import { compress, decompress, salvage } from '../../src/index.js';
import { codeOf, crop, fingerprint, sameBytes, TEXTURES } from '../support/images.js';
import { makeImage, seededRandom, syntheticImage } from '../support/random.js';
import { assemble, chunksOf, fitsHeader, randomBytes, readFile, tilesOf, writeFile } from './support.js';

const image = syntheticImage({ width: 30, height: 26 });
const bytes = compress(image);

const tiny = (seed) => ({
  ...syntheticImage({ width: 5, height: 4 }, seed),
  metadata: fitsHeader(seed).subarray(0, 240),
});
const flat = makeImage({ width: 1024, height: 1536, bitDepth: 8 }, () => 7);
const GOLDEN = new URL('../../testdata/golden/v1/', import.meta.url);
const [ofFirstRelease] = readdirSync(GOLDEN)
  .map((name) => new Uint8Array(readFileSync(new URL(name, GOLDEN))))
  .sort((a, b) => a.length - b.length);
const several = writeFile({
  images: [tiny(1), flat, { ...tiny(2), auxiliary: true }],
  pieces: [fitsHeader(3).subarray(0, 160), Uint8Array.of(1)],
  digest: 5,
});

describe.each([
  ['one chunk', bytes],
  ['several chunks', several],
  ['version 1', ofFirstRelease],
])('in a file of %s', (_, file) => {
  const whole = fingerprint(decompress(file));

  test('every prefix is truncated, also for a part', () => {
    const codes = Array.from(file, (_, length) =>
      [{}, { reduce: 2 }].map((options) => codeOf(() => decompress(file.subarray(0, length), options))),
    );
    expect(new Set(codes.flat())).toEqual(new Set(['TRUNCATED']));
  });

  test('every flipped bit is an error, and the next call works', () => {
    const codes = new Set();
    for (let bit = 0; bit < 8 * file.length; bit++) {
      const flipped = file.slice();
      flipped[bit >> 3] ^= 1 << (bit & 7);
      codes.add(codeOf(() => decompress(flipped, { format: 'rlt' })));
    }
    expect(codes).toEqual(new Set(['CORRUPT', 'TRUNCATED']));
    expect(fingerprint(decompress(file))).toEqual(whole);
  });

  test('bytes after the end are an error', () => {
    expect(codeOf(() => decompress(Buffer.concat([file, file])))).toBe('CORRUPT');
  });
});

test('a chunk that is dropped, doubled or moved is an error, even under a new index', () => {
  const chunks = chunksOf(several);
  const changes = chunks.flatMap((chunk, at) => [
    chunks.toSpliced(at, 1),
    chunks.toSpliced(at, 0, chunk),
    chunks.toSpliced(at, 1).toSpliced((at + 1) % chunks.length, 0, chunk),
  ]);
  expect(assemble(chunks)).toEqual(several);
  for (const wants of ['all', 'part'])
    expect(new Set(changes.map((each) => codeOf(() => readFile(assemble(each), { wants }))))).toEqual(
      new Set(['CORRUPT']),
    );
});

test('mutations of packs with valid checksums never crash, or give other pixels', () => {
  const file = writeFile({
    images: [tiny(1), tiny(2), { ...tiny(3), auxiliary: true }],
    pieces: [fitsHeader(3)],
    digest: 5,
  });
  const originals = readFile(file).images.map(({ samples }) => samples.join());
  const random = seededRandom(8);
  const codes = new Set();
  for (let round = 0; round < 600; round++) {
    const [chunk] = chunksOf(file);
    const payload = payloadOf(chunk.bytes);
    payload[Math.floor(random() * payload.length)] ^= 1 << (8 * random());
    const context = [{}, { wants: 'part' }, { salvage: true }][round % 3];
    codes.add(
      codeOf(() => {
        for (const { samples, number, lost } of readFile(assemble([chunk]), { ...context, maxSamples: 1e5 })
          .images)
          if (lost.length === 0) expect(samples.join()).toBe(originals[number]);
      }),
    );
  }
  expect([...codes].filter((code) => !/^(UNSUPPORTED|LIMIT_EXCEEDED)$/.test(code)).sort()).toEqual([
    'CORRUPT',
    'none',
  ]);
});

test('a piece cannot claim more bytes than its coded form could hold', () => {
  const claim = makeChunk('T', [2, 0, 0, 1, 1, 8, 1 + 8 + 16, 1, 0, 0x80, 0x80, 0x80, 8]);
  expect(() => decompress(claim)).toThrow('metadata length of 16777216 is not possible');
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
    const { bytes: chunk } = chunks.findLast(({ records }) => records.some(({ kind }) => kind === 'tile'));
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
  const { form, fields } = shortLayout(planLayout({ ...image, width: 2 ** 30, height: 2 ** 30 }, 0));
  expect(codeOf(() => decompress(makeChunk('T', [2, 0, form << 2, ...fields, 3])))).toBe('LIMIT_EXCEEDED');
  expect([779, 780].map((maxSamples) => codeOf(() => decompress(bytes, { maxSamples })))).toEqual([
    'LIMIT_EXCEEDED',
    'none',
  ]);
});

test('a later version is refused, and a skippable chunk is passed over', () => {
  const [start, ...rest] = chunksOf(several);
  const withChunk = (type) => assemble([start, { type, bytes: makeChunk(type, [1, 2, 3]) }, ...rest]);
  expect(['n', 'N'].map((type) => codeOf(() => decompress(withChunk(type))))).toEqual(['none', 'CORRUPT']);
  expect(codeOf(() => decompress(assemble([{ type: 'T', bytes: makeChunk('T', [3]) }, ...rest])))).toBe(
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
    expect(codeOf(() => decompress(assemble([chunks[0], chunks[2], chunks[1], ...chunks.slice(3)])))).toBe(
      'CORRUPT',
    );
    const [foreign] = tilesOf(compress(syntheticImage({ width: 2700, height: 700 }, 2)));
    expect(codeOf(() => decompress(without(tiles[0].offset, tiles[1].offset, foreign.bytes)))).toBe(
      'CORRUPT',
    );
  });

  test('finds the tiles of a damaged pack by their digests', () => {
    const stack = writeFile({ images: [1, 2, 3].map(tiny) });
    const { offset } = chunksOf(stack)[0].records.filter(({ kind }) => kind === 'tile')[1];
    const { images } = readFile(stack.with(offset + 9, stack[offset + 9] ^ 1), { salvage: true });
    expect(images.map(({ number, samples, metadata }) => [number, samples, metadata])).toEqual([
      [0, tiny(1).samples, undefined],
      [2, tiny(3).samples, undefined],
    ]);
    expect(salvage(bytes.subarray(0, -5))).toMatchObject({
      image: { samples: image.samples },
      lost: [],
      intact: false,
    });
  });

  test('gives no wrong sample or metadata, wherever a byte is changed', () => {
    const [{ samples, metadata }] = readFile(several).images;
    const outcomes = new Set();
    for (let at = 0; at < chunksOf(several)[0].length + 20; at++) {
      const { images } = readFile(several.with(at, several[at] ^ 4), { salvage: true });
      const [first, overview] = [0, 2].map((wanted) => images.find(({ number }) => number === wanted));
      if (first) expect([first.samples, first.metadata ?? metadata]).toEqual([samples, metadata]);
      expect(overview).toMatchObject({ auxiliary: true, samples: tiny(2).samples });
      expect(overview.metadata ?? tiny(2).metadata).toEqual(tiny(2).metadata);
      outcomes.add([first, first?.metadata].filter(Boolean).length);
    }
    expect(outcomes).toEqual(new Set([0, 1, 2]));
  });

  test('loses metadata only to the end of its run', () => {
    const metadata = (number) => new Uint8Array(Buffer.concat([fitsHeader(number)], 90_000));
    const page = syntheticImage({ width: 200, height: 200, bitDepth: 16 });
    const stack = writeFile({
      images: [0, 1, 2, 3, 4].map((number) => ({ ...page, metadata: metadata(number) })),
    });
    const at = chunksOf(stack).filter(({ type }) => type === 'P')[0].offset + 12;
    const { images } = readFile(stack.with(at, stack[at] ^ 1), { salvage: true });
    expect(images.map((each, number) => each.metadata && sameBytes(each.metadata, metadata(number)))).toEqual(
      [true, undefined, undefined, true, true],
    );
  });

  test('gives a trailer whole or not at all', () => {
    const pieces = [1, 2, 3].map((seed) => randomBytes(20_000, seed));
    const whole = writeFile({ images: [scene], pieces });
    const counts = chunksOf(whole)
      .slice(-4)
      .map(
        ({ offset }) =>
          readFile(whole.with(offset + 30, whole[offset + 30] ^ 1), { salvage: true }).pieces.length,
      );
    expect(counts).toEqual([3, 0, 0, 0]);
    expect(readFile(whole.subarray(0, -1), { salvage: true }).pieces).toEqual(pieces);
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
