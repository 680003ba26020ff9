import sharp from 'sharp';
import { Bench } from 'tinybench';
import { bytesOf, shapeOf } from '../src/core/image.js';
import { type CompressOptions, compress, decompress, type Image, inspect } from '../src/index.js';

export interface Measurement {
  bytes: number;
  encodeMs: number;
  decodeMs: number;
}

export interface Codec {
  name: string;
  /** It gets one round, and not three. */
  isSlow?: boolean;
  /** Median times over about `milliseconds` each way. Throws unless a lossless round trip is exact. */
  measure(image: Image, milliseconds: number): Promise<Measurement>;
}

export async function medianMs(action: () => unknown, milliseconds: number, iterations = 3): Promise<number> {
  const bench = new Bench({
    time: milliseconds,
    iterations,
    warmupTime: milliseconds / 4,
    warmupIterations: 1,
    throws: true,
  });
  const [{ result }] = await bench
    .add('action', action, { async: action.constructor.name === 'AsyncFunction' })
    .run();
  if (result.state !== 'completed') throw new Error('A benchmark did not complete.');
  return result.latency.p50;
}

function requireEqual(name: string, restored: Uint8Array, { samples }: Image): void {
  if (Buffer.compare(restored, bytesOf(samples)) !== 0)
    throw new Error(`${name} did not round-trip the image.`);
}

export function riceletCodec(name: string, options: CompressOptions): Codec {
  return {
    name,
    async measure(image, milliseconds) {
      const coded = compress(image, options);
      const told = { format: options.format, ccsds121: { ...options, ...shapeOf(image) } };
      if (!inspect(coded, told).lossy) requireEqual(name, bytesOf(decompress(coded, told).samples), image);
      return {
        bytes: coded.length,
        encodeMs: await medianMs(() => compress(image, options), milliseconds),
        decodeMs: await medianMs(() => decompress(coded, told), milliseconds),
      };
    },
  };
}

export const pngCodec: Codec = {
  name: 'PNG (sharp)',
  isSlow: true,
  async measure(image, milliseconds) {
    sharp.concurrency(1);
    sharp.cache(false);
    const { width, height, bitDepth, samples } = image;
    const [space, depth] = bitDepth > 8 ? (['grey16', 'ushort'] as const) : (['b-w', 'uchar'] as const);
    const encode = async (): Promise<Buffer> =>
      sharp(samples, { raw: { width, height, channels: 1 } })
        .toColourspace(space)
        .png({ adaptiveFiltering: true })
        .toBuffer();
    const coded = await encode();
    const decode = async (): Promise<Buffer> => sharp(coded).toColourspace(space).raw({ depth }).toBuffer();
    requireEqual('PNG', await decode(), image);
    return {
      bytes: coded.length,
      encodeMs: await medianMs(encode, milliseconds, 1),
      decodeMs: await medianMs(decode, milliseconds, 1),
    };
  },
};
