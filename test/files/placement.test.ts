import { describe, expect, it } from 'vitest';
import { allocateSamples, bytesOf } from '../../src/core/image.js';
import { memorySource } from '../../src/core/io/byte-source.js';
import { noDataOf } from '../../src/core/metadata-head.js';
import { packMetadata, unpackMetadata } from '../../src/files/metadata.js';
import { Complement } from '../../src/files/placement/complement.js';
import { placedImage } from '../../src/files/placement/rows.js';
import { failureOf, seededRandom } from '../support/random.js';
import { save } from './support.js';

const RAW = 2;
const ORDERS = { bsq: 'xyb', bil: 'xby', bip: 'bxy' };
const STRIDES = { x: 'pixelStride', y: 'lineStride', b: 'bandStride' };

/** A placement, a file of noise for it, and each sample's place in bits, worked out the slow way. */
function randomCase(random) {
  const pick = (count) => Math.floor(random() * count);
  const bitDepth = [8, 16, 32, 64, 1, 3, 12][pick(7)];
  const packed = bitDepth % 8 !== 0;
  const float = bitDepth === 64 || (bitDepth === 32 && pick(2) === 0);
  const shape = {
    width: 1 + pick(9),
    height: 1 + pick(9),
    bands: 1 + pick(3),
    bitDepth,
    signed: float,
    float,
  };
  const interleave = ['bsq', 'bil', 'bip'][pick(3)];
  const placement = { interleave, offset: pick(5), bigEndian: pick(2) === 0, bottomUp: pick(4) === 0 };
  if (packed) Object.assign(placement, { packedBits: bitDepth, lowBitFirst: pick(2) === 0 });
  else placement.transposed = pick(4) === 0;
  const isTiled = pick(2) === 0;
  const size = isTiled
    ? { x: 1 + pick(6), y: 1 + pick(6), b: packed ? [1, shape.bands][pick(2)] : 1 + pick(shape.bands) }
    : { x: shape.width, y: shape.height, b: shape.bands };
  const order = [...ORDERS[interleave]].map(
    (axis) => (placement.transposed && { x: 'y', y: 'x' }[axis]) || axis,
  );
  const steps = {};
  let bits = bitDepth;
  for (const [index, axis] of order.entries()) {
    const isInLine = index < (interleave === 'bip' ? 2 : 1);
    if (!isInLine) bits = 8 * Math.ceil(bits / 8);
    if (!(packed && isInLine) && pick(3) === 0) {
      bits += 8 * pick(4);
      placement[STRIDES[axis]] = bits / 8;
    }
    steps[axis] = bits;
    bits *= size[axis];
  }
  const [across, down] = [Math.ceil(shape.width / size.x), Math.ceil(shape.height / size.y)];
  const count = across * down * Math.ceil(shape.bands / size.b);
  // Listed blocks may overlap, and come in any order.
  const offsets =
    isTiled && pick(2) ? Array.from({ length: count }, () => (pick(6) ? pick(300) : -1)) : undefined;
  if (isTiled) placement.blocks = { width: size.x, height: size.y, bands: size.b, offsets };
  const length = placement.offset + (offsets ? 300 + bits / 8 : (count * bits) / 8) + pick(3);
  const file = Buffer.from(Array.from({ length }, () => (pick(4) ? pick(256) : 0)));
  const bitOf = (x, y, b) => {
    const row = placement.bottomUp ? shape.height - 1 - y : y;
    const block =
      (Math.floor(b / size.b) * down + Math.floor(row / size.y)) * across + Math.floor(x / size.x);
    const start = offsets ? 8 * offsets[block] : block * bits;
    if (start < 0) return undefined;
    return (
      8 * placement.offset +
      start +
      (x % size.x) * steps.x +
      (row % size.y) * steps.y +
      (b % size.b) * steps.b
    );
  };
  return { shape, placement, file, bitOf };
}

