import { describe, expect, test } from 'vitest';
import { compress, decompress, inspect } from '../../src/index.js';
import { psnrOf, referenceCases } from '../support/ccsds122-cases.js';
import { hasCorpus } from '../support/corpus.js';
import { sameBytes } from '../support/images.js';

describe.skipIf(!hasCorpus)('the reference streams', () => {
  const cases = referenceCases();

  test('are all there', () => {
    expect(cases).toHaveLength(39);
  });

  test.each(cases)('$name is reproduced byte for byte, and decodes', ({ image, options, stream, psnr }) => {
    expect(sameBytes(compress(image, options), stream)).toBe(true);
    const decoded = decompress(stream);
    expect({ ...decoded, samples: undefined }).toEqual({ ...image, samples: undefined });
    expect(psnrOf(decoded, image)).toBeGreaterThanOrEqual(psnr - 0.1);
    expect(inspect(stream).lossy).toBe(psnr < Infinity);
  });
});
