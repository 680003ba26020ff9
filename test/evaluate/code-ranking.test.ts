import { describe, expect, test } from 'vitest';
import * as codes from '../../src/codes.js';
import { FORMULA_CODES } from '../../src/evaluate/code-ranking/formula-codes.js';
import { readSubband } from '../../src/evaluate/code-ranking/subband.js';
import { TABLE_CODES } from '../../src/evaluate/code-ranking/table-codes.js';
import { BLOCK_GPO2, poolRankings, rankCodes } from '../../src/evaluate/code-ranking.js';
import { fold, unfold } from '../../src/stages/mapping.js';
import { simpleParameter } from '../../src/stages/selection.js';
import { forwardWavelet } from '../../src/stages/wavelet/integer.js';
import { padPlane, SUBBANDS } from '../../src/stages/wavelet/plane.js';
import { entropy, range, readerOver, sum } from '../codes/support.js';
import { makeImage, syntheticImage } from '../support/random.js';

const transform = ({ samples, width, height }) => forwardWavelet(padPlane(samples, width, height));

const PLANES = {
  'a 10-bit scene': transform(syntheticImage({ width: 70, height: 53 })),
  '16-bit noise': transform(syntheticImage({ width: 40, height: 24, bitDepth: 16 }, 2, 1)),
  '32-bit noise': transform(syntheticImage({ width: 24, height: 40, bitDepth: 32 }, 3, 1)),
  'one spike': transform(makeImage({ width: 48, height: 48 }, (x, y) => (x === 30 && y === 20 ? 1000 : 0))),
  'one sample': transform(makeImage({ width: 1, height: 1 }, () => 0)),
};
const RANKINGS = Object.fromEntries(Object.entries(PLANES).map(([name, plane]) => [name, rankCodes(plane)]));
const row = (ranking, code) => ranking.codes.find((cost) => cost.code === code);

/** A code as one for the values 0, 1, 2, … */
function fromZero(code) {
  const [to, from] =
    code.min < 0 ? [unfold, fold] : [(value) => value + code.min, (value) => value - code.min];
  return {
    encode: (writer, value) => code.encode(writer, to(value)),
    decode: (reader) => from(code.decode(reader)),
  };
}

function tableCoder(field) {
  const precision = field() + 1;
  let length = 0;
  const table = codes.canonicalCode(range(0, field()).map(() => (length += unfold(field()))));
  const half = 2 ** (precision - 1);
  return {
    encode(writer, value) {
      let plain = 0;
      while (value >= 2 ** (precision + plain)) plain++;
      table.encode(writer, plain * half + Math.floor(value / 2 ** plain));
      writer.writeBits(value % 2 ** plain, plain);
    },
    decode(reader) {
      const symbol = table.decode(reader);
      const plain = Math.max(0, Math.floor(symbol / half) - 1);
      return (symbol - plain * half) * 2 ** plain + reader.readBits(plain);
    },
  };
}

const SEEDS = [
  [8, 10, 16],
  [2, 16, 46],
  [2, 34, 82],
  [2, 52, 154],
];

/** Each row's coder, built from the header fields that `field` reads. `largest` only ends the sieve early. */
const CODERS = {
  ...Object.fromEntries(
    Object.values(codes)
      .filter((code) => code.encode)
      .map((code) => [code.name, () => fromZero(code)]),
  ),
  ...Object.fromEntries(TABLE_CODES.map(({ code }) => [code, tableCoder])),
  ...Object.fromEntries(
    ['I', 'II', 'III', 'IV'].map((type) => [
      `two-sided type ${type}`,
      (field) => fromZero(codes.twoSidedCode(type, field() + 1)),
    ]),
  ),
  Rice: (field) => codes.rice(field()),
  Golomb: (field) => codes.golomb(field() + 1),
  'exponential-Golomb': (field) => codes.exponentialGolomb(field()),
  'Baer Code k': (field) => fromZero(codes.baerCode(unfold(field()))),
  minimax: (field) => codes.minimaxCode({ messages: 2 ** field() }),
  additive: (field, largest) => codes.additiveCode(SEEDS[field()], Math.max(largest, 200)),
  'two-sided adaptive'(field) {
    const first = field();
    return { ...fromZero(codes.adaptiveCode([unfold(first)])), known: [first] };
  },
};

function writeAndRead(name, header, values) {
  const writer = new codes.BitWriter();
  for (const field of header) codes.eliasDelta.encode(writer, field + 1);
  const sideBits = writer.bitLength;
  const coderFrom = (reader) => CODERS[name](() => codes.eliasDelta.decode(reader) - 1, Math.max(...values));
  const encoder = coderFrom(readerOver(writer));
  const rest = values.slice(encoder.known?.length);
  for (const value of rest) encoder.encode(writer, value);
  const reader = readerOver(writer);
  const { known = [], decode } = coderFrom(reader);
  return { bits: writer.bitLength, sideBits, decoded: [...known, ...rest.map(() => decode(reader))].join() };
}

