import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { compressLarge, expandLarge } from '../../src/files/brotli.js';
import { describeMetadata } from '../../src/files/describe.js';
import { packMetadata, unpackPieces } from '../../src/files/metadata.js';
import { projectRoot } from '../support/corpus.js';
import { failureOf, seededRandom } from '../support/random.js';
import { loadSpecimen, SPECIMENS } from './specimens.js';
import { samplesOf, save, scratchFolder } from './support.js';

const scratch = scratchFolder();
function golden(name) {
  const path = join(projectRoot, 'testdata', 'metadata', name);
  return existsSync(path) ? new Uint8Array(readFileSync(path)) : undefined;
}

const CONTENTS = {
  netpbm: ['maxval 1000', '1 comment'],
  plain: ['maxval 9'],
  raw: ['4 bytes before the samples'],
  fits: ['2 FITS header cards', 'world coordinates'],
  envi: ['map info', 'band names', '2 bytes before the samples'],
  tiff: ['georeferencing', 'description', 'GPS'],
  png: ['palette', 'text'],
};

describe('stored metadata', () => {
  it.each(Object.keys(SPECIMENS))('of %s from the first release still restores the file', async (name) => {
    const file = await loadSpecimen(SPECIMENS[name], scratch);
    const [metadata, trailer] = [golden(`${name}.image`), golden(`${name}.trailer`)];
    expect(samplesOf(file)).toEqual([[1, 2, 3, 4, 5, 6, 7, 8]]);
    expect(await describeMetadata(metadata)).toMatchObject({ type: file.type, contents: CONTENTS[name] });

    const { data, header } = await save(file.type, { images: [{ ...file.images[0], metadata }], trailer });
    // The digest is of what the first release wrote.
    if (name === 'tiff')
      expect(createHash('sha256').update(data).digest('hex').slice(0, 16)).toBe('94bf89e1d2008995');
    else if (name === 'png') expect(await loadSpecimen({ data }, scratch)).toEqual(file);
    else expect({ data, header }).toEqual({ data: SPECIMENS[name].data, header: SPECIMENS[name].header });
  });

  it.each(['raw', 'fits', 'envi'])(
    'of %s in version 2 gives the file back from positions alone',
    async (name) => {
      const { type, images } = await loadSpecimen(SPECIMENS[name], scratch);
      const [metadata, trailer] = [golden(`v2/${name}.image`), golden(`v2/${name}.trailer`)];
      const { data, header } = await save(type, {
        images: [{ ...images[0], metadata }],
        trailer,
        restores: true,
      });
      expect({ data, header }).toEqual({ data: SPECIMENS[name].data, header: SPECIMENS[name].header });
    },
  );

  it('may be missing, as after salvage', async () => {
    for (const [name, specimen] of Object.entries(SPECIMENS).filter(([each]) => each !== 'raw')) {
      const file = await loadSpecimen(specimen, scratch);
      for (const metadata of [undefined, file.images[0].metadata]) {
        const saved = await save(file.type, { images: [{ ...file.images[0], metadata }] });
        expect([name, samplesOf(await loadSpecimen(saved, scratch))]).toEqual([name, samplesOf(file)]);
      }
    }
  });

  it('holds a large table in less room than xz does', async () => {
    const random = seededRandom(5);
    const row = (index) =>
      `${index}`.padStart(8) + (10 + random()).toFixed(6).padStart(12) + (index % 3 ? ' STAR\n' : ' GAL \n');
    const bytes = new TextEncoder().encode(
      `odd${Array.from({ length: 50_000 }, (_, index) => row(index)).join('')}`,
    );
    const packed = await packMetadata(3, { variant: 0, fields: [], kept: [{ offset: 7, bytes }] }, true);
    // xz 5.4 makes 199,504 bytes of it.
    expect(packed.length).toBeLessThan(199_504);
    const pieces = [];
    for await (const { kept } of unpackPieces(Buffer.concat([packed, packed])))
      pieces.push(Buffer.compare(kept[0].bytes, bytes));
    expect(pieces).toEqual([0, 0]);
  });

  it('holds slowly changing integers in less room than xz does', () => {
    const random = seededRandom(6);
    let level = 0;
    const words = Int32Array.from({ length: 300_001 }, () => (level += Math.floor(64 * random()) - 20));
    const bytes = Buffer.from(words.buffer, 1);
    const packed = compressLarge(bytes);
    // xz 5.4 makes 307,968 bytes of it.
    expect(packed.length).toBeLessThan(307_968);
    expect(bytes.equals(expandLarge(packed, 2 ** 21))).toBe(true);
  });

  it('has the layout of differences that the manual gives', () => {
    const stored = Buffer.concat([
      Buffer.of(1, 0x82, 0x20),
      brotliCompressSync(Buffer.of(1, 2, 2, 5, 0, 255, 247)),
    ]);
    expect([...expandLarge(stored, 2 ** 20)]).toEqual([1, 10, 3, 10, 5, 9, 0]);
  });

  it('of a later version is refused', async () => {
    expect((await failureOf(() => describeMetadata(Uint8Array.of(3, 1, 5, 0)))).code).toBe('UNSUPPORTED');
  });
});
