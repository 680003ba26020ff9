import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as ricelet from '../../src/index.js';
import { SCENES, scenePgm } from '../../testdata/generate-scenes.js';
import { projectRoot } from '../support/corpus.js';
import { codeOf, sameBytes } from '../support/images.js';
import { failureOf, syntheticImage } from '../support/random.js';

const { compress, decompress, inspect } = ricelet;
const image = syntheticImage({ width: 40, height: 30, bands: 2 });

test('the root exports what it promises, and no more', () => {
  expect(Object.keys(ricelet).sort()).toEqual(
    'RiceletError compress compressStream decompress decompressFrom decompressStream inspect salvage toRgba urlSource'.split(
      ' ',
    ),
  );
});

describe.each(['rlt', 'ccsds122'])('%s', (format) => {
  test('inputs are not changed, and results own their memory', () => {
    const before = image.samples.slice();
    const bytes = compress(image, { format });
    const kept = bytes.slice();
    const { samples } = decompress(bytes);
    decompress(compress(syntheticImage({ width: 900, height: 700 }, 2), { format }));
    expect([sameBytes(image.samples, before), sameBytes(bytes, kept), sameBytes(samples, before)]).toEqual([
      true,
      true,
      true,
    ]);
    expect([bytes.buffer.byteLength, samples.buffer.byteLength]).toEqual([bytes.length, samples.byteLength]);
  });

  test('any integer array, at any offset, gives the same bytes', () => {
    const bytes = compress(image, { format });
    const offset = Uint16Array.of(9999, ...image.samples, 9999).subarray(1, -1);
    for (const samples of [offset, Int32Array.from(image.samples), Int16Array.from(image.samples)]) {
      expect(sameBytes(compress({ ...image, samples }, { format }), bytes)).toBe(true);
    }
    expect(
      sameBytes(decompress(Buffer.concat([Buffer.of(1), bytes]).subarray(1)).samples, image.samples),
    ).toBe(true);
  });

  test.each([
    [Uint16Array, false, 1024],
    [Int32Array, false, 65536],
    [Int16Array, false, -1],
    [Int16Array, true, -513],
    [Int16Array, true, 512],
    [Uint16Array, true, 65535],
  ])(
    'a sample outside the depth is refused with its place and value (%o, signed %s, %i)',
    async (Type, signed, value) => {
      const samples = new Type(2400);
      samples[1200 + 40 * 29 + 7] = value;
      const error = await failureOf(() => compress({ ...image, signed, samples }, { format }));
      expect(error.code).toBe('SAMPLE_OUT_OF_RANGE');
      expect(error.message).toContain(`x=7, y=29 of band 2 is ${value},`);
    },
  );

  test('inspect gives the shape', () => {
    expect(inspect(compress(image, { format }))).toEqual({
      format,
      lossy: false,
      images: [{ ...image, samples: undefined }],
    });
  });
});

test.each([
  ['INVALID_IMAGE', () => compress(null)],
  ['INVALID_IMAGE', () => compress({ ...image, width: 0 })],
  ['INVALID_IMAGE', () => compress({ ...image, bitDepth: 33 })],
  ['INVALID_IMAGE', () => compress({ ...image, bands: 3 })],
  ['INVALID_IMAGE', () => compress({ ...image, samples: Float32Array.from(image.samples) })],
  ['INVALID_IMAGE', () => compress({ ...image, samples: [...image.samples] })],
  ['INVALID_ARGUMENT', () => compress(image, { select: 'best' })],
  ['INVALID_ARGUMENT', () => compress(image, { format: 'jpeg' })],
  ['INVALID_ARGUMENT', () => compress(image, { rate: 1 })],
  ['INVALID_ARGUMENT', () => decompress('text')],
  ['INVALID_ARGUMENT', () => decompress(compress(image), { image: 1 })],
  ['UNKNOWN_FORMAT', () => decompress(Buffer.from('P5 1 1 255 x'))],
])('bad input gives %s (%#)', (code, action) => {
  expect(codeOf(action)).toBe(code);
});

test.each(Object.keys(SCENES))('testdata/%s.pgm is what its generator makes', (name) => {
  expect(sameBytes(scenePgm(name), readFileSync(`${projectRoot}/testdata/${name}.pgm`))).toBe(true);
});
