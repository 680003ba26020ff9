import { describe, expect, test } from 'vitest';
import { failureOf } from '../../support/random.js';
import { bytes, load, pipeOf } from '../support.js';
import {
  BANDS,
  expectedSamples,
  filler,
  HEIGHT,
  imageObject,
  isisLabel,
  line,
  npy,
  pds3,
  pds3Label,
  plane,
  readBack,
  repeat,
  vicar,
  WIDTH,
  word,
} from './support.js';

const framed = (data) => bytes(filler(3), data, filler(2));
const FRAME = 'LINE_PREFIX_BYTES = 3\r\nLINE_SUFFIX_BYTES = 2 <BYTES>\r\n';
const stored = (storage, extra = '') =>
  imageObject(`BANDS = 3\r\nBAND_STORAGE_TYPE = ${storage}\r\n${extra}`);
const qube = (axes, items, suffixes, data) =>
  pds3(
    `OBJECT = QUBE\nAXIS_NAME = (${axes})\nCORE_ITEMS = (${items})\nCORE_ITEM_BYTES = 2\n` +
      `CORE_ITEM_TYPE = SUN_INTEGER\nSUFFIX_ITEMS = (${suffixes})\nSUFFIX_BYTES = 4\nEND_OBJECT\n`,
    data,
    '^QUBE = 3',
  );
const pixel = (x, y) => repeat(BANDS, (band) => word(x, y, band));
const pixels = (y) => repeat(WIDTH, (x) => pixel(x, y));
const tile = (across, down, band) =>
  repeat(9, (at) => {
    const [x, y] = [3 * across + (at % 3), 3 * down + Math.floor(at / 3)];
    return x < WIDTH && y < HEIGHT ? word(x, y, band) : filler(2);
  });

const ONE_BAND = {
  'a record pointer, and a last record cut short': pds3(imageObject(), plane()),
  'a byte pointer': pds3(imageObject(), bytes(filler(3), plane(), filler(9)), '^IMAGE = 1028 <bytes>'),
  'a pointer that names its own file': pds3(imageObject(), plane(), '^IMAGE = ("SELF.IMG", 3)'),
  'line prefixes and suffixes': pds3(
    imageObject(FRAME),
    repeat(HEIGHT, (y) => framed(line(y))),
  ),
  'no suffix after the last line': pds3(
    imageObject(FRAME),
    repeat(HEIGHT, (y) => framed(line(y))),
  ).subarray(0, -2),
  'a type in quotes, with spaces': pds3(imageObject('', 'IMAGE', '"LSB INTEGER"'), plane(0, false)),
  'UNSIGNED_INTEGER as GDAL has it': pds3(imageObject('', 'IMAGE', 'UNSIGNED_INTEGER'), plane(0, false)),
  'UNSIGNED_INTEGER as the standard has it': pds3(imageObject('', 'IMAGE', 'UNSIGNED_INTEGER'), plane()),
  'a decompressed image': pds3(imageObject('ENCODING_TYPE = "DCT_DECOMPRESSED"'), plane()),
  'keywords in comments and strings': pds3(
    imageObject(
      '/* LINES = 9\r\n LINES = 8 */ NOTE = "a\r\nEND\r\n LINES = 7 /*"\r\n/* LINES = 6, never closed',
    ),
    plane(),
  ),
  'missing values and brackets': pds3(imageObject("A = (1, {2\r\nB = it's\0\r\nC ="), plane()),
  'a pasted structure file': pds3(`OBJECT = TABLE\r\nEND\r\nEND_OBJECT\r\n${imageObject()}`, plane()),
  'an SFDU and no version': bytes(
    `CCSD3ZF0000100000001NJPL3IF0PDS200000001 = SFDU_LABEL\n^IMAGE = 401 <BYTES>\n${imageObject()}END\n`.padEnd(
      400,
    ),
    plane(),
  ),
  'VICAR with a binary header, prefixes and a last label': vicar(
    "FORMAT='HALF'  INTFMT='HIGH'  NBB=3  NLB=2  RECSIZE=13  EOL=1",
    bytes(
      filler(26),
      repeat(HEIGHT, (y) => bytes(filler(3), line(y))),
      "LBLSIZE=26  NOTE='the end'",
    ),
  ),
  'VICAR of the oldest kind': vicar('FORMAT=WORD', plane(0, false)),
};

