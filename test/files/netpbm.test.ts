import { describe, expect, it } from 'vitest';
import { failureOf, syntheticImage } from '../support/random.js';
import { bytes, excerptOf, load, pipeOf, samplesOf, save } from './support.js';

const FILES = {
  'a usual PGM': [bytes('P5\n2 1\n1023\n', [3, 255, 0, 1]), 10, [1023, 1]],
  'comments and maxval 1000': [bytes('P5 #a\r2\t1#b\n1000#c\n', [3, 232, 0, 10]), 10, [1000, 10]],
  'a PPM with bytes after it': [bytes('P6\n2 1\n255\n', [1, 2, 3, 4, 5, 6], 'end'), 8, [1, 4, 2, 5, 3, 6]],
  'a PBM, with 0 for black': [bytes('P4\n3 2\n', [0b10100000, 0b01000000]), 1, [0, 1, 0, 1, 0, 1]],
  'a PAM': [bytes('P7\n#c\nHEIGHT 1\nWIDTH 1\nDEPTH 2\nMAXVAL 5\nTUPLTYPE A\nENDHDR\n', [5, 0]), 3, [5, 0]],
  'a plain PBM': [bytes('P1\n3 1\n10 #x\n1'), 1, [0, 1, 0]],
  'a plain PGM': [bytes('\xef\xbb\xbfP2\r\n3 1\r\n300\r\n 007\t0 # 5x\r\n300\r\n\r\n'), 9, [7, 0, 300]],
  'a plain PPM': [bytes('P3 1 2 9 1 2 3\n4 5 6\n'), 4, [1, 4, 2, 5, 3, 6]],
  'images of mixed kinds': [bytes('P5 1 1 9 ', [7], '\nP2 1 1 9 8\nP6 1 1 255\n', [1, 2, 3], '\n'), 4, [7]],
};

describe('Netpbm', () => {
  it.each(Object.entries(FILES))(
    'reads %s from a pipe and gives it back',
    async (_, [data, depth, samples]) => {
      const file = await load(pipeOf(data));
      expect([file.images[0].bitDepth, [...file.images[0].samples]]).toEqual([depth, samples]);
      expect(await save(file.type, file)).toMatchObject({ data, notices: [], spooled: false });
    },
  );

  it('gives back the unused bits that end the rows of a PBM', async () => {
    const data = bytes('P4\n11 2\n', [0xff, 0x01, 0x00, 0x30]);
    const file = await load(pipeOf(data));
    expect(samplesOf(file)[0].join('')).toBe('0000000011111111111110');
    expect((await save('pbm', file, 1)).data).toEqual(data);
  });

  it('spends four bytes on a usual header', async () => {
    expect([...(await load(FILES['a usual PGM'][0])).images[0].metadata]).toEqual([2, 1, 5, 0]);
  });

  it.each([
    [bytes('P5\n2 2\n255\n', [1, 2, 3]), 'TRUNCATED', /14 bytes and needs 15/],
    [bytes('P5\n2 2\n25'), 'TRUNCATED', /header/],
    [bytes('P5\n1 1\n255\n', [1], 'P5\n2 2\n255\n', [1]), 'TRUNCATED', /cut short/],
    [bytes('P2\n2 2\n9\n1 2 3\n'), 'TRUNCATED', /3 of its 4/],
    [Buffer.from('\ufeffP2 1 1 9 1', 'utf16le'), 'UNSUPPORTED', /UTF-16/],
    [bytes('P5\n0 2\n255\n'), 'CORRUPT', /width is "0"/],
    [bytes('P5\n1 1\n65536\n', [0, 0]), 'CORRUPT', /maxval/],
    [bytes('P2\n2 1\n9\n1 2.5\n'), 'CORRUPT', /sample 2 is "2.5"/],
    [bytes('P5\n2 1\n1000\n', [0, 0, 3, 233]), 'SAMPLE_OUT_OF_RANGE', /x=1, y=0 is 1001/],
    [bytes('P3\n1 1\n9\n1 65537 3'), 'SAMPLE_OUT_OF_RANGE', /band 2 is 65537/],
  ])('refuses bad file %#', async (data, code, message) => {
    for (const input of [data, pipeOf(data)]) {
      expect(await failureOf(() => load(input))).toMatchObject({
        code,
        message: expect.stringMatching(message),
      });
    }
  });

  it('keeps the maxval and comments in another kind and in an excerpt', async () => {
    const [image] = (await load(bytes('P2\n#c\n2 1\n1000\n5 1000\n'))).images;
    expect((await save('pam', { images: [image] })).data).toEqual(
      bytes('P7\n#c\nWIDTH 2\nHEIGHT 1\nDEPTH 1\nMAXVAL 1000\nTUPLTYPE GRAYSCALE\nENDHDR\n', [0, 5, 3, 232]),
    );
    const overshooting = { ...excerptOf(image, { reduce: 2 }), samples: Uint16Array.of(1010) };
    expect((await save('pgm', { images: [overshooting] })).data).toEqual(
      bytes('P5\n#c\n1 1\n1000\n', [3, 232]),
    );
  });

  it('refuses samples that it cannot hold, and names a type that can', async () => {
    for (const shape of [{ bands: 7 }, { signed: true }, { bitDepth: 17 }]) {
      const images = [syntheticImage({ width: 2, height: 2, ...shape })];
      expect(await failureOf(() => save('pgm', { images }))).toMatchObject({
        code: 'CANNOT_HOLD',
        message: expect.stringContaining('TIFF'),
      });
    }
  });
});
