import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { CODES, ESCAPES, lowEntropyTables } from '../../src/formats/ccsds123/low-entropy.js';
import { planImage } from '../../src/formats/ccsds123/plan.js';
import { codeReadably } from '../../src/formats/ccsds123/readable-coders.js';
import { predictReadably } from '../../src/formats/ccsds123/readable-predictor.js';
import { compress, decompress, inspect } from '../../src/index.js';
import { hasCorpus } from '../support/corpus.js';
import { CASES } from './support.js';

const sha256 = (data) => createHash('sha256').update(data).digest('hex');

it('has every word of annex B', () => {
  const { nodes } = lowEntropyTables();
  const inputs = [];
  const lines = Array.from({ length: nodes.length / 4 }, (_, node) => {
    const [link, firstChild, word, length] = nodes.subarray(4 * node);
    const { code, text } = node < CODES ? { code: node, text: '' } : inputs[link >> 4];
    const symbol = (link & 15) === ESCAPES[code] ? 'X' : (link & 15).toString(16).toUpperCase();
    inputs[node] = { code, text: node < CODES ? '' : text + symbol };
    return `${code} ${firstChild ? 'flush' : 'code'} ${inputs[node].text} ${word.toString(2).padStart(length, '0')}\n`;
  });
  // The digest is of the same lines, taken from the text of tables B-1 to B-32.
  expect(sha256(lines.sort().join(''))).toBe(
    '9b03cd0af83ab857abe4bf353df18d8b82a2a0e53df004f5e3df4ae8fc0b4f10',
  );
});

describe.skipIf(!hasCorpus)("the verification model's streams", () => {
  it.each(CASES)(
    'writes $name from its parameters, and from its header',
    ({ image, options, bytes, row }) => {
      expect(sha256(compress(image, options))).toBe(sha256(bytes));
      const { maxError, relativeError } = row.u === '-' ? {} : options;
      const like = bytes.subarray(0, Number(row.header_bytes));
      expect(sha256(compress(image, { like, maxError, relativeError }))).toBe(sha256(bytes));
    },
  );

  it.each(CASES)('reads $name', ({ image: { samples, ...shape }, bytes, row }) => {
    const lossy = row.max_error !== '0';
    expect(inspect(bytes)).toEqual({ format: 'ccsds123', lossy, images: [shape] });
    const expected = lossy ? row.reconstruction_sha256 : sha256(Int32Array.from(samples));
    expect(sha256(Int32Array.from(decompress(bytes).samples))).toBe(expected);
  });

  it.each(CASES)('writes $name in the readable form', ({ image, options, bytes }) => {
    const plan = planImage(image, options);
    expect(sha256(codeReadably(predictReadably(image.samples, plan).indices, plan))).toBe(sha256(bytes));
  });
});