const THREE_BANDS = {
  'bands in sequence': pds3(
    stored('"BAND SEQUENTIAL"', FRAME),
    repeat(BANDS, (band) => repeat(HEIGHT, (y) => framed(line(y, band)))),
  ),
  'lines that share a prefix': pds3(
    stored('LINE_INTERLEAVED', FRAME),
    repeat(HEIGHT, (y) => framed(repeat(BANDS, (band) => line(y, band)))),
  ),
  'lines that are a record each': pds3(
    stored('LINE_INTERLEAVED', `${FRAME}RECORD_BYTES = 15`),
    repeat(HEIGHT, (y) => repeat(BANDS, (band) => framed(line(y, band)))),
    '^IMAGE = 1025 <BYTES>',
  ),
  'interleaved samples': pds3(
    stored('SAMPLE_INTERLEAVED', FRAME),
    repeat(HEIGHT, (y) => framed(pixels(y))),
  ),
  'a qube with suffixes on every axis': qube(
    'SAMPLE, LINE, BAND',
    '5, 4, 3',
    '1, 2, 1',
    bytes(
      repeat(BANDS, (band) =>
        bytes(
          repeat(HEIGHT, (y) => bytes(line(y, band), filler(4))),
          filler(2 * 6 * 4),
        ),
      ),
      filler(6 * 6 * 4),
    ),
  ),
  'a qube like those of VIMS': qube(
    'SAMPLE,BAND,LINE',
    '5,3,4',
    '1,4,0',
    repeat(HEIGHT, (y) =>
      bytes(
        repeat(BANDS, (band) => bytes(line(y, band), filler(4))),
        filler(4 * 6 * 4),
      ),
    ),
  ),
  'a qube of spectra, by columns': qube(
    'BAND,LINE,SAMPLE',
    '3,4,5',
    '1,0,0',
    repeat(WIDTH, (x) => repeat(HEIGHT, (y) => bytes(pixel(x, y), filler(4)))),
  ),
  'VICAR by lines': vicar(
    "FORMAT='HALF' INTFMT='HIGH' ORG='BIL' NB=3 NBB=1",
    repeat(HEIGHT, (y) => repeat(BANDS, (band) => bytes(filler(1), line(y, band)))),
  ),
  'VICAR by pixels': vicar(
    "FORMAT='HALF' INTFMT='HIGH' ORG='BIP' NB=3 NBB=1",
    repeat(HEIGHT, (y) => repeat(WIDTH, (x) => bytes(filler(1), pixel(x, y)))),
  ),
  'ISIS tiles, and a table after them': bytes(
    isisLabel('StartByte = 1025\nFormat = Tile\nTileSamples = 3\nTileLines = 3', BANDS).padEnd(1024, '\0'),
    repeat(BANDS, (band) => repeat(4, (at) => tile(at % 2, at >> 1, band))),
    filler(30),
  ),
};

describe.each([
  [1, ONE_BAND],
  [BANDS, THREE_BANDS],
])('with %i bands, the samples are found and the file comes back', (bands, files) => {
  test.each(Object.keys(files))('%s', async (name) => {
    const [image, ...others] = (await readBack(files[name])).images;
    expect(image).toMatchObject({ width: WIDTH, height: HEIGHT, bands, bitDepth: 16 });
    expect([...image.samples]).toEqual(expectedSamples(bands));
    expect(others).toEqual([]);
  });
});

test('a plain image streams from a pipe without being spooled', async () => {
  const { images } = await load(pipeOf(pds3(imageObject(), bytes(plane(), filler(99)))));
  expect([...images[0].samples]).toEqual(expectedSamples());
});

test('IMAGE is the first image, and others that are absent or overlap it are passed over', async () => {
  const names = ['CALIBRATION_IMAGE', 'IMAGE', 'SAME_IMAGE', 'LOST_IMAGE'];
  const pointers = [1025, 1065, 1065, 9000].map((at, index) => `^${names[index]} = ${at} <BYTES>`).join('\n');
  const objects = names.map((name) => imageObject('', name)).join('');
  const { images } = await readBack(pds3(objects, bytes(plane(1), plane(0)), pointers));
  expect(images.flatMap(({ samples }) => [...samples])).toEqual(expectedSamples(2));
});