function expectedSamples({ shape, placement, file, bitOf }) {
  const { width, height, bands, bitDepth } = shape;
  const samples = allocateSamples(shape, width * height * bands);
  for (let index = 0; index < samples.length; index++) {
    const bit = bitOf(index % width, Math.floor(index / width) % height, Math.floor(index / width / height));
    if (bit === undefined) continue;
    if (placement.packedBits) {
      for (let at = bit; at < bit + bitDepth; at++)
        samples[index] =
          2 * samples[index] + ((file[at >> 3] >> (placement.lowBitFirst ? at & 7 : 7 - (at & 7))) & 1);
    } else {
      const stored = [...file.subarray(bit / 8, (bit + bitDepth) / 8)];
      bytesOf(samples).set(placement.bigEndian ? stored.reverse() : stored, (index * bitDepth) / 8);
    }
  }
  return samples;
}

describe('a placement', () => {
  it('reads each sample from its place, and gives every byte of the file back', async () => {
    const random = seededRandom(11);
    for (let round = 0; round < 1500; round++) {
      const each = randomCase(random);
      const { shape, placement, file } = each;
      const source = memorySource(file);
      const metadata = {
        variant: 0,
        fields: [],
        placement,
        kept: [{ offset: 0, bytes: file.subarray(0, round % 3) }],
      };
      const image = { ...placedImage(source, shape, placement, {}), metadata };
      const expected = expectedSamples(each);
      const samples = allocateSamples(shape, expected.length).fill(1);
      await image.readRows(0, shape.height, samples);
      expect(Buffer.from(bytesOf(samples)).equals(bytesOf(expected)), `round ${round}`).toBe(true);

      const complement = new Complement(source);
      await complement.cover(image);
      const pieces = [];
      for await (const kept of complement.pieces())
        pieces.push(await packMetadata(RAW, { variant: 0, fields: [], kept }, true));
      const images = [{ ...shape, samples, metadata: await packMetadata(RAW, metadata) }];
      const saved = await save(
        'raw',
        { images, trailer: Buffer.concat(pieces), restores: true },
        1 + (round % 4),
      );
      expect(saved.data.equals(file), `round ${round}`).toBe(true);
    }
  });

  it('keeps a table of offsets in a few bytes, and a no-data value in the head', async () => {
    for (const size of [2, 4, 8] as const) {
      const bytes = Buffer.alloc(64 * size);
      for (let index = 0; index < 64; index++) bytes.writeUInt16BE(300 + 999 * index, (index + 1) * size - 2);
      const kept = [{ offset: 9, bytes, words: { size, bigEndian: true } }];
      const noData = { 2: 0, 4: -32768, 8: -3.4e38 }[size];
      const packed = await packMetadata(RAW, { variant: 0, fields: [], kept, noData });
      expect([packed.length < 30, noDataOf(packed)]).toEqual([true, noData]);
      expect((await unpackMetadata(packed)).kept).toEqual([{ offset: 9, bytes: Uint8Array.from(bytes) }]);
    }
  });

  it('of many regular tiles is stored in a few bytes', async () => {
    const offsets = Array.from({ length: 10_000 }, (_, index) => (index === 7 ? -1 : 65_544 * index));
    const placement = {
      interleave: 'bip',
      offset: 8,
      blocks: { width: 256, height: 256, bands: 1, offsets },
    };
    const packed = await packMetadata(RAW, { variant: 0, fields: [], placement });
    expect(packed.length).toBeLessThan(32);
    expect((await unpackMetadata(packed)).placement).toEqual(placement);
  });

  it.each([
    { offset: 2 ** 52 },
    { offset: 1000 },
    { lineStride: 1 },
    { blocks: { width: 1, height: 1, bands: 1, offsets: [0] } },
    { packedBits: 3 },
  ])('that no file had is refused: %j', async (fault) => {
    const metadata = await packMetadata(RAW, {
      variant: 0,
      fields: [],
      placement: { interleave: 'bsq', offset: 0, ...fault },
    });
    const image = {
      width: 2,
      height: 2,
      bands: 1,
      bitDepth: 8,
      signed: false,
      samples: new Uint8Array(4),
      metadata,
    };
    expect((await failureOf(() => save('raw', { images: [image], restores: true }))).code).toBe('CORRUPT');
  });
});
