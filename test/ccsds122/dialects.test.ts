import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compress, decompress, decompressStream } from '../../src/index.js';
import { psnrOf, referenceCases } from '../support/ccsds122-cases.js';
import { corpusPath, corpusTable, hasCorpus } from '../support/corpus.js';
import { codeOf, fingerprint, sameBytes } from '../support/images.js';
import { failureOf, makeImage, seededRandom } from '../support/random.js';
import { sahara, segmentsOf } from './support.js';

const format = 'ccsds122';
const weights = { LL3: 3, HL3: 2, LH3: 3, HH3: 1, HL2: 2, LH2: 1, HH2: 0, HL1: 1, LH1: 0, HH1: 0 };

function read(stream, dialect) {
  const notices = [];
  const image = decompress(stream, { ccsds122: { dialect }, notify: (notice) => notices.push(notice) });
  return { image, said: notices.join(' ') };
}

describe.skipIf(!hasCorpus)('the streams of TER and BPE', () => {
  const ter = { dialect: 'ter', headers: 'every' };
  const given = {
    'bpe-stop4.c122': [{ dialect: 'bpe' }, /way of TER or BPE,/],
    'ter-stop4.c122': [ter, /way of TER or BPE,/],
    'ter-stop7.c122': [ter, /way of TER,/],
    'ter-weights.c122': [ter, /way of TER,/],
    'ter-weights-half.c122': [ter, /does not show whether TER/],
    'ter-word16.c122': [ter, /way of TER,/],
  };

  test.each(corpusTable('ccsds122', 'foreign', 'cases.tsv'))('$stream is read, and reproduced', (row) => {
    const stream = readFileSync(corpusPath('ccsds122', 'foreign', row.stream));
    const [options, notice] = given[row.stream];
    const [found, told] = [read(stream), read(stream, options.dialect)];
    expect([found.said, told.said]).toEqual([expect.stringMatching(notice), '']);
    expect(psnrOf(found.image, told.image) === Infinity).toBe(!found.said.includes('WRONG'));
    expect(psnrOf(told.image, sahara())).toBeGreaterThanOrEqual(
      20 * Math.log10(1023 / row.rmse_of_its_own_decoder),
    );
    expect(sameBytes(compress(sahara(), { like: stream.subarray(0, 20), ...options }), stream)).toBe(true);
  });

  test("the weights that TER was given as -cw 8 4 8 2 4 2 1 2 1 1 are the true subbands'", () => {
    const ours = compress(sahara(), { format, dialect: 'ter', weights, segmentBlocks: 2 ** 20 });
    expect(sameBytes(ours, readFileSync(corpusPath('ccsds122', 'foreign', 'ter-weights.c122')))).toBe(true);
  });

  test.each(referenceCases())('$name is taken for standard, and its header gives it again', (each) => {
    expect(read(each.stream).said).toBe('');
    const again = compress(each.image, { like: each.stream.subarray(0, 20), headers: each.options.headers });
    expect(sameBytes(again, each.stream)).toBe(true);
  });
});

/** Synthetic rows of blocks, each with noise of the given span. */
function banded(spans, seed = 1) {
  const random = seededRandom(seed);
  return makeImage({ width: 128, height: 8 * spans.length }, (_, y) => 300 + spans[y >> 3] * random());
}

test('any dialect is recognised or warned of, and the standard is never taken for another', () => {
  const outcomes = new Set();
  for (let seed = 0; seed < 240; seed++) {
    const random = seededRandom(seed);
    const pick = (...choices) => choices[Math.floor(random() * choices.length)];
    const dialect = ['standard', 'ter', 'bpe'][seed % 3];
    const limit = pick({}, {}, { segByteLimit: 96 }, { segByteLimit: 600, useFill: true });
    const stream = compress(banded([pick(0, 3, 200), pick(0, 9), 0, 0, 0, pick(0, 3, 200)], seed), {
      format,
      dialect,
      ...limit,
      bitPlaneStop: pick(0, 0, 3, 5, 7),
      stageStop: pick(2, 4, 4),
      wordLength: pick(8, 16, 24, 32),
      weights: pick(undefined, weights),
      headers: pick('first', 'every'),
    });
    const { image, said } = read(stream);
    const outcome = said.includes('WRONG') ? 'doubted' : said ? 'recognised' : 'silent';
    if (!said.includes(`If ${dialect.toUpperCase()} wrote it`))
      expect(fingerprint(image), `seed ${seed}`).toEqual(fingerprint(read(stream, dialect).image));
    if (said.includes('departs')) expect(said).toContain(dialect.toUpperCase());
    outcomes.add(`${dialect} ${outcome}`);
  }
  expect(outcomes.size).toBe(8);
});

test('a dialect that is given is not second-guessed', () => {
  const stream = compress(banded([3, 3, 3]), { format, dialect: 'ter', bitPlaneStop: 9 });
  expect(codeOf(() => read(stream, 'standard'))).toBe('CORRUPT');
});

test('BPE sends every plane of a segment that starts under its stop', () => {
  const image = banded([3, 3, 3]);
  const stream = compress(image, { format, dialect: 'bpe', bitPlaneStop: 9 });
  expect(fingerprint(read(stream).image)).toEqual(fingerprint(image));
});

test("TER's weights, shown only by a late segment, are found in a file and refused in a pipe", async () => {
  const image = banded([200, 200, 200, 200, 2, 2, 2, 2, 2, 2]);
  const stream = compress(image, { format, dialect: 'ter', weights, segByteLimit: 400 });
  expect(segmentsOf(stream, 'ter').map(({ complete }) => complete)).toContain(true);
  expect(read(stream)).toEqual({
    image: read(stream, 'ter').image,
    said: expect.stringMatching(/dialect\.$/),
  });
  const error = await failureOf(async () => {
    for await (const _ of decompressStream([stream]));
  });
  expect([error.code, error.message]).toEqual([
    'MISSING_PARAMETERS',
    expect.stringContaining("dialect: 'ter'"),
  ]);
});

test('what TER cannot read is not written in its name', () => {
  const deep = { ...banded([3, 3, 3]), bitDepth: 17 };
  expect(codeOf(() => compress(deep, { format, dialect: 'ter' }))).toBe('CANNOT_HOLD');
});

test('options given beside `like` replace those that they contradict', () => {
  const image = banded([50, 50, 50]);
  const like = compress(image, { format, segByteLimit: 200, weights, acSelect: 'simple' });
  const options = { rate: 2, dwt: 'float', select: 'exhaustive' };
  expect(sameBytes(compress(image, { like, ...options }), compress(image, { format, ...options }))).toBe(
    true,
  );
});
