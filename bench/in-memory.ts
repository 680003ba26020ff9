// Size and speed of every codec on every image, in memory and on one thread.
import type { Image } from '../src/index.js';
import { type Codec, type Measurement, pngCodec, riceletCodec } from './codecs.js';
import { nativeCodecs } from './native.js';
import { printTable, type Target } from './print.js';

/** The codecs take turns, and each keeps its best median, so that a busy spell cannot favour one. */
const ROUNDS = 3;
const MILLISECONDS = 80;

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export async function measureAll(codecs: Codec[], image: Image): Promise<Measurement[]> {
  const best: Measurement[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, codec] of codecs.entries()) {
      if (codec === pngCodec && round > 0) continue;
      const next = await codec.measure(image, MILLISECONDS);
      const { encodeMs, decodeMs } = best[index] ?? next;
      best[index] = {
        bytes: next.bytes,
        encodeMs: Math.min(encodeMs, next.encodeMs),
        decodeMs: Math.min(decodeMs, next.decodeMs),
      };
    }
  }
  return best;
}

export async function benchInMemory(
  images: { name: string; image: Image }[],
  scratch: string,
): Promise<Target[]> {
  const codecs = [
    riceletCodec('ricelet simple', {}),
    riceletCodec('ricelet geometric', { select: 'geometric' }),
    riceletCodec('ricelet exhaustive', { select: 'exhaustive' }),
    riceletCodec('ricelet CCSDS 122', { format: 'ccsds122' }),
    ...nativeCodecs(scratch),
    pngCodec,
  ];
  const results: { bits: number; encode: number; decode: number }[][] = [];
  for (const { image } of images) {
    const count = image.samples.length;
    const measured = await measureAll(codecs, image);
    results.push(
      measured.map(({ bytes, encodeMs, decodeMs }) => ({
        bits: (8 * bytes) / count,
        encode: count / encodeMs / 1e3,
        decode: count / decodeMs / 1e3,
      })),
    );
  }

  const means = codecs.map((codec, index) => {
    const mean = (key: 'bits' | 'encode' | 'decode'): number =>
      geometricMean(results.map((row) => row[index][key]));
    return { ...codec, bits: mean('bits'), encode: mean('encode'), decode: mean('decode') };
  });
  const [simple, , exhaustive, standard] = means;
  const jpegLs = means.find(({ name }) => name === 'CharLS');
  const relative = (bits: number, base: number | undefined): string =>
    base ? (bits / base).toFixed(3) : '-';
  const cells = ({ bits, encode, decode }: (typeof results)[0][0], base?: number): string[] => [
    bits.toFixed(3),
    relative(bits, base),
    encode.toFixed(0),
    decode.toFixed(0),
  ];
  const columns = ['Bits/sample', 'Size ÷ JPEG-LS', 'Encode', 'Decode'];
  printTable('.rlt with the simple rule (speeds in Msamples/s)', [
    ['Image', ...columns],
    ...images.map(({ name }, index) => [
      name,
      ...cells(results[index][0], jpegLs && results[index][means.indexOf(jpegLs)].bits),
    ]),
  ]);
  printTable(`Geometric means over ${images.length} images`, [
    ['Codec', ...columns],
    ...means.map((mean) => [mean.name, ...cells(mean, jpegLs?.bits)]),
  ]);

  const natives = means.filter(({ native }) => native);
  const targets: Target[] = [
    { what: 'Encoding, exhaustive ÷ simple', measured: exhaustive.encode / simple.encode, atLeast: 0.5 },
  ];
  if (!jpegLs || natives.length < 3) return targets;
  return [
    {
      what: 'Encoding ÷ the fastest native codec',
      measured: simple.encode / Math.max(...natives.map(({ encode }) => encode)),
      atLeast: 3,
    },
    {
      what: 'Decoding ÷ the fastest native codec',
      measured: simple.decode / Math.max(...natives.map(({ decode }) => decode)),
      atLeast: 1.75,
    },
    { what: 'Size ÷ JPEG-LS', measured: simple.bits / jpegLs.bits, atMost: 1.01 },
    ...targets,
    { what: 'CCSDS 122 encoding ÷ CharLS', measured: standard.encode / jpegLs.encode, atLeast: 1 },
    { what: 'CCSDS 122 decoding ÷ CharLS', measured: standard.decode / jpegLs.decode, atLeast: 1 },
  ];
}
