import { describe, expect, test } from 'vitest';
import { headerBytes, headerLength } from '../../src/formats/ccsds122/header.js';
import { compress, decompress, inspect, salvage } from '../../src/index.js';
import { psnrOf } from '../support/ccsds122-cases.js';
import { codeOf, crop, fingerprint, TEXTURES } from '../support/images.js';
import { failureOf, seededRandom, syntheticImage } from '../support/random.js';
import { segmentsOf } from './support.js';

const format = 'ccsds122';
const image = syntheticImage({ width: 61, height: 75 });
const stream = compress(image, { format });

test('a header has the fields of tables 4-4 to 4-7', () => {
  const flat = { width: 17, height: 20, bitDepth: 17, signed: true, samples: new Int32Array(340) };
  const options = {
    format,
    segByteLimit: 300,
    bitPlaneStop: 3,
    stageStop: 2,
    acSelect: 'simple',
    wordLength: 24,
    weights: { HH1: 3 },
  };
  const expected = [
    '1 1 00000000 00001 00000 0 1 1 1  100 00000',
    '000000000000000000100101100 0 00011 01 0 0000',
    '00000000000000001001 1 0 00',
    '1 0 1 1 0001 00000000000000010001 0 100 1 11 01 01 01 10 10 10 11 11 11 00000000000',
  ];
  const bits = Array.from(compress(flat, options).subarray(0, 20), (byte) =>
    byte.toString(2).padStart(8, '0'),
  );
  expect(bits.join('')).toBe(expected.join('').replaceAll(' ', ''));
});

test.each([{}, { transpose: true }, { segmentBlocks: 2 ** 20 }])(
  'bands go out as images and come back as bands (%j)',
  (options) => {
    const bands = syntheticImage({ width: 30, height: 41, bands: 3, bitDepth: 13, signed: true });
    expect(fingerprint(decompress(compress(bands, { format, ...options })))).toEqual(fingerprint(bands));
  },
);

test('images of different shapes stay apart', () => {
  const other = syntheticImage({ width: 61, height: 20 });
  const joined = Buffer.concat([stream, stream, compress(other, { format })]);
  expect(inspect(joined).images.map(({ height, bands }) => [height, bands])).toEqual([
    [75, 2],
    [20, 1],
  ]);
  expect(fingerprint(decompress(joined, { image: 1 }))).toEqual(fingerprint(other));
});

test('the segment count wraps past 255', () => {
  const tall = syntheticImage({ width: 128, height: 2100, bitDepth: 4 });
  expect(fingerprint(decompress(compress(tall, { format })))).toEqual(fingerprint(tall));
});

test.each([
  [27, false],
  [28, true],
])('the float wavelet takes %i bits', (bitDepth, signed) => {
  const deep = TEXTURES.extremes({ width: 40, height: 40, bitDepth, signed }, 3);
  const { samples } = decompress(compress(deep, { format, dwt: 'float' }));
  expect(
    Math.max(...Array.from(samples, (sample, index) => Math.abs(sample - deep.samples[index]))),
  ).toBeLessThanOrEqual(2);
});

test('a rate is a ceiling, and more of it gives a better picture', () => {
  const scene = syntheticImage({ width: 203, height: 99 }, 1, 0.1);
  const qualities = [0.5, 1, 2, 4].map((rate) => {
    const bytes = compress(scene, { format, rate, segmentBlocks: 100 });
    expect((8 * bytes.length) / scene.samples.length / rate).toSatisfy((share) => share > 0.99 && share <= 1);
    return psnrOf(decompress(bytes), scene);
  });
  expect(qualities).toEqual(qualities.toSorted((a, b) => a - b));
});

test.each([
  [{ width: 16 }, {}, 'CANNOT_HOLD', '.rlt'],
  [{ height: 16 }, {}, 'CANNOT_HOLD', '.rlt'],
  [{ bitDepth: 26 }, {}, 'CANNOT_HOLD', '.rlt'],
  [{ bitDepth: 28 }, { dwt: 'float' }, 'CANNOT_HOLD', '.rlt'],
  [{}, { select: 'geometric' }, 'INVALID_ARGUMENT', '4.3.2.11'],
  [{}, { segmentBlocks: 15 }, 'INVALID_ARGUMENT', '16'],
  [{}, { segByteLimit: 19 }, 'INVALID_ARGUMENT', 'header'],
  [{}, { segByteLimit: 101, wordLength: 16 }, 'INVALID_ARGUMENT', 'multiple'],
  [{}, { useFill: true }, 'INVALID_ARGUMENT', 'limit'],
  [{}, { weights: { LL4: 1 } }, 'INVALID_ARGUMENT', 'LL4'],
])('an image of %j with %j is refused', async (shape, options, code, hint) => {
  const error = await failureOf(() =>
    compress(syntheticImage({ width: 20, height: 20, ...shape }), { format, ...options }),
  );
  expect(error).toMatchObject({ code, message: expect.stringContaining(hint) });
});

