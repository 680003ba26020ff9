import { describe, expect, test } from 'vitest';
import { shapeOf } from '../../src/core/image.js';
import { readFromBytes } from '../../src/core/io/reading.js';
import { windowOf } from '../../src/core/window.js';
import { rlt } from '../../src/formats/rlt/index.js';
import { presentation } from '../../src/formats/rlt/presentation.js';
import { compress, decompress, decompressFrom, decompressStream } from '../../src/index.js';
import { Digester } from '../../src/jobs/digest.js';
import { crop, sameBytes } from '../support/images.js';
import { makeImage, syntheticImage } from '../support/random.js';
import { checksum } from './spec/checksum.js';
import { decode } from './spec/decode.js';
import { chunksOf, fitsHeader, randomBytes, readFile, tilesOf, writeFile } from './support.js';

const page = (seed, shape = {}) => syntheticImage({ width: 12, height: 9, ...shape }, seed);
const contentBytes = (file) => tilesOf(file).reduce((sum, { content }) => sum + content.length, 0);
const overheadOf = (file) => file.length - contentBytes(file);

/** Flat but for a patch of noise, so that tiny tiles and a large one take turns. */
function patched(width, height) {
  const noise = randomBytes(4096, 1);
  const isInPatch = (x, y) => x >= width - 64 && y >= 300 && y < 364;
  return makeImage({ width, height, bitDepth: 8 }, (x, y) =>
    isInPatch(x, y) ? noise[(y % 64) * 64 + (x % 64)] : y >> 9,
  );
}
const wide = patched(5400, 520);

const FILES = {
  'one image': { images: [page(1)] },
  'pages and overviews': {
    images: [
      { ...page(1), metadata: Uint8Array.of(1, 2, 3) },
      { ...page(2), metadata: fitsHeader(1) },
      { ...page(3, { bands: 3, signed: true }), metadata: fitsHeader(2) },
      { ...page(4, { width: 200, height: 200, bitDepth: 16 }), metadata: randomBytes(20_000, 1) },
      { ...page(5), metadata: randomBytes(17_000, 2), auxiliary: true },
      { ...page(6), metadata: fitsHeader(3), auxiliary: true },
    ],
    pieces: [fitsHeader(4), new Uint8Array(0), Uint8Array.of(9), randomBytes(3000, 3), fitsHeader(5)],
    digest: 0xfedcba98,
    holdsFile: true,
  },
  'packed tiles': { images: [wide, patched(600, 1000)], digest: 0 },
  'attachments in parts': {
    images: [{ ...page(1), metadata: new Uint8Array(2 ** 24 + 1).fill(3, 2 ** 24 - 5) }],
    pieces: [Uint8Array.of(1), new Uint8Array(2 ** 24 + 9).fill(4, 7), Uint8Array.of(2)],
  },
};

function expectContents(actual, { images, pieces = [], digest, holdsFile = false }) {
  const none = new Uint8Array(0);
  expect(actual.images.map(({ auxiliary }) => Boolean(auxiliary))).toEqual(
    images.map(({ auxiliary }) => Boolean(auxiliary)),
  );
  images.forEach(({ samples, metadata = none }, at) => {
    expect(sameBytes(samples.constructor.from(actual.images[at].samples), samples)).toBe(true);
    expect(sameBytes(actual.images[at].metadata ?? none, metadata)).toBe(true);
  });
  expect(actual.pieces.map((piece, at) => sameBytes(piece, pieces[at]))).toEqual(pieces.map(() => true));
  expect([actual.digest, actual.holdsFile]).toEqual([digest, holdsFile]);
}

describe('all that a file was given comes back', () => {
  const seen = new Set();

  test.each(Object.keys(FILES))('with %s, in order, by the index, and by the format page', (name) => {
    const file = writeFile(FILES[name]);
    for (const context of [{}, { size: undefined }, { wants: 'part' }])
      expectContents(readFile(file, context), FILES[name]);
    expectContents(decode(file, seen), FILES[name]);
    const salvaged = readFile(Buffer.concat([file, Buffer.of(0)]), { salvage: true });
    expectContents(salvaged, { ...FILES[name], digest: undefined, holdsFile: false });
  });

  test('and those files use every kind of chunk and record', () => {
    const features = [
      ...[...'TPDMF'].map((type) => `chunk: ${type}`),
      ...[4, 16, 32, 64, 128].map((flag) => `image flag: ${flag}`),
      ...['placed', 'next'].map((kind) => `packed tile: ${kind}`),
      ...['coded', 'stored'].flatMap((kind) => [`piece: ${kind}, fresh`, `piece: ${kind}, joining`]),
    ];
    expect(features.filter((feature) => !seen.has(feature))).toEqual([]);
  });
});

describe('the container costs', () => {
  test('at most 30 bytes for one tile', () => {
    expect(
      overheadOf(compress(makeImage({ width: 512, height: 512, bitDepth: 16 }, () => 5))),
    ).toBeLessThanOrEqual(30);
    expect(overheadOf(compress(page(1, { width: 100, height: 100 })))).toBeLessThanOrEqual(30);
  });

  test('under 8 bytes for each further page, and under 20 with a header that changes a little', () => {
    const pages = Array.from({ length: 300 }, (_, number) => page(number));
    expect(overheadOf(writeFile({ images: pages }))).toBeLessThan(8 * pages.length + 30);
    const images = pages.map((each, number) => ({ ...each, metadata: fitsHeader(number) }));
    expect(overheadOf(writeFile({ images }))).toBeLessThan(20 * pages.length);
  });
});

