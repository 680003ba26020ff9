import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readImages } from '../../src/files.js';
import { corpusPath, hasCorpus, projectRoot } from '../support/corpus.js';
import { fingerprint } from '../support/images.js';
import { sandbox } from './support.js';

/** These may be stored anew, with the same samples and tags or chunks. */
const REWRITTEN = /\.(tiff?|png)$/;

async function expectRestored(box, restored, source) {
  if (!REWRITTEN.test(source)) return expect(box.same(restored, source), source).toBe(true);
  const [ours, theirs] = await Promise.all([readImages(box.path(restored)), readImages(source)]);
  expect(ours.map(fingerprint), source).toEqual(theirs.map(fingerprint));
}

test('the golden files of format version 1 open, whole', async () => {
  const box = sandbox();
  const golden = join(projectRoot, 'testdata/golden');
  expect(box.run(['decompress', '-r', join(golden, 'v1'), '--out-dir', '.']).status).toBe(0);
  expect(box.list()).toEqual(readdirSync(join(golden, 'sources')).sort());
  for (const name of box.list()) await expectRestored(box, name, join(golden, 'sources', name));
});

test('the golden whole files of format version 2 come back as their sources were', async () => {
  const box = sandbox();
  const golden = join(projectRoot, 'testdata/golden/v2-files');
  const expected = JSON.parse(readFileSync(`${golden}.json`, 'utf8'));
  const sha = (view) => createHash('sha256').update(view).digest('hex');
  expect(box.run(['decompress', '-r', golden, '--out-dir', '.']).status).toBe(0);
  const restored = {};
  for (const name of box.list()) {
    const samples = expected[name]?.samples && sha((await readImages(box.path(name)))[0].samples);
    restored[name] = samples ? { samples } : { bytes: sha(box.read(name)) };
  }
  expect(restored).toEqual(expected);
});

describe.skipIf(!hasCorpus)('the reference corpus', () => {
  test.each([
    ['imagery', 19],
    ['formats', 281],
  ])('%s goes through the command and comes back', async (folder, count) => {
    const box = sandbox();
    const packed = box.json(`compress -r ${corpusPath(folder)} --out-dir packed`);
    const refusals = packed.flatMap(({ error }) =>
      error && !/^(FLOATING_POINT|NO_IMAGE|UNSUPPORTED)$/.test(error.code) ? [error] : [],
    );
    expect(refusals).toEqual([]);
    const restored = box.json('decompress -r packed --out-dir .');
    expect(restored).toHaveLength(count);
    for (const { output, header } of restored) {
      for (const name of header ? [output, header] : [output])
        await expectRestored(box, name, corpusPath(folder, name));
    }
  });

  test('--depth 10 makes a 16-bit file a 10-bit CCSDS 122 stream, if its samples allow', () => {
    const box = sandbox('cloud.pgm');
    box.shell(
      'ricelet compress cloud.pgm && ricelet decompress cloud.pgm.rlt -o wide.tif && ricelet compress cloud.pgm -o plain.c122',
    );
    box.run('compress wide.tif --depth 10 -o wide.c122');
    expect(box.same('wide.c122', 'plain.c122')).toBe(true);
    expect(
      box.json(`compress ${corpusPath('imagery/landsat8-elkton-7band-16bit.tif')} --depth 10 -o no.c122`)[0]
        .error.code,
    ).toBe('SAMPLE_OUT_OF_RANGE');
  });
});
