import { symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { outputPaths } from '../../../src/files/create.js';
import { packMetadata, unpackMetadata } from '../../../src/files/metadata.js';
import { compressFile, decompressFile, readImage, writeImage } from '../../../src/files.js';
import { sandbox } from '../../cli/support.js';
import { failureOf } from '../../support/random.js';
import { bytes } from '../support.js';
import {
  detachedPds3,
  expectedSamples,
  filler,
  HEIGHT,
  imageObject,
  isisLabel,
  line,
  pds3,
  pds3Label,
  pds4Array,
  pds4Label,
  plane,
  repeat,
  vicar,
  WIDTH,
  word,
} from './support.js';

function folderWith(files) {
  const box = sandbox();
  for (const [name, data] of Object.entries(files)) box.write(name, data);
  const notices = [];
  return { ...box, notices, options: { notify: (notice) => notices.push(notice) } };
}

const ENVI_HEADER = `ENVI\nsamples = ${WIDTH}\nlines = 2\nbands = 1\ndata type = 1\ninterleave = bsq\n`;
const bottomUp =
  '<Observation_Area><disp:Display_Direction><disp:vertical_display_direction>Bottom to Top' +
  '</disp:vertical_display_direction></disp:Display_Direction></Observation_Area>';

/** The data first, then the label. */
const PAIRS = {
  'a name in another case': { 'Ab.img': plane(), 'Ab.lbl': detachedPds3('AB.IMG') },
  'names that have nothing in common': { 'small.raw': plane(), 'OTHER.LBL': detachedPds3('small.raw') },
  'VICAR data, and a label in upper case': {
    'n1.img': vicar("FORMAT='HALF' INTFMT='HIGH'", plane()),
    'N1.LBL': pds3Label(`^IMAGE = ("N1.IMG", 201 <BYTES>)\n${imageObject()}`),
  },
  'a name without its extension, as CaSSIS has it': { 'a.b.dat': plane(), 'a.b.xml': pds4Label('a.b') },
  'a file and a record, in a FILE object': {
    'a.dat': bytes(filler(14), plane(), filler(3)),
    'a.lbl': pds3Label(
      `OBJECT = FILE\n^IMAGE = ("a.dat", 3)\nRECORD_BYTES = 7\n${imageObject()}END_OBJECT\n`,
    ),
  },
  'data that starts like Netpbm': {
    'a.img': bytes('P5\n', plane()),
    'a.lbl': pds3Label(`^IMAGE = ("a.img", 4 <BYTES>)\n${imageObject()}`),
  },
  'a label that leaves the layout to that of the data': {
    'a.qub': vicar("FORMAT='HALF'", plane(0, false)),
    'a.lbl': pds3Label(
      '^QUBE = "a.qub"\nOBJECT = SPECTRAL_QUBE\nCORE_ITEMS = (5,4,1)\n^STRUCTURE = "a.fmt"\n',
    ),
  },
  'a label saved as UTF-16': {
    'a.img': plane(),
    'a.lbl': Buffer.from(`\ufeff${detachedPds3('a.img')}`, 'utf16le'),
  },
  'ISIS, with a name over two lines': {
    'long.cub': plane(),
    'a.lbl': isisLabel('^Core = lo-\n      ng.cub\nFormat = BandSequential'),
  },
  'PDS4, with an entity': { 'a&é.dat': plane(), 'a&é.xml': pds4Label('a&amp;é.dat') },
  'PDS4 from the bottom up': {
    'a.img': repeat(HEIGHT, (y) => line(HEIGHT - 1 - y)),
    'a.lblx': pds4Label('a.img', undefined, bottomUp),
  },
  'PDS4 by columns, after a list': {
    'a.img': bytes(
      filler(6),
      repeat(WIDTH, (x) => repeat(HEIGHT, (y) => word(x, y))),
    ),
    'a.xml': pds4Label('a.img', pds4Array({ Time: 3 }) + pds4Array({ Sample: WIDTH, Line: HEIGHT }, 6)),
  },
  'PDS4 with axes of other names': {
    'a.img': plane(),
    'a.xml': pds4Label('a.img', pds4Array({ Time: HEIGHT, Wavelength: WIDTH })),
  },
};

describe.each(Object.keys(PAIRS))('%s', (kind) => {
  const names = Object.keys(PAIRS[kind]);
  test.each(names)('is one input and one output by the name %s', async (name) => {
    const box = folderWith({ ...PAIRS[kind], 'out/other': '' });
    expect([...(await readImage(box.path(name))).samples]).toEqual(expectedSamples());
    await compressFile(box.path(name), box.path('x.rlt'), box.options);
    await decompressFile(box.path('x.rlt'), box.path(`out/${name}`), box.options);
    expect(names.map((each) => box.same(each, `out/${each}`))).toEqual([true, true]);
    expect(box.notices).toEqual([]);
  });
});

test('a volume goes through -r, each product once, and text without an image is passed over', () => {
  const products = {
    ...PAIRS['names that have nothing in common'],
    'v/N1.IMG': vicar("FORMAT='HALF' INTFMT='HIGH'", plane()),
    'v/Z1.LBL': pds3Label(`^IMAGE = ("N1.IMG", 201 <BYTES>)\n${imageObject()}`),
    'v/p.dat': plane(),
    'v/p.xml': pds4Label('p.dat'),
  };
  const others = {
    'AAREADME.TXT': pds3Label(''),
    'v/t.lbl': pds3Label('^TABLE = "t.tab"\n'),
    'v/n.xml': '<a/>',
  };
  const box = folderWith(
    Object.fromEntries(
      Object.entries({ ...products, ...others }).map(([name, data]) => [`in/${name}`, data]),
    ),
  );
  expect(box.run('compress -r in --out-dir packed').status).toBe(0);
  expect(box.list('packed')).toEqual(['small.raw.rlt', 'v', 'v/N1.IMG.rlt', 'v/p.dat.rlt']);
  expect(box.run('decompress -r packed --out-dir out').status).toBe(0);
  expect(Object.keys(products).filter((name) => !box.same(`in/${name}`, `out/${name}`))).toEqual([]);
});

test('notices tell of files left behind, of a link that a new name breaks, and of a label left out', async () => {
  const label = pds3Label(`^TABLE = "T\x07.TAB"\n^DESCRIPTION = "D.TXT"\n^IMAGE = "a.img"\n${imageObject()}`);
  const box = folderWith({ 'a.img': plane(), 'a.lbl': label });
  await compressFile(box.path('a.lbl'), box.path('a.rlt'), box.options);
  await decompressFile(box.path('a.rlt'), box.path('b.img'), box.options);
  await decompressFile(box.path('a.rlt'), box.path('c.npy'), box.options);
  expect(box.notices).toEqual([
    expect.stringContaining('names "T?.TAB": not read'),
    expect.stringMatching(/looks for its data in "a.img". Give b.img that name/),
    expect.stringContaining('Left out of the NumPy file: the label'),
  ]);
  expect(box.same('a.lbl', 'b.lbl')).toBe(true);
});

test('FITS is read through a label only by the name of the label alone', async () => {
  const box = folderWith({
    'in/a.lbl': pds3Label(`^IMAGE = ("b.fit", 2881 <BYTES>)\n${imageObject()}`),
    'out/x': '',
  });
  const samples = Int16Array.from(expectedSamples());
  await writeImage(box.path('in/b.fit'), {
    width: WIDTH,
    height: HEIGHT,
    bitDepth: 16,
    signed: true,
    samples,
  });
  expect(box.json('compress -r in')).toMatchObject([{ input: 'in/b.fit', exact: true }]);
  expect(box.run('info in/b.fit.rlt').stdout).toContain('source: fits');
  await compressFile(box.path('in/a.lbl'), box.path('x.rlt'));
  await decompressFile(box.path('x.rlt'), box.path('out/b.fit'));
  expect(['a.lbl', 'b.fit'].map((name) => box.same(`in/${name}`, `out/${name}`))).toEqual([true, true]);
});

test('a label whose data is missing takes no other file for it', async () => {
  const box = folderWith({ 'a.img': plane(), 'a.lbl': detachedPds3('b.img') });
  expect((await failureOf(() => readImage(box.path('a.lbl')))).message).toContain(
    '"b.img", which is not beside it',
  );
});

test('an ENVI header beside the data still decides', async () => {
  const box = folderWith({
    'a.img': pds3(imageObject(), plane()),
    'b.img': plane(),
    'b.lbl': detachedPds3('b.img'),
    'a.hdr': ENVI_HEADER,
    'b.hdr': ENVI_HEADER,
  });
  const heights = [];
  for (const name of ['a.img', 'a.hdr', 'b.img', 'b.lbl'])
    heights.push((await readImage(box.path(name))).height);
  expect(heights).toEqual([2, 2, 2, HEIGHT]);
});

describe.each([
  ['PDS3', 'a.lbl', detachedPds3],
  ['PDS4', 'a.xml', pds4Label],
  ['ISIS', 'a.lbl', (name) => isisLabel(`^Core = "${name}"\nFormat = BandSequential`)],
])('a label of %s', (_, label, labelFor) => {
  test.each(['../b.img', '..\\b.img', 'ABSOLUTE', 'link.img', 'up/b.img'])(
    'cannot reach %s',
    async (name) => {
      const box = folderWith({ 'b.img': plane() });
      box.write(`in/${label}`, labelFor(name.replace('ABSOLUTE', box.path('b.img'))));
      symlinkSync('../b.img', box.path('in/link.img'));
      symlinkSync('..', box.path('in/up'));
      expect((await failureOf(() => readImage(box.path(`in/${label}`)))).message).toMatch(
        /not a plain file name|leads out of its folder/,
      );
    },
  );
});

test.each([
  ['a.img', '../a.lbl'],
  ['a.img', '..\\a.lbl'],
  ['a.img', '.profile'],
  ['a.img', 'Makefile'],
  ['a.img', 'a.img'],
  ['../a.img', 'a.lbl'],
])('the stored names %s and %s of a crafted file are not used', async (...names) => {
  const box = folderWith({ 'in/a.img': plane(), 'in/a.lbl': detachedPds3('a.img') });
  const image = await readImage(box.path('in/a.img'));
  const metadata = await unpackMetadata(image.metadata);
  metadata.fields.splice(1, 2, ...names.map((name) => bytes(name)));
  const crafted = await packMetadata(metadata.code, metadata);
  for (const path of ['out/a.img', 'out/a.lbl'])
    expect(await outputPaths(path, 'pds3', crafted)).toEqual({ data: 'out/a.img', header: 'out/a.lbl' });
});

test('writeImage puts changed samples behind their own label, if it still describes them', async () => {
  const framed = (band) => repeat(HEIGHT, (y) => bytes(filler(3), line(y, band)));
  const fileOf = (band) => pds3(imageObject('LINE_PREFIX_BYTES = 3'), bytes(framed(band), 'table'));
  const box = folderWith({ 'a.img': fileOf(0) });
  const image = await readImage(box.path('a.img'));
  await writeImage(box.path('b.img'), { ...image, samples: image.samples.map((value) => value + 1000) });
  expect(box.read('b.img')).toEqual(fileOf(1));
  const turned = { ...image, width: HEIGHT, height: WIDTH };
  expect((await failureOf(() => writeImage(box.path('c.img'), turned))).code).toBe('CANNOT_HOLD');
  expect(box.list()).toEqual(['a.img', 'b.img']);
});

test('a file that came through a pipe is not turned into ENVI by the extension .img', () => {
  const box = folderWith({ 'a.img': pds3(imageObject(), plane()) });
  expect(box.shell('cat a.img | ricelet compress | ricelet decompress -o b.img').status).toBe(0);
  expect(box.same('a.img', 'b.img')).toBe(true);
});
