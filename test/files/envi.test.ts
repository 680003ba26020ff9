import { mkdirSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { outputPaths } from '../../src/files/create.js';
import { locateInput } from '../../src/files/open.js';
import { failureOf } from '../support/random.js';
import { bytes, load, samplesOf, save, scratchFolder } from './support.js';

const scratch = scratchFolder();
const HEADER =
  'ENVI\n; lines = 9\ndescription = {Café\n bands = 7}\nSamples=2\nlines   = 1\nbands = 2\nheader offset = 3\n' +
  'data type = 2\ninterleave = BIP\nbyte order = 1\n';
const DATA = bytes('P5\n', [0, 1, 255, 254, 0, 3, 0, 4]);

let folders = 0;
function folderOf(files) {
  const folder = scratch(`${folders++}`);
  mkdirSync(folder);
  for (const [name, content] of Object.entries(files)) writeFileSync(`${folder}/${name}`, content);
  return (name) => `${folder}/${name}`;
}

describe('ENVI', () => {
  it.each([
    ['UTF-8', Buffer.from(HEADER)],
    ['Latin-1 and CR', Buffer.from(HEADER.replaceAll('\n', '\r'), 'latin1')],
    ['a byte-order mark and CRLF', Buffer.from(`\ufeff${HEADER.replaceAll('\n', '\r\n')}`)],
    ['UTF-16LE', Buffer.from(`\ufeff${HEADER}`, 'utf16le')],
    ['UTF-16BE without a mark', Buffer.from(HEADER, 'utf16le').swap16()],
  ])('reads a header in %s, and gives both files back', async (_, header) => {
    const data = bytes(DATA, 'end');
    const file = await load(folderOf({ 'x.hdr': header, 'x.dat': data })('x.hdr'));
    expect([samplesOf(file), file.notices]).toEqual([
      [[1, 3, -2, 4]],
      [expect.stringContaining('3 bytes more')],
    ]);
    expect(await save('envi', file)).toMatchObject({ data, header });
  });

  it('changes the interleave when the output type names one', async () => {
    const file = await load(folderOf({ 'x.hdr': HEADER, 'x.dat': DATA })('x.dat'));
    const { data, header } = await save('envi-bsq', file);
    expect([data, `${header}`]).toEqual([
      bytes('P5\n', [0, 1, 0, 3, 255, 254, 0, 4]),
      HEADER.replace('BIP', 'bsq'),
    ]);
  });

  it.each([
    ['x.bil', 'x.hdr', 'y.bil', 'y.hdr'],
    ['x.bip', 'x.bip.hdr', 'y.bip', 'y.bip.hdr'],
    ['x', 'x.hdr', 'y', 'y.hdr'],
    ['X.IMG', 'X.HDR', 'y.img', 'y.HDR'],
    ['x.cube', 'x.hdr', 'y.img', 'y.hdr'],
  ])(
    'pairs %s with %s, given either, and names the output alike',
    async (data, header, newData, newHeader) => {
      const others = { 'x.pgm': DATA, 'x.txt': 'notes', 'x.c121': 'stream', 'x.c123': 'stream' };
      const at = folderOf({ [data]: DATA.with(0, 0), [header]: HEADER, ...others });
      const pair = { data: at(data), header: at(header) };
      const located = await Promise.all(
        [data, header, 'x.pgm', 'x.txt'].map((name) => locateInput(at(name))),
      );
      expect(located).toEqual([pair, pair, { data: at('x.pgm') }, { data: at('x.txt') }]);
      const { metadata } = (await load(at(header))).images[0];
      for (const path of [newData, newHeader])
        expect(await outputPaths(path, 'envi', metadata)).toEqual({ data: newData, header: newHeader });
    },
  );

  it.each([
    [{ 'x.dat': DATA.subarray(0, -1) }, 'TRUNCATED', /10 bytes and needs 11/],
    [{}, 'NO_IMAGE', /no data file/],
    [{ 'x.dat': DATA, 'x.img': DATA }, 'NO_IMAGE', /x.dat or .*x.img/],
    [{ 'x.dat': DATA, 'x.hdr': HEADER.replace('type = 2', 'type = 6') }, 'FLOATING_POINT', /complex/],
    [{ 'x.dat': DATA, 'x.hdr': `${HEADER}file compression = 1` }, 'UNSUPPORTED', /file compression/],
    [{ 'x.dat': DATA, 'x.hdr': `${HEADER}samples = 1` }, 'CORRUPT', /"samples" twice/],
    [{ 'x.dat': DATA, 'x.hdr': HEADER.replace('Samples=2', 'samples = 1,000') }, 'CORRUPT', /"1,000"/],
    [{ 'x.dat': DATA, 'x.hdr': HEADER.replace('BIP', 'tiled') }, 'CORRUPT', /"tiled"/],
  ])('refuses bad pair %#', async (files, code, message) => {
    const error = await failureOf(() => load(folderOf({ 'x.hdr': HEADER, ...files })('x.hdr')));
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
  });
});
