import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { brotliCompressSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PieceEncoder } from '../../src/formats/rlt/attachments.js';
import { ByteCoder } from '../../src/formats/rlt/byte-coder.js';
import { primer } from '../../src/kernels/data/primer.js';
import { codeOf } from '../support/images.js';
import { seededRandom } from '../support/random.js';
import { Run } from './spec/bytes.js';
import { fitsHeader, randomBytes } from './support.js';

const offsets = (count, first, step) =>
  new Uint8Array(Uint32Array.from({ length: count }, (_, index) => first + index * step).buffer);

function table(rows, seed) {
  const random = seededRandom(seed);
  return Buffer.from(
    Array.from(
      { length: rows },
      (_, row) => `${row}`.padStart(6) + (100 * random()).toFixed(3).padStart(9),
    ).join(' OK\n'),
  );
}

const seeds = fc.nat(1000);
const anyPiece = fc.oneof(
  fc.uint8Array({ minLength: 1, maxLength: 200, size: 'max' }),
  seeds.map((seed) => fitsHeader(seed).subarray(0, 700 + seed)),
  seeds.map((seed) => table(20 + (seed >> 3), seed)),
  seeds.map((seed) => offsets(100, seed, 977 * seed)),
  seeds.map((seed) => new Uint8Array(1 + seed).fill(seed)),
);

test('the kernel writes the bytes of its readable twin, and each reads them', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(anyPiece, fc.nat(3)), { minLength: 1, maxLength: 4 }), (pieces) => {
      // The kernel's two coders take turns, so each has to find its history again.
      const [encoder, decoder, twin, twinDecoder] = [new ByteCoder(), new ByteCoder(), new Run(), new Run()];
      for (const [bytes, choice] of pieces) {
        const piece = new Uint8Array(bytes);
        if (choice === 0) {
          for (const coder of [encoder, decoder]) coder.learn(piece);
          for (const run of [twin, twinDecoder]) run.store(piece);
          continue;
        }
        const coded = encoder.encode(piece, 2 * piece.length + 8);
        expect(coded).toEqual(twin.encode(piece));
        expect(decoder.decode(coded, piece.length)).toEqual(piece);
        expect(twinDecoder.decode(coded, piece.length)).toEqual(piece);
      }
    }),
    { seed: 2, numRuns: 25 },
  );
});

test('they still agree once the buckets are crowded and the votes are halved', () => {
  const piece = Buffer.concat([randomBytes(6000, 1), table(700, 2)]);
  expect(new ByteCoder().encode(piece, piece.length)).toEqual(new Run().encode(piece));
});

test('the primer is the one that the format page names', () => {
  const page = readFileSync(new URL('../../docs/rlt-bytes.md', import.meta.url), 'utf8');
  expect(page).toContain(createHash('sha256').update(primer()).digest('hex'));
  expect(page).toContain(`${primer().length.toLocaleString('en')} bytes`);
});

test.each([
  ['a FITS header', fitsHeader(1), 0.8],
  ['a table in text', table(3000, 1), 0.8],
  ['offsets of strips', offsets(4000, 486, 15_602), 0.2],
  ['a palette', Uint8Array.from({ length: 1536 }, (_, at) => at >> 1), 0.5],
])('%s is smaller than Brotli makes it', (_, piece, share) => {
  expect(new PieceEncoder().encode(piece, 0).bytes.length).toBeLessThan(
    share * brotliCompressSync(piece).length,
  );
});

test('a few bytes, and noise, are stored as they are', () => {
  for (const piece of [new Uint8Array(31), randomBytes(100, 1), randomBytes(2 ** 22, 2)]) {
    const { bytes, plainLength } = new PieceEncoder().encode(piece, 0);
    expect([bytes === piece, plainLength]).toEqual([true, undefined]);
  }
});

test('a run ends after 256 KiB of pieces, or 4 MiB of output', () => {
  const startsOf = (piece, step) => {
    const encoder = new PieceEncoder();
    return Array.from({ length: 10 }, (_, at) => Number(encoder.encode(piece, at * step).isFresh)).join('');
  };
  expect(startsOf(new Uint8Array(2 ** 16), 100)).toBe('1000100010');
  expect(startsOf(fitsHeader(1), 2 ** 20)).toBe('1000010000');
});

test('coded bytes that are too few or too many are an error', () => {
  const coded = new ByteCoder().encode(fitsHeader(1), 2880);
  const codes = [coded.subarray(0, 20), Buffer.concat([coded, Buffer.alloc(4)])].map((bytes) =>
    codeOf(() => new ByteCoder().decode(bytes, 2880)),
  );
  expect(codes).toEqual(['CORRUPT', 'CORRUPT']);
});
