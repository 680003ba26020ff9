import { type ByteSource, readUpTo } from '../core/io/byte-source.js';
import { latin1 } from './bytes.js';

const SIGNATURES = {
  netpbm: /^(\xef\xbb\xbf)?P[1-7][\s#]/,
  wideNetpbm: /^(\xff\xfe|\xfe\xff\0)P\0[1-3]\0/,
  tiff: /^(II[*+]\0|MM\0[*+])/,
  fits: /^SIMPLE {2}=/,
  png: /^\x89PNG/,
  gzip: new RegExp(`^${String.fromCharCode(0x1f, 0x8b, 8)}`),
  jpeg: /^\xff\xd8\xff/,
  webp: /^RIFF.{4}WEBP/s,
  gif: /^GIF8[79]a/,
  // In UTF-8 or UTF-16, with or without a byte-order mark.
  enviHeader: /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*E\0?N\0?V\0?I\0*\s/i,
};

export type Signature = keyof typeof SIGNATURES;

const SIGNATURE_BYTES = 64;

export async function signatureOf(source: ByteSource): Promise<Signature | undefined> {
  return signatureIn(await readUpTo(source, 0, SIGNATURE_BYTES));
}

export function signatureIn(bytes: Uint8Array): Signature | undefined {
  const start = latin1(bytes, 0, SIGNATURE_BYTES);
  return (Object.keys(SIGNATURES) as Signature[]).find((name) => SIGNATURES[name].test(start));
}
