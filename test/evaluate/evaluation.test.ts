import { basename } from 'node:path';
import { describe, expect, it } from 'vitest';
import { evaluate, formatCsv, renderReport } from '../../src/evaluate.js';
import { compress } from '../../src/index.js';
import { corpusPath, corpusTable, hasCorpus } from '../support/corpus.js';
import { failureOf, makeImage, seededRandom, syntheticImage } from '../support/random.js';

const scene = syntheticImage({ width: 200, height: 120 });

/** Every number in a result, with its path. */
function numbersIn(value, path = '') {
  if (typeof value === 'number') return [[path, value]];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => numbersIn(inner, `${path}.${key}`));
}

describe.skipIf(!hasCorpus)('the reference corpus', () => {
  it("gives the expected bit counts, and stays under the paper's 0.4% pooled", async () => {
    const expected = corpusTable('selection', 'expected.tsv');
    const names = [...new Set(expected.map((row) => row.file))];
    const evaluation = await evaluate(names.map((name) => corpusPath('imagery', name)));
    for (const image of evaluation.images) image.name = basename(image.name);
    const lines = formatCsv(evaluation).split('\n');
    expect(lines.slice(0, expected.length + 1).map((line) => line.split(',').slice(0, 8))).toEqual([
      Object.keys(expected[0]),
      ...expected.map(Object.values),
    ]);
    const losses = evaluation.pooled.selection.flatMap(({ rules }) =>
      Object.values(rules).map((rule) => rule.relativeInefficiency),
    );
    expect(Math.max(...losses)).toBeLessThan(0.004);
    expect(evaluation.finding).toContain("within the 0.4% of Kiely's paper");
  });
});