function writeBlocks({ width, height, values }) {
  const [identifiers, data, sent] = [new codes.BitWriter(), new codes.BitWriter(), []];
  const columns = Math.ceil(width / 4);
  for (const n of range(0, columns * Math.ceil(height / 4) - 1)) {
    const block = [...values].filter(
      (_, at) => (Math.floor(at / width) >> 2) * columns + ((at % width) >> 2) === n,
    );
    sent.push(sum(block) === 0 ? 0 : 1 + simpleParameter(sum(block), block.length));
    const [left, above] = [n % columns > 0 ? sent[n - 1] : undefined, sent[n - columns]];
    identifiers.writeUnary(fold(sent[n] - Math.ceil(((left ?? above ?? 0) + (above ?? left ?? 0)) / 2)));
    if (sent[n] > 0) for (const value of block) codes.rice(sent[n] - 1).encode(data, value);
  }
  return { bits: identifiers.bitLength + data.bitLength, sideBits: identifiers.bitLength };
}

describe.each(Object.keys(PLANES))('%s', (name) => {
  const rankings = RANKINGS[name];
  const subbands = SUBBANDS.map((subband) => readSubband(PLANES[name], subband));

  test('the counted bits are those of a stream that decodes', () => {
    for (const [n, subband] of subbands.entries()) {
      expect(row(rankings[n], BLOCK_GPO2)).toMatchObject(writeBlocks(subband));
      for (const { code, attempt } of [...FORMULA_CODES, ...TABLE_CODES]) {
        const { bits, sideBits } = row(rankings[n], code);
        if (bits === null || bits > 500_000) continue;
        const written = writeAndRead(code, attempt(subband).header, [...subband.values]);
        expect({ code, ...written }).toEqual({ code, bits, sideBits, decoded: subband.values.join() });
      }
    }
  });

  test('ten subbands and their total, cheapest first and null last', () => {
    expect(rankings.map(({ subband }) => subband)).toEqual([...SUBBANDS, 'total']);
    const [parts, total] = [rankings.slice(0, 10), rankings[10]];
    expect(total.count).toBe(PLANES[name].values.length);
    for (const { code, bits } of total.codes) {
      const each = parts.map((part) => row(part, code).bits);
      expect(bits).toBe(each.includes(null) ? null : sum(each));
    }
    for (const ranking of rankings) {
      const bits = ranking.codes.map((cost) => cost.bits ?? Number.MAX_VALUE);
      expect(bits).toEqual(bits.toSorted((a, b) => a - b));
    }
  });

  test('the entropy is that of the same values', () => {
    const bits = subbands.map(({ values }) => {
      const counts = [...new Set(values)].map((value) => values.filter((other) => other === value).length);
      return values.length * entropy(counts);
    });
    for (const [n, expected] of [...bits, sum(bits)].entries())
      expect(rankings[n].entropyBits).toBeCloseTo(expected, 6);
  });
});

test('details are folded, and LL3 is mapped as differences', () => {
  const values = new Int32Array(16 * 8);
  values.set([5, 3, -2, 2]);
  expect(
    ['LL3', 'HL3'].map((name) => [...readSubband({ width: 16, height: 8, values }, name).values]),
  ).toEqual([
    [10, 3],
    [3, 4],
  ]);
});

test('no other parameter is cheaper than the one chosen', () => {
  const families = {
    Rice: range(0, 14),
    Golomb: range(0, 400),
    'exponential-Golomb': range(0, 14),
    'Baer Code k': range(0, 30),
    'two-sided type II': range(0, 200),
  };
  for (const name of ['a 10-bit scene', 'one spike']) {
    for (const n of [0, 3, 5]) {
      const values = [...readSubband(PLANES[name], SUBBANDS[n]).values];
      for (const [code, fields] of Object.entries(families)) {
        const least = Math.min(...fields.map((field) => writeAndRead(code, [field], values).bits));
        expect([code, row(RANKINGS[name][n], code).bits]).toEqual([code, least]);
      }
    }
  }
});

test('codes that cannot hold the values say so', () => {
  const failed = RANKINGS['32-bit noise'][10].codes.filter(({ bits }) => bits === null);
  expect(failed.map(({ code }) => code)).toEqual([
    'unary',
    'Goldbach G0',
    'Goldbach G1',
    'Goldbach G2',
    'additive',
  ]);
  expect(failed[4].note).toMatch(/^cannot hold \d+; its limit is 65536$/);
});

test('pooling adds bits, keeps failures and changes no input', () => {
  const [scene, noise] = [RANKINGS['a 10-bit scene'], RANKINGS['32-bit noise']];
  const before = structuredClone([scene, noise]);
  const pooled = poolRankings([scene, noise]);
  for (const [n, ranking] of pooled.entries()) {
    expect(ranking.count).toBe(scene[n].count + noise[n].count);
    expect(row(ranking, 'Rice').bits).toBe(row(scene[n], 'Rice').bits + row(noise[n], 'Rice').bits);
    expect([row(ranking, 'Rice').note, row(ranking, 'unary').bits]).toEqual([undefined, null]);
  }
  expect([scene, noise]).toEqual(before);
  expect([poolRankings([scene]), poolRankings([])]).toEqual([scene, []]);
});
