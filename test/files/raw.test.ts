import { describe, expect, it } from 'vitest';
import { failureOf, syntheticImage } from '../support/random.js';
import { bytes, load, pipeOf, save } from './support.js';

describe('raw', () => {
  it.each([
    ['bsq', [1, 2, 3, 4, 5, 6, 7, -8]],
    ['bil', [1, 2, 5, 6, 3, 4, 7, -8]],
    ['bip', [1, 3, 5, 7, 2, 4, 6, -8]],
  ])('reads big-endian %s after an offset, and gives it back', async (interleave, samples) => {
    const data = bytes('P5\n', [0, 1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6, 0, 7, 255, 248]);
    const raw = {
      width: 2,
      height: 2,
      bands: 2,
      bitDepth: 12,
      signed: true,
      bigEndian: true,
      offset: 3,
      interleave,
    };
    const file = await load(pipeOf(data, interleave === 'bsq'), { raw, strip: 1 });
    expect([...file.images[0].samples]).toEqual(samples);
    expect((await save('raw', file, 1)).data).toEqual(data);
  });

  it('writes other sources band after band, little-endian', async () => {
    const file = await load(bytes('P6\n2 1\n1000\n', [1, 1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6]));
    expect(await save('raw', file)).toMatchObject({
      data: bytes([1, 1, 4, 0, 2, 0, 5, 0, 3, 0, 6, 0]),
      notices: ['Left out of the raw file: maxval 1000.'],
    });
  });

  it('handles strips longer than the pieces it works in', async () => {
    const image = syntheticImage({ width: 301, height: 400, bands: 3, bitDepth: 20 });
    const { data } = await save('raw', { images: [image] }, 399);
    expect(data.equals(Buffer.from(image.samples.buffer))).toBe(true);
    const file = await load(data, { raw: { ...image, interleave: 'bip' }, strip: 399 });
    expect(file.images[0].samples.at(-2)).toBe(image.samples.at(-4));
    expect((await save('raw', file, 399)).data.equals(data)).toBe(true);
  });

  it.each([11, 13])('gives both lengths for %i bytes in place of 12', async (length) => {
    for (const input of [new Uint8Array(length), pipeOf(new Uint8Array(length))]) {
      const { message } = await failureOf(() => load(input, { raw: { width: 3, height: 2, bitDepth: 10 } }));
      expect(message).toMatch(new RegExp(`${length} bytes.* 12\\.`));
    }
  });
});
