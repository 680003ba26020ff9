import { brotliCompressSync, constants } from 'node:zlib';

export async function brotli(bytes: Uint8Array): Promise<Uint8Array> {
  return brotliCompressSync(bytes, {
    params: {
      [constants.BROTLI_PARAM_QUALITY]: bytes.length > 2 ** 21 ? 5 : 10,
      [constants.BROTLI_PARAM_LGWIN]: 23,
      [constants.BROTLI_PARAM_SIZE_HINT]: bytes.length,
    },
  });
}
