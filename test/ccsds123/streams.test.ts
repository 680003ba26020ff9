import { describe, expect, it } from 'vitest';
import { encodeImages } from '../../src/api/compress.js';
import { concatBytes } from '../../src/core/bits/bytes.js';
import { readFromBytes } from '../../src/core/io/reading.js';
import { ccsds123 } from '../../src/formats/ccsds123/index.js';
import {
  compress,
  compressStream,
  decompress,
  decompressStream,
  inspect,
  RiceletError,
  salvage,
} from '../../src/index.js';
import { failureOf, makeImage, seededRandom, syntheticImage } from '../support/random.js';
import { format, randomCase } from './support.js';

const cube = syntheticImage({ width: 21, height: 9, bands: 4, bitDepth: 12 });
const LAYOUTS = ['sample', 'hybrid', 'block'].flatMap((coder) =>
  ['bsq', 'bip'].map((order) => ({ coder, order })),
);
const headerOf = (bytes) => readFromBytes(bytes, ccsds123.optionsOfStream());
const same = (a, b) => Buffer.from(a.buffer).equals(Buffer.from(b.buffer));

function codeOf(action) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof RiceletError)) throw error;
    return error.code;
  }
  return 'none';
}

async function gather(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

function* inPieces(bytes, length) {
  for (let offset = 0; offset < bytes.length; offset += length) yield bytes.subarray(offset, offset + length);
}

describe.each(LAYOUTS)('with the $coder coder in $order order', (layout) => {
  const options = { format, wordSize: 4, ...layout };

  it('streams both ways, a row or a few bytes at a time', async () => {
    const image = syntheticImage({ width: 700, height: 200, bands: 2 });
    const row = (y) =>
      Uint16Array.from({ length: 1400 }, (_, at) => image.samples[(at < 700 ? 0 : 139300) + y * 700 + at]);
    const bytes = compress(image, options);
    const rows = Array.from({ length: 200 }, (_, y) => row(y));
    expect(same(concatBytes(await gather(compressStream(image, rows, options))), bytes)).toBe(true);
    const samples = new Uint16Array(image.samples.length);
    for (const strip of await gather(decompressStream(inPieces(bytes, 999)))) {
      const area = 700 * strip.height;
      for (let band = 0; band < strip.bands; band++)
        samples.set(
          strip.samples.subarray(band * area, (band + 1) * area),
          ((strip.image + band) * 200 + strip.top) * 700,
        );
    }
    expect(same(samples, image.samples)).toBe(true);
  });

  it('refuses every cut, and salvages the rows before it', () => {
    const bytes = compress(cube, options);
    let keptBefore = 0;
    for (let length = 1; length < bytes.length; length += length < 30 || length > bytes.length - 30 ? 1 : 7) {
      const cut = bytes.subarray(0, length);
      expect(['TRUNCATED', ...(layout.coder === 'hybrid' ? ['CORRUPT'] : [])]).toContain(
        codeOf(() => decompress(cut, { format })),
      );
      if (length < 19) continue;
      const { image, lost, intact } = salvage(cut);
      const expected = cube.samples.slice();
      let kept = expected.length;
      for (const { y, height, firstBand, bands } of lost) {
        for (let band = firstBand; band < firstBand + bands; band++, kept -= 21 * height)
          expected.fill(0, (band * 9 + y) * 21, (band * 9 + y + height) * 21);
      }
      expect([intact, same(image.samples, expected), kept >= keptBefore]).toEqual([false, true, true]);
      if (layout.coder !== 'hybrid')
        expect(kept / expected.length).toBeGreaterThan(length / bytes.length - 0.25);
      keptBefore = kept;
    }
  });

  it('gives a region of some bands', () => {
    const { samples } = decompress(compress(cube, options), {
      region: { x: 3, y: 4, width: 2, height: 1 },
      bands: [3, 1],
    });
    expect([...samples]).toEqual(
      [3, 1].flatMap((band) => [3, 4].map((x) => cube.samples[(band * 9 + 4) * 21 + x])),
    );
  });
});

it('decodes a hybrid image whose indices are too many to keep', () => {
  const samples = Uint8Array.from({ length: 2 ** 12 }, (_, at) => (at % 61 === 0 ? at : at >> 8));
  const image = { width: 1024, height: 1024, bands: 9, bitDepth: 8, samples: new Uint8Array(9 * 2 ** 20) };
  for (let at = 0; at < image.samples.length - 2 ** 12; at += 70001) image.samples.set(samples, at);
  for (const layout of [{ order: 'bsq' }, { order: 4, maxError: 0, updateExponent: 2 }])
    expect(
      same(decompress(compress(image, { format, coder: 'hybrid', ...layout })).samples, image.samples),
    ).toBe(true);
}, 60_000);

describe('several images', () => {
  const other = syntheticImage({ width: 5, height: 3, bands: 2, bitDepth: 7, signed: true });
  const joined = (options) =>
    concatBytes(Array.from(encodeImages([cube, other], options), (piece) => piece.slice()));

  it.each(['sample', 'block'])('follow one another with the %s coder', async (coder) => {
    const bytes = joined({ format, coder, wordSize: 7 });
    expect(inspect(bytes).images.map(({ width }) => width)).toEqual([21, 5]);
    expect([decompress(bytes), decompress(bytes, { image: 1 })]).toEqual([cube, other]);
    expect((await gather(decompressStream(inPieces(bytes, 5)))).map(({ image }) => image)).toEqual([0, 1]);
  });

  it('cannot with the hybrid coder', () => {
    expect(codeOf(() => joined({ format, coder: 'hybrid' }))).toBe('CANNOT_HOLD');
  });

  it('zeros after the last are padding, and other bytes are damage', () => {
    const bytes = compress(cube, { format });
    const notices = [];
    expect(
      decompress(concatBytes([bytes, new Uint8Array(40)]), { notify: (text) => notices.push(text) }),
    ).toEqual(cube);
    expect(notices).toEqual(['The stream ends in 40 bytes of zeros that no image needs.']);
    const followed = concatBytes([bytes, new Uint8Array(40).fill(255)]);
    expect(codeOf(() => decompress(followed))).toBe('CORRUPT');
    expect(salvage(followed)).toEqual({ image: cube, lost: [], intact: false });
  });
});

describe('the header', () => {
  it('may leave out tables, which a reader then needs', () => {
    const tables = {
      weightInit: [[], [9], [-3], [7]],
      weightExponentOffsets: [[], [-6], [5], [0]],
      damping: [1, 2, 3, 4],
      representativeOffset: 5,
      accumulatorInit: [0, 1, 2, 10],
    };
    const options = {
      format,
      predictionMode: 'reduced',
      predictionBands: 1,
      weightInitResolution: 5,
      maxError: 2,
      ...tables,
    };
    const bytes = compress(cube, { ...options, omitTables: Object.keys(tables) });
    // Tables 5-6, 5-12 and 5-13: each is flagged as in use and not sent.
    expect([bytes[12], bytes[16], ...bytes.subarray(20, 25)]).toEqual([
      0x47, 0x45, 4, 0x40, 0x40, 0x80, 0x3e,
    ]);
    expect(inspect(bytes).images).toHaveLength(1);
    expect(() => decompress(bytes, { ccsds123: { damping: 0 } })).toThrow(
      /Give weightInit, weightExponentOffsets, repr/,
    );
    expect(decompress(bytes, { ccsds123: tables })).toEqual(decompress(compress(cube, options)));
    expect(compress(cube, { like: bytes, ...tables })).toEqual(bytes);
  });

  it('holds floats as IEEE 754 does', () => {
    const half = { type: 'float', purpose: 2, structure: 'z', significandBits: 10, exponentBits: 5 };
    const write = (values) => compress(cube, { format, supplementaryTables: [{ ...half, values }] });
    const elements = (bytes) =>
      [0, 1, 2, 3].map((at) => (Buffer.from(bytes).readUInt32BE(15 + 2 * at) >>> 11) & 0xffff);
    expect(elements(write([1 / 3, -0, 65504, 2 ** -24]))).toEqual([0x3555, 0x8000, 0x7bff, 0x0001]);
    expect(elements(write([2049, 2051, -Infinity, Number.NaN]))).toEqual([0x6800, 0x6802, 0xfc00, 0x7e00]);
    expect(codeOf(() => write([0, 0, 0, 1e5]))).toBe('INVALID_ARGUMENT');
  });

  it('gives back tables of every structure', () => {
    const ramp = (length, first) => Float64Array.from({ length }, (_, at) => first + at);
    const supplementaryTables = [
      {
        type: 'unsigned',
        purpose: 4,
        structure: 'zx',
        userData: 9,
        bitDepth: 32,
        values: ramp(84, 2 ** 32 - 84),
      },
      { type: 'signed', purpose: 15, structure: 'yx', userData: 0, bitDepth: 9, values: ramp(189, -256) },
      {
        type: 'float',
        purpose: 0,
        structure: 'single',
        userData: 0,
        significandBits: 3,
        exponentBits: 2,
        exponentBias: 0,
        values: Float64Array.of(Number.NaN),
        nans: [0b111101],
      },
    ];
    const bytes = compress(cube, { format, supplementaryTables });
    expect(headerOf(bytes).options.supplementaryTables).toEqual(supplementaryTables);
    expect(decompress(bytes)).toEqual(cube);
  });

  it('has a side of 65536 as 0, and one bit as two', () => {
    const image = makeImage({ width: 65536, height: 1, bitDepth: 1 }, (x) => x % 3);
    const bytes = compress(image, { format });
    expect([...bytes.subarray(1, 8)]).toEqual([0, 0, 0, 1, 0, 1, 4]);
    expect(same(decompress(bytes).samples, image.samples)).toBe(true);
    expect(
      codeOf(() =>
        compress(
          makeImage({ width: 65537, height: 1 }, () => 0),
          { format },
        ),
      ),
    ).toBe('CANNOT_HOLD');
  });

  it('is told from CCSDS 122, text and noise', () => {
    const image = syntheticImage({ width: 32, height: 17 });
    expect(inspect(compress(image, { format, userData: 0x80 })).format).toBe(format);
    // Read as CCSDS 122, this header has a valid Part 4.
    const ambiguous = Buffer.from('c00025000500011e00011c000c00f218006000f3857a4136323e98a5669fdf5d', 'hex');
    expect(inspect(ambiguous).format).toBe(format);
    const random = seededRandom(5);
    const count = (byte) =>
      Array.from({ length: 2000 }, () => Uint8Array.from({ length: 32 }, byte)).filter(ccsds123.sniff).length;
    expect([count(() => 256 * random()), count(() => (random() < 0.1 ? 10 : 32 + 95 * random()))]).toEqual([
      0, 0,
    ]);
    for (let segmentBlocks = 16; segmentBlocks < 40; segmentBlocks++) {
      const options = {
        format: 'ccsds122',
        segmentBlocks,
        segByteLimit: segmentBlocks % 3 ? 20 + Math.floor(9999 * random()) : undefined,
      };
      expect(inspect(compress(image, options)).format).toBe('ccsds122');
    }
  });
});

it.each([
  [{ predictionBands: 16 }, /predictionBands must be a whole number from 0 to 15/],
  [{ order: 5 }, /order must be a whole number from 1 to 4/],
  [{ weightInterval: 100 }, /power of two/],
  [{ registerSize: 32, weightResolution: 19 }, /registerSize must be a whole number from 33/],
  [{ maxError: 2048 }, /maxError must be a whole number from 0 to 2047/],
  [{ maxError: [1, 2] }, /each band, 4 in all, but has 2/],
  [{ maxError: [[1], [2]], updateExponent: 2 }, /each update period, 3 in all/],
  [{ maxError: 1, updateExponent: 2, order: 'bsq' }, /needs an interleaved order/],
  [{ representativeOffset: 1 }, /needs an error limit/],
  [{ weightInit: [[0, 0, 0], [0], [], []] }, /4 in all, but has 1/],
  [{ coder: 'block', restricted: true }, /at most 4 bits/],
  [{ dynamicRange: 8 }, /outside 0 to 255/],
])('refuses %j', (options, message) => {
  expect(() => compress(cube, { format, ...options })).toThrow(message);
});

it.each([
  [{ bitDepth: 32, samples: Int8Array.of(-1) }],
  [{ bitDepth: 8, signed: true, samples: Uint32Array.of(2 ** 32 - 1) }],
  [{ bitDepth: 31, signed: true, samples: Int32Array.of(2 ** 30) }],
  [{ bitDepth: 16, samples: Int16Array.of(-1) }],
])('refuses a sample that would wrap into range: %o', async (sample) => {
  const error = await failureOf(() => compress({ width: 1, height: 1, ...sample }, { format }));
  expect(error.code).toBe('SAMPLE_OUT_OF_RANGE');
});

it('gives an image within the limit, or a typed error, for every mutation', () => {
  const maxSamples = 2 ** 16;
  for (let seed = 0; seed < Number(process.env.RICELET_SEEDS ?? 150); seed++) {
    const { image, options } = randomCase(seed);
    const bytes = compress(image, options);
    const random = seededRandom(seed);
    for (let round = 0; round < 12; round++) {
      const changed = bytes.slice();
      for (let left = 1 + 2 * random(); left >= 1; left--)
        changed[Math.floor(random() * (round % 2 ? 24 : bytes.length))] ^= 1 << (8 * random());
      const read = [decompress, (...input) => salvage(...input).image][(round >> 1) % 2];
      const code = codeOf(() =>
        expect(read(changed, { format, maxSamples }).samples.length).toBeLessThanOrEqual(maxSamples),
      );
      expect(['none', 'CORRUPT', 'TRUNCATED', 'LIMIT_EXCEEDED', 'MISSING_PARAMETERS']).toContain(code);
    }
  }
}, 600_000);