describe('evaluate', () => {
  it('reports the bytes of real files, and accounts for every bit of one', async () => {
    const { rules, subbands, otherBits } = (await evaluate([scene])).images[0].rlt;
    for (const select of ['exhaustive', 'geometric', 'simple']) {
      expect(rules[select].bytes).toBe(compress(scene, { select }).length);
      expect(rules[select].bitsPerSample).toBe((8 * rules[select].bytes) / 24_000);
      expect(rules[select].megasamplesPerSecond * rules[select].seconds).toBeCloseTo(0.024, 12);
    }
    expect(subbands.reduce((sum, { bits }) => sum + bits, otherBits)).toBe(8 * rules.simple.bytes);
    expect(subbands.map(({ coefficients }) => coefficients / 375)).toEqual([1, 1, 1, 1, 4, 4, 4, 16, 16, 16]);
  });

  it('finds an entropy of one bit where a subband takes two values equally often', async () => {
    // Even columns are flat, so each odd column's offset goes straight into the horizontal details.
    const stripes = makeImage({ width: 64, height: 32 }, (x) => 500 + (x % 2 ? (x < 32 ? 8 : -8) : 0));
    const { subbands } = (await evaluate([stripes])).pooled.rlt;
    expect(subbands.slice(-3).map(({ name, entropy }) => [name, entropy])).toEqual([
      ['HL1', 1],
      ['LH1', 0],
      ['HH1', 0],
    ]);
  });

  it('treats bands as it would separate images', async () => {
    const bands = [scene, makeImage(scene, (x, y) => (x * y) % 37)];
    const samples = Uint16Array.from(bands.flatMap((band) => [...band.samples]));
    const together = (await evaluate([{ ...scene, bands: 2, samples }], { codes: true })).pooled;
    const apart = (await evaluate(bands, { codes: true })).pooled;
    expect([together.selection, together.codes]).toEqual([apart.selection, apart.codes]);
    expect(together.selection[0].samples).toBe(750);
  });

  it.each([
    ['one pixel', makeImage({ width: 1, height: 1 }, () => 7)],
    ['one row', syntheticImage({ width: 3000, height: 1 })],
    ['one column', syntheticImage({ width: 1, height: 700 })],
    ['a constant', makeImage({ width: 40, height: 40 }, () => 0)],
    ['one bit', syntheticImage({ width: 33, height: 17, bitDepth: 1 })],
    ['signed bands', syntheticImage({ width: 50, height: 30, bitDepth: 16, signed: true, bands: 3 })],
    ['32-bit noise', syntheticImage({ width: 40, height: 24, bitDepth: 32 }, 1, 1)],
    ['32-bit signed waves', syntheticImage({ width: 40, height: 24, bitDepth: 32, signed: true }, 1, 1e-6)],
  ])('gives finite results and a whole report for %s', async (_, image) => {
    const notices = [];
    const options = {
      depths: [2, 10, 32],
      codes: true,
      pictures: true,
      notify: (text) => notices.push(text),
    };
    const evaluation = await evaluate([image], options);
    expect(numbersIn(evaluation).filter(([, value]) => !(value >= 0 && value < Infinity))).toEqual([]);
    const text = (await renderReport(evaluation)).replace(/base64,[^"]*/g, '') + formatCsv(evaluation);
    expect(text.match(/.{0,40}(NaN|Infinity|undefined|null).{0,40}/)?.[0]).toBeUndefined();
    expect(notices.filter((notice) => /wrap around/.test(notice))).toHaveLength(
      image.bitDepth === 32 ? 1 : 0,
    );
  });

  it('says so when the paper is exceeded, when nothing is lost, and when there is little to go on', async () => {
    const random = seededRandom(1);
    const levels = Array.from({ length: 64 }, () => 1000 * random());
    const patches = makeImage({ width: 64, height: 64 }, (x, y) => levels[(y >> 3) * 8 + (x >> 3)]);
    expect((await evaluate([patches], { blockSize: 8 })).finding).toMatch(/above the 0.4%.*only 8 blocks/);
    const flat = makeImage({ width: 400, height: 400 }, () => 0);
    expect((await evaluate([flat])).finding).toMatch(/an optimal code for every block\. The whole/);
  });

  it.each([
    [[], {}, 'INVALID_ARGUMENT', /at least 1/],
    [scene, {}, 'INVALID_ARGUMENT', /must be an array/],
    [[scene], null, 'INVALID_ARGUMENT', /options must be an object/],
    [[scene, null], {}, 'INVALID_IMAGE', /^image 2: /],
    [[{ ...scene, bitDepth: 8, name: 'deep' }], {}, 'SAMPLE_OUT_OF_RANGE', /^deep: The sample at/],
    [['testdata/none.pgm'], {}, 'IO', /none\.pgm/],
    [['testdata/ice.pgm'], { maxSamples: 100 }, 'LIMIT_EXCEEDED', /over the limit of 100/],
  ])('refuses bad input (%#)', async (inputs, options, code, message) => {
    expect(await failureOf(() => evaluate(inputs, options))).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });
});

describe('formatCsv', () => {
  it('keeps names as text', async () => {
    const names = ['=1+1', '@x', ' -2', 'a,"b"\nc'];
    const evaluation = await evaluate(
      names.map((name) => ({ ...makeImage({ width: 8, height: 8 }, () => 0), name })),
      { depths: [2] },
    );
    const starts = formatCsv(evaluation).split(/,2,[14],.*\n/);
    expect(starts.slice(1)).toEqual(["'@x", "' -2", '"a,""b""\nc"', '(pooled)', '']);
    expect(starts[0]).toMatch(/\n'=1\+1$/);
  });

  it('puts several tables under one header, and leaves the cost of an unable code empty', async () => {
    const noise = syntheticImage({ width: 16, height: 16, bitDepth: 24 }, 1, 1);
    const evaluation = await evaluate([noise], { codes: true });
    const csv = formatCsv(evaluation, ['selection', 'rlt', 'subbands', 'codes']);
    const [header, ...lines] = csv.trimEnd().split('\n');
    const rows = lines.map((line) => {
      const cells = line.replace(/"[^"]*"/g, 'quoted').split(',');
      expect(cells).toHaveLength(header.split(',').length);
      return Object.fromEntries(header.split(',').map((name, index) => [name, cells[index]]));
    });
    const ranked = evaluation.pooled.codes.at(-1).codes;
    const count = (table) => rows.filter((row) => row.table === table).length;
    expect(['selection', 'rlt', 'subbands', 'codes'].map(count)).toEqual([9, 3, 10, 11 * ranked.length]);
    const totals = rows.filter((row) => row.subband === 'total');
    expect(totals[0]).toMatchObject({ rank: '1', code: ranked[0].code, bits: `${ranked[0].bits}` });
    expect(totals.at(-1)).toMatchObject({ rank: '', bits: '', rate: '' });
    expect(() => formatCsv(evaluation, ['sizes'])).toThrow(/must be one of selection, rlt/);
    const unranked = await evaluate([noise]);
    expect(() => formatCsv(unranked, ['codes'])).toThrow(/No codes were ranked/);
  });
});
