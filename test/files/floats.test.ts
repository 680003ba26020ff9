import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { bytesOf } from '../../src/core/image.js';
import { readImage, writeImage } from '../../src/files.js';
import { failureOf } from '../support/random.js';
import { hasGdal, python } from './outside.js';
import { excerptOf, load, save, scratchFolder } from './support.js';

const scratch = scratchFolder();

/** Signalling and quiet NaNs with payloads, −0, infinity, a subnormal and 1.5, in two bands. */
function floatImage(bitDepth) {
  const bits =
    bitDepth === 32
      ? Uint32Array.of(0x7f800001, 0xffc12345, 0x80000000, 0x7f800000, 1, 0x3fc00000)
      : BigUint64Array.of(
          0x7ff0000000000001n,
          0xfff8000012345678n,
          1n << 63n,
          0x7ffn << 52n,
          1n,
          0x3ff8n << 48n,
        );
  const both = Uint8Array.from([...bytesOf(bits), ...bytesOf(bits.toReversed())]);
  const samples = new (bitDepth === 32 ? Float32Array : Float64Array)(both.buffer);
  return { width: 3, height: 2, bands: 2, bitDepth, signed: true, float: true, samples };
}
const hex = (samples) => Buffer.from(bytesOf(samples)).toString('hex');

describe.each([32, 64])('floats of %i bits', (bitDepth) => {
  const image = floatImage(bitDepth);
  const written = async (ending) => {
    const path = scratch(`${bitDepth}-${ending}.${ending}`);
    await writeImage(path, image, { overwrite: true });
    return path;
  };

  it.each(['fits', 'bsq', 'bil', 'bip'])('keep every bit in .%s, whole and in part', async (ending) => {
    const path = await written(ending);
    expect(hex((await readImage(path)).samples)).toBe(hex(image.samples));
    const { type, images } = await load(path);
    const part = excerptOf(images[0], { region: { x: 0, y: 0, width: 2, height: 1 }, bands: [0] });
    const { data, header } = await save(type, { images: [part] });
    writeFileSync(scratch('part.img'), data);
    writeFileSync(scratch('part.hdr'), header ?? '');
    expect(hex((await readImage(scratch('part.img'))).samples)).toBe(hex(image.samples.subarray(0, 2)));
  });

  it.skipIf(!hasGdal)('are the bits that GDAL and astropy read', async () => {
    const script =
      'import sys\nfrom osgeo import gdal\nfrom astropy.io import fits\n' +
      'print(fits.getdata(sys.argv[1]).byteswap().tobytes().hex(), gdal.Open(sys.argv[2]).ReadRaster().hex())';
    const seen = python('-c', script, await written('fits'), await written('bip'));
    expect(seen.trim().split(' ')).toEqual([hex(image.samples), hex(image.samples)]);
  });

  it('are read raw in either byte order', async () => {
    const data = readFileSync(await written('bip'));
    const swapped = bitDepth === 32 ? Buffer.from(data).swap32() : Buffer.from(data).swap64();
    const raw = { width: 3, height: 2, bands: 2, bitDepth, float: true, interleave: 'bip', bigEndian: true };
    const file = await load(swapped, { raw });
    expect(hex(file.images[0].samples)).toBe(hex(image.samples));
    expect((await save('raw', { ...file, restores: true }, 1)).data).toEqual(swapped);
  });

  it('have no other depth, and fit neither PNG nor Netpbm', async () => {
    const path = await written('fits');
    expect((await failureOf(() => readImage(path, { bitDepth: 12 }))).code).toBe('FLOATING_POINT');
    for (const ending of ['png', 'pam'])
      expect(await failureOf(() => written(ending))).toMatchObject({
        code: 'CANNOT_HOLD',
        message: expect.stringMatching(/float.*FITS/),
      });
  });
});