test('the first chunk has the frame of version 1 and then the version, so that the first release asks for an upgrade', () => {
  const file = Buffer.from(compress(page(1)));
  expect([file.toString('latin1', 0, 4), file.readUint32LE(4), file[8]]).toEqual([
    '\x89RLT',
    file.length - 12,
    2,
  ]);
  expect(file.readUint32LE(file.length - 4)).toBe(checksum(file.subarray(0, -4)));
});

describe('an image of packed tiles', () => {
  const image = { ...wide, metadata: fitsHeader(1) };
  const file = compress(image);
  const read = (reading) => readFromBytes(file, reading);
  const open = (context) => read(read(rlt.open({ size: file.length, ...context })).nextImage());

  test('has the same bytes when its strips are coded apart, in any order', () => {
    const encoder = rlt.createEncoder(rlt.resolve({}), {});
    const { stripRows, share } = encoder.beginImage({ shape: shapeOf(image), metadata: image.metadata });
    const { opening, plan, record } = share();
    const strips = [];
    for (let index = Math.ceil(image.height / stripRows) - 1; index >= 0; index--) {
      const pieces = [];
      const samples = image.samples.subarray(
        ...[index, index + 1].map((edge) => edge * stripRows * image.width),
      );
      const receipt = rlt.strips.encode(structuredClone(plan), index * stripRows, samples, (piece) =>
        pieces.push(piece.slice()),
      );
      strips.unshift({ receipt, pieces });
    }
    for (const { receipt } of strips) record(structuredClone(receipt));
    const shared = Buffer.concat([
      ...opening,
      ...strips.flatMap(({ pieces }) => pieces),
      ...encoder.finish(),
    ]);
    expect(sameBytes(shared, file)).toBe(true);
  });

  test.each(['all', 'part'])('decodes from a plan, wanting %s', (wants) => {
    const window = windowOf(shapeOf(image));
    const samples = new Uint8Array(image.samples.length);
    read(rlt.strips.decode(structuredClone(read(open({ wants }).share(window))), window, samples));
    expect(sameBytes(samples, image.samples)).toBe(true);
  });

  test('gives a region from the first and last chunks, the index and its own chunk', async () => {
    const region = { x: 2000, y: 510, width: 9, height: 9 };
    const isIn = ({ x, y, width, height }) => x + width > region.x && y + height > region.y;
    const file = writeFile({ images: [image], pieces: [1, 2, 3].map((seed) => randomBytes(20_000, seed)) });
    const chunks = chunksOf(file);
    const opened = new Set();
    const source = {
      size: file.length,
      read(offset, length) {
        opened.add(chunks.findIndex((chunk) => offset < chunk.offset + chunk.length));
        return file.subarray(offset, offset + length);
      },
    };
    expect((await decompressFrom(source, { region })).samples).toEqual(crop(image, region).samples);
    const own = chunks.findIndex(
      ({ offset }) => offset === tilesOf(file).find(({ box }) => isIn(box)).offset,
    );
    expect(opened).toEqual(new Set([0, -1, own, chunks.length - 1]));
  });

  test('comes through a pipe a byte at a time', async () => {
    const strips = [];
    for await (const { samples } of decompressStream(Array.from(file, (byte) => Uint8Array.of(byte))))
      strips.push(samples);
    expect(sameBytes(Buffer.concat(strips), image.samples)).toBe(true);
  });

  test('tells its coders, from a file as from a pipe', () => {
    const [ofFile, ofPipe] = [file.length, undefined].map((size) =>
      read(presentation.describeImage(open({ size, wants: 'description' }).coding)),
    );
    expect(ofFile).toEqual(ofPipe);
    expect(ofFile.facts.coders.length).toBeGreaterThan(0);
    expect(ofFile.lines[1]).toMatch(new RegExp(`^coders: ${ofFile.facts.coders[0]} \\(\\d+ tiles?\\)`));
  });
});

test('the metadata of one image of many is that of its own', () => {
  const file = writeFile({
    images: Array.from({ length: 200 }, (_, number) => ({ ...page(number), metadata: fitsHeader(number) })),
  });
  for (const image of [199, 0, 91, 92])
    expect(decompress(file, { image }).metadata).toEqual(fitsHeader(image));
});

test("the digest of a source is the format page's", async () => {
  const [source, header] = [randomBytes(2 ** 17 + 5, 1), fitsHeader(1)];
  const sums = Buffer.alloc(12);
  for (const block of [0, 1, 2])
    sums.writeUint32LE(checksum(source.subarray(block << 16, (block + 1) << 16)), 4 * block);
  const digester = new Digester();
  digester.add(0, source);
  const digest = checksum(sums, source.length);
  expect(await digester.finish(source.length)).toBe(digest);
  expect(await digester.finish(source.length, undefined, header)).toBe(checksum(header, digest));
});
