// Size and speed of some codecs on some images, in memory and on one thread.
import type { Image } from '../src/index.js';
import type { Codec, Measurement } from './codecs.js';

export interface NamedImage {
  name: string;
  image: Image;
}

/** Bits a sample, and Msamples/s each way. */
export type Figures = Record<'bits' | 'encode' | 'decode', number>;

/** By codec, the figures for each image. A codec that fails on any image is left out. */
export type Results = Map<string, Figures[]>;

/** The codecs take turns, and each keeps its best median, so that a busy spell cannot favour one. */
const ROUNDS = 3;
const MILLISECONDS = 60;

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** NaN for a codec that was not measured. */
export function meanOf(figures: Figures[] = []): Figures {
  const mean = (key: keyof Figures): number => geometricMean(figures.map((each) => each[key]));
  return { bits: mean('bits'), encode: mean('encode'), decode: mean('decode') };
}

export function cellsOf({ bits, encode, decode }: Figures, baseBits: number): string[] {
  const speed = (value: number): string => (value < 10 ? value.toPrecision(2) : value.toFixed(0));
  return [bits.toFixed(3), baseBits ? (bits / baseBits).toFixed(3) : '-', speed(encode), speed(decode)];
}

export async function race(codecs: Codec[], images: NamedImage[]): Promise<Results> {
  const results: Results = new Map(codecs.map(({ name }) => [name, []]));
  for (const { name: imageName, image } of images) {
    const runs = new Map(codecs.map((codec): [Codec, Measurement[]] => [codec, []]));
    for (let round = 0; round < ROUNDS; round++) {
      for (const [codec, measured] of runs) {
        if (!results.has(codec.name) || (codec.isSlow && round > 0)) continue;
        try {
          measured.push(await codec.measure(image, MILLISECONDS));
        } catch (error) {
          // A wrong round trip of ricelet's own is a fault, and no reason to leave it out.
          if (codec.name.startsWith('ricelet') && (error as { code?: string }).code !== 'CANNOT_HOLD')
            throw error;
          console.log(
            `${codec.name} is left out, since it failed on ${imageName}: ${(error as Error).message}`,
          );
          results.delete(codec.name);
        }
      }
    }
    const { length } = image.samples;
    for (const [{ name }, measured] of runs) {
      const speed = (key: 'encodeMs' | 'decodeMs'): number =>
        length / Math.min(...measured.map((each) => each[key])) / 1e3;
      results.get(name)?.push({
        bits: (8 * measured[0].bytes) / length,
        encode: speed('encodeMs'),
        decode: speed('decodeMs'),
      });
    }
  }
  return results;
}
