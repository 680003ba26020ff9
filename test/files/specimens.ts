// One small synthetic file of each family, with something to keep besides its samples.
import { writeFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { joinChunks } from '../../src/files/png/chunks.js';
import { bytes, fitsUnit, greyPage, load, tiffFile } from './support.js';

const SAMPLES = [1, 2, 3, 4, 5, 6, 7, 8];
const chunks = {
  IHDR: [0, 0, 0, 4, 0, 0, 0, 2, 4, 3, 0, 0, 0],
  PLTE: 'synthetic'.repeat(3),
  IDAT: deflateSync(bytes([0, 0x12, 0x34, 0, 0x56, 0x78])),
  tEXt: 'Title\0synthetic',
  IEND: [],
};

/** Each is 4×2 and holds the samples 1 to 8. */
export const SPECIMENS = {
  netpbm: {
    data: bytes(
      'P5\n# synthetic\n4 2\n1000\n',
      SAMPLES.flatMap((value) => [0, value]),
      'end',
    ),
    options: { bitDepth: 4 },
  },
  plain: { data: bytes('P2\n4 2\n9\n1 2 3 04 # synthetic\n5 6 7 8\n') },
  raw: {
    data: bytes('head', SAMPLES),
    options: { raw: { width: 4, height: 2, bitDepth: 8, offset: 4, bigEndian: true } },
  },
  fits: {
    data: bytes(
      fitsUnit(
        { SIMPLE: 'T', BITPIX: 8, NAXIS: 2, NAXIS1: 4, NAXIS2: 2, CTYPE1: "'RA---TAN'", CRPIX1: 2 },
        SAMPLES,
        1,
      ),
      fitsUnit({ XTENSION: "'TABLE'", BITPIX: 8, NAXIS: 2, NAXIS1: 9, NAXIS2: 1 }, 'synthetic'),
    ),
  },
  envi: {
    data: bytes('ab', SAMPLES, 'c'),
    header: bytes(
      'ENVI\nsamples = 4\nlines = 2\nbands = 1\nheader offset = 2\ndata type = 1\ninterleave = bil\n',
      'map info = {synthetic, 1, 1, 5, 6, 2, 2}\nband names = {a}\n',
    ),
  },
  tiff: {
    data: tiffFile(
      SAMPLES,
      greyPage(4, 2, {
        270: 'synthetic',
        33550: [0.5, 0.5, 0],
        33922: [0, 0, 0, 1.5, 2, 0],
        34853: { 1: 'N' },
      }),
    ),
  },
  png: { data: joinChunks(Object.entries(chunks).map(([type, data]) => ({ type, data: bytes(data) }))) },
};

export function loadSpecimen({ data, header = undefined, options = {} }, scratch) {
  if (!header) return load(data, options);
  writeFileSync(scratch('specimen.hdr'), header);
  writeFileSync(scratch('specimen.dat'), data);
  return load(scratch('specimen.hdr'), options);
}