describe('omitted header parts', () => {
  const options = { segmentBlocks: 24, wordLength: 16 };
  const ccsds122 = { ...options, width: 61, bitDepth: 10 };
  const bare = compress(image, { format, headers: 'none', ...options });

  test('are named in the error, and can be given', async () => {
    const error = await failureOf(() => decompress(bare, { ccsds122: { width: 61 } }));
    expect([error.code, error.message.match(/(?<=\()\w+(?=\))/g)]).toEqual([
      'MISSING_PARAMETERS',
      ['bitDepth', 'segmentBlocks'],
    ]);
    expect(fingerprint(decompress(bare, { ccsds122 }))).toEqual(fingerprint(image));
  });

  test.each([
    [24, 1],
    [24, 3],
    [5000, 2],
  ])('need no more with %i blocks a segment and %i bands', (segmentBlocks, bands) => {
    const scene = syntheticImage({ width: 61, height: 75, bands });
    const bytes = compress(scene, { format, headers: 'none', segmentBlocks });
    expect(fingerprint(decompress(bytes, { ccsds122: { width: 61, bitDepth: 10, segmentBlocks } }))).toEqual(
      fingerprint(scene),
    );
  });

  test('need the height too, if a shorter last segment omits its size', () => {
    const segments = segmentsOf(compress(image, { format, segmentBlocks: 36 }));
    const last = segments.pop();
    const cut = Buffer.concat([
      ...segments.map(({ bytes }) => bytes),
      headerBytes({ ...last, part3: undefined }),
      last.bytes.subarray(headerLength(last)),
    ]);
    expect(codeOf(() => decompress(cut))).toBe('MISSING_PARAMETERS');
    expect(fingerprint(decompress(cut, { ccsds122: { height: 75 } }))).toEqual(fingerprint(image));
  });
});

describe('damage', () => {
  test('every prefix is an error', () => {
    expect(
      new Set(Array.from(stream, (_, length) => codeOf(() => decompress(stream.subarray(0, length))))),
    ).toEqual(new Set(['TRUNCATED']));
  });

  test('salvage keeps the rows before the cut exact, and says which are not', () => {
    const scene = syntheticImage({ width: 128, height: 300, bands: 2 });
    const bytes = compress(scene, { format });
    const { image: rest, lost } = salvage(bytes.subarray(0, 0.8 * bytes.length));
    expect(rest).toMatchObject({ height: 300, bands: 2 });
    expect(lost).toEqual([
      { x: 0, y: lost[0].y, width: 128, height: 300 - lost[0].y, firstBand: 1, bands: 1 },
    ]);
    expect(lost[0].y).toBeGreaterThan(140);
    const above = { x: 0, y: 0, width: 128, height: lost[0].y };
    expect(fingerprint(crop(rest, above))).toEqual(fingerprint(crop(scene, above)));
  });

  test('salvage reports a band of which nothing is left', () => {
    expect(salvage(stream)).toMatchObject({ intact: true, lost: [] });
    expect(salvage(Buffer.concat([stream, stream.subarray(0, 5)]))).toMatchObject({
      intact: false,
      lost: [{ firstBand: 1, height: 75 }],
    });
  });

  test('salvage does not believe the size of a segment that has hardly any bytes', () => {
    const [first] = segmentsOf(stream);
    const header = headerBytes({ ...first, part3: { ...first.part3, segmentBlocks: 2 ** 20 } });
    expect(salvage(Uint8Array.of(...header, 0, 0)).image.samples.length).toBeLessThan(2 ** 21);
  });

  test('salvage of two rows of float blocks gives a picture', () => {
    const floats = compress(image, { format, dwt: 'float' });
    const { image: top } = salvage(floats.subarray(0, segmentsOf(floats)[0].size));
    expect(psnrOf(top, crop(image, { x: 0, y: 0, width: 61, height: 4 }))).toBeGreaterThan(25);
  });

  test('salvage of one segment improves with every piece', () => {
    const single = compress(image, { format, segmentBlocks: 1000 });
    const qualities = [0.02, 0.1, 0.3, 0.6, 0.9].map((share) =>
      psnrOf(salvage(single.subarray(0, share * single.length)).image, image),
    );
    expect(qualities).toEqual(qualities.toSorted((a, b) => a - b));
    expect(qualities.at(-1)).toBeGreaterThan(55);
  });

  test.each([
    {},
    { rate: 2, useFill: true },
    { dwt: 'float', headers: 'every' },
    { transpose: true, weights: { HH3: 0, HL1: 3 } },
  ])('mutations of a stream with %j give an image within the limit, or a typed error', (options) => {
    const valid = compress(image, { format, ...options });
    const random = seededRandom(valid.length);
    const codes = new Set();
    for (let round = 0; round < 500; round++) {
      const mutated = valid.slice();
      for (let edits = 1 + Math.floor(random() * 3); edits > 0; edits--)
        mutated[Math.floor(random() ** 3 * valid.length)] ^= 1 << Math.floor(random() * 8);
      const decode = round % 2 ? decompress : (...args) => salvage(...args).image;
      codes.add(
        codeOf(() =>
          expect(decode(mutated, { maxSamples: 50_000 }).samples.length).toBeLessThanOrEqual(50_000),
        ),
      );
    }
    expect(
      [...codes].filter(
        (code) => !/^(none|CORRUPT|TRUNCATED|LIMIT_EXCEEDED|UNKNOWN_FORMAT|MISSING_PARAMETERS)$/.test(code),
      ),
    ).toEqual([]);
    expect(codes).toContain('CORRUPT');
  });

  test('a few bytes that claim a million blocks are refused', () => {
    const [first] = segmentsOf(stream);
    const header = headerBytes({
      ...first,
      part2: { ...first.part2, segByteLimit: 20 },
      part3: { ...first.part3, segmentBlocks: 2 ** 20 },
    });
    expect(codeOf(() => decompress(Uint8Array.of(...header, 0)))).toBe('LIMIT_EXCEEDED');
  });
});