test('VAX reals are read as the same numbers', async () => {
  const reals = bytes([0x80, 0x40, 0, 0], [0x20, 0xc1, 0, 0], [0, 0, 0, 0], [0x80, 0x40, 1, 0]);
  const { images } = await readBack(
    vicar(
      "FORMAT='REAL'",
      repeat(5, () => reals),
    ),
  );
  expect([...images[0].samples.subarray(0, 4)]).toEqual([1, -2.5, 0, 1 + 2 ** -23]);
});

test('a pipe is an SRTM tile only if it has the size of one', async () => {
  const heights = Buffer.alloc(2 * 1201 ** 2, Buffer.of(1, 2, 0x80, 0));
  const { images, type } = await load(pipeOf(heights), { strip: 600 });
  expect([type, images[0].width, ...images[0].samples.subarray(0, 2)]).toEqual(['hgt', 1201, 258, -32768]);
  expect((await failureOf(() => load(pipeOf(heights.subarray(2))))).code).toBe('UNKNOWN_FORMAT');
});

const dict = (descr, shape = '4, 5') => `{'descr': ${descr}, 'fortran_order': False, 'shape': (${shape}), }`;
const packed = (encoding) =>
  pds3Label(
    `OBJECT = COMPRESSED_FILE\nENCODING_TYPE = "${encoding}"\nEND_OBJECT\n` +
      `OBJECT = UNCOMPRESSED_FILE\n^IMAGE = "X.IMG"\n${imageObject()}END_OBJECT\n`,
  );

test.each([
  [
    'UNSUPPORTED',
    /"HUFFMAN_FIRST_DIFFERENCE"/,
    pds3(imageObject('ENCODING_TYPE = HUFFMAN_FIRST_DIFFERENCE'), plane()),
  ],
  ['UNSUPPORTED', /\.IMQ/, bytes('5\0CCSD3ZF0000100000001NJPL3IF0PDS200000001 = SFDU_LABEL\0')],
  ['UNSUPPORTED', /"JP2".*gdal_translate/, bytes(packed('JP2'))],
  ['UNSUPPORTED', /"ZIP".*unzip/, bytes(packed('ZIP'))],
  ['UNSUPPORTED', /"BASIC2".*gdal_translate/, vicar("FORMAT='BYTE' COMPRESS='BASIC2'", plane())],
  ['UNSUPPORTED', /complex/, vicar("FORMAT='COMP'", filler(160))],
  ['UNSUPPORTED', /complex/, pds3(imageObject('', 'IMAGE', 'PC_COMPLEX'), plane())],
  ['UNSUPPORTED', /64-bit VAX/, vicar("FORMAT='DOUB'", filler(160))],
  [
    'UNSUPPORTED',
    /VAX reals that are reserved/,
    vicar("FORMAT='REAL'", Buffer.alloc(80, Buffer.of(0, 0x80))),
  ],
  ['UNSUPPORTED', /12-bit/, pds3(imageObject('SAMPLE_BITS = 12'), plane())],
  ['UNSUPPORTED', /"A\?\[2JB"/, pds3(imageObject('', 'IMAGE', '"a\x1b[2Jb"'), plane())],
  ['UNSUPPORTED', /more than 32 bits/, npy(dict("'<i8'"), filler(160))],
  ['UNSUPPORTED', /named fields/, npy(dict("[('a', '<i2')]"), plane())],
  ['UNSUPPORTED', /"\|O"/, npy(dict("'|O'"), plane())],
  ['UNSUPPORTED', /astype/, npy(dict("'<f2'"), plane())],
  ['NO_IMAGE', /empty/, npy(dict("'<i2'", '0, 5'), [])],
  ['NO_IMAGE', /no IMAGE or QUBE/, bytes(pds3Label('^TABLE = "X.TAB"\n'))],
  ['CORRUPT', /LINES as "-4"/, pds3(imageObject('LINES = -4'), plane())],
  ['TRUNCATED', /has 1063 bytes and needs 1064/, pds3(imageObject(), plane().subarray(1))],
])('%s: %s', async (code, message, data) => {
  expect(await failureOf(() => load(data))).toMatchObject({ code, message: expect.stringMatching(message) });
});
