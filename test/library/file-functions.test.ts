// From the build, since worker threads cannot load TypeScript.
import { createHash } from 'node:crypto';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  compressFile,
  decompressFile,
  readImage,
  readImages,
  verifyFile,
  writeImage,
  writeImages,
} from '../../dist/src/files.js';
import { compress, decompress } from '../../dist/src/index.js';
import { Digester } from '../../dist/src/jobs/digest.js';
import { sandbox } from '../cli/support.js';
import { projectRoot } from '../support/corpus.js';
import { syntheticImage } from '../support/random.js';

const FITS = join(projectRoot, 'testdata/golden/sources/signed-and-deep.fits');
const sha = (bytes) => createHash('sha256').update(bytes).digest('hex');

test("the three functions give what the command's --json gives", async () => {
  const box = sandbox('cloud.pgm');
  const [source, packed, back] = ['cloud.pgm', 'a.rlt', 'back.fits'].map(box.path);
  const results = [
    await compressFile(source, packed, { select: 'exhaustive' }),
    await decompressFile(packed, back, { region: { x: 1, y: 2, width: 30, height: 40 }, bands: [0] }),
    await verifyFile(packed, { against: source }),
    await verifyFile(source),
  ];
  expect(JSON.parse(JSON.stringify(results))).toEqual([
    ...box.json(`compress ${source} -fo ${packed} --select exhaustive`),
    ...box.json(`decompress ${packed} -fo ${back} --region 1,2,30,40 --bands 1`),
    ...box.json(`verify ${packed} --against ${source}`),
    ...box.json(`verify ${source}`),
  ]);
});

test('failures are typed errors that speak of options, and leave nothing', async () => {
  const box = sandbox('cloud.pgm', 'ice.pgm');
  const [source, packed] = ['cloud.pgm', 'a.rlt'].map(box.path);
  await compressFile(source, packed);
  const failures = await Promise.all(
    [
      compressFile(source, packed),
      compressFile(source, source, { overwrite: true }),
      compressFile(source, box.path('b.rlt'), { maxSamples: 10 }),
      compressFile(source, box.path('b.rlt'), { threads: -1 }),
      compressFile(source, box.path('b.c122'), { rate: 1, exact: true }),
      decompressFile(packed, box.path('c.rlt')),
      verifyFile(packed, { against: box.path('ice.pgm') }),
    ].map((call) => call.catch((error) => error)),
  );
  expect(failures.map(({ code }) => code)).toEqual([
    'OUTPUT_EXISTS',
    'OUTPUT_EXISTS',
    'LIMIT_EXCEEDED',
    'INVALID_ARGUMENT',
    'NOT_EXACT',
    'INVALID_ARGUMENT',
    'MISMATCH',
  ]);
  expect(failures.filter(({ message }) => / --\w/.test(message))).toEqual([]);
  expect([failures[0].message, failures[6].result.identical]).toEqual([
    expect.stringContaining('overwrite'),
    false,
  ]);
  expect(box.list()).toEqual(['a.rlt', 'cloud.pgm', 'ice.pgm']);
  expect(box.run('compress cloud.pgm -o a.rlt').stderr).toMatch(/replace it with --force\. /);
});

describe('a large image', () => {
  const image = syntheticImage({ width: 2100, height: 2900, bands: 2 });

  test.each(['pam', 'fits', 'fits.gz', 'tif'])(
    'as %s has the same bytes on any threads, with rising progress',
    async (type) => {
      const box = sandbox();
      const source = box.path(`in.${type}`);
      await writeImage(source, type === 'fits.gz' ? syntheticImage({ width: 2100, height: 1100 }) : image);
      const digests = [];
      for (const threads of [1, 3, 2]) {
        const shares = [];
        const options = { threads, overwrite: true, onProgress: (share) => shares.push(share) };
        await compressFile(source, box.path('a.rlt'), options);
        expect([shares.length > 1, shares.at(-1), shares]).toEqual([
          true,
          1,
          shares.toSorted((a, b) => a - b),
        ]);
        const { exact } = await decompressFile(box.path('a.rlt'), box.path(`back.${type}`), options);
        digests.push([sha(box.read('a.rlt')), sha(box.read(`back.${type}`)), exact]);
      }
      expect(digests).toEqual(Array(3).fill(digests[0]));
      expect(digests[0][1]).toBe(sha(box.read(`in.${type}`)));
    },
  );

  test.each([1, 2])('stops at a signal on %i threads, and leaves no output', async (threads) => {
    const box = sandbox();
    await writeImage(box.path('in.pam'), image);
    const controller = new AbortController();
    const onProgress = (share) => share > 0.1 && controller.abort(new Error('enough'));
    const call = compressFile(box.path('in.pam'), box.path('a.rlt'), {
      threads,
      onProgress,
      signal: controller.signal,
    });
    await expect(call).rejects.toThrow('enough');
    expect(box.list()).toEqual(['in.pam']);
  });
});

test('calls that overlap on one thread do not disturb each other', async () => {
  const box = sandbox();
  const images = [700, 900, 1100].map((width) => syntheticImage({ width, height: 1200 }));
  await Promise.all(images.map((image, index) => writeImage(box.path(`${index}.pgm`), image)));
  await Promise.all(
    images.map((_, index) => compressFile(box.path(`${index}.pgm`), box.path(`${index}.rlt`))),
  );
  expect(images.map((_, index) => sha(decompress(box.read(`${index}.rlt`)).samples))).toEqual(
    images.map(({ samples }) => sha(samples)),
  );
});

describe('whole images', () => {
  test('keep their metadata and trailer through compress and decompress', async () => {
    const box = sandbox();
    const images = (await readImages(FITS)).map((image) => decompress(compress(image)));
    await writeImages(box.path('back.fits'), images);
    expect(box.same('back.fits', FITS)).toBe(true);
    expect(decompress(compress(images[0]), { reduce: 2 })).not.toHaveProperty('metadata');
  });

  test('are written to and read from compressed files by name', async () => {
    const box = sandbox('cloud.pgm');
    await writeImages(box.path('x.rlt'), await readImages(FITS));
    box.run('decompress x.rlt');
    expect([box.read('x.rlt').toString('latin1', 0, 4), box.same('x.fits', FITS)]).toEqual(['\x89RLT', true]);
    expect(await readImages(box.path('x.rlt'))).toEqual(await readImages(FITS));
    const cloud = await readImage(box.path('cloud.pgm'));
    await writeImage(box.path('x.c122'), cloud);
    expect(sha((await readImage(box.read('x.c122'))).samples)).toBe(sha(cloud.samples));
  });
});

describe('the digest of the source', () => {
  test('does not depend on the order or the cuts in which bytes pass, and changes with any of them', async () => {
    const bytes = Uint8Array.from({ length: 300_001 }, (_, index) => (index * index) >> 3);
    const digestOf = (data, ...cuts) => {
      const digester = new Digester();
      for (const [start, end] of cuts) digester.add(start, data.subarray(start, end));
      const read = async (offset, target) => {
        target.set(data.subarray(offset, offset + target.length));
        return target.length;
      };
      return digester.finish(data.length, { read });
    };
    const whole = await digestOf(bytes);
    expect(await digestOf(bytes, [0, 70_000], [69_000, 200_000], [200_000, 300_001])).toBe(whole);
    expect(await digestOf(bytes, [140_000, 300_001], [5, 66_000], [0, 5])).toBe(whole);
    for (const at of [0, 65_536, 300_000])
      expect(await digestOf(bytes.with(at, bytes[at] ^ 1))).not.toBe(whole);
  });

  test('lets verify see a change that no sample shows, in a file of the same type only', () => {
    const box = sandbox();
    const withComment = (text) =>
      Buffer.concat([Buffer.from(`P5\n# ${text}\n4 4\n255\n`), Buffer.alloc(16, 9)]);
    box.write('a.pgm', withComment('gain 1'));
    box.write('b.pgm', withComment('gain 2'));
    box.shell('ricelet a.pgm; ricelet -d a.pgm.rlt -o a.png');
    const [same, other, converted] = ['a.pgm', 'b.pgm', 'a.png'].map(
      (name) => box.json(`-t a.pgm.rlt --against ${name}`)[0],
    );
    expect([same, converted]).toMatchObject([
      { ok: true, exact: true },
      { ok: true, exact: false },
    ]);
    expect(other.error).toEqual({ code: 'MISMATCH', message: expect.stringContaining('from byte 10 on') });
  });
});

test('a source that grows behind the reading back is not removed', async () => {
  const box = sandbox('cloud.pgm');
  const path = box.path('cloud.pgm');
  const onProgress = (share) => share > 0.9 && appendFileSync(path, 'more');
  await expect(compressFile(path, `${path}.rlt`, { removeSource: true, onProgress })).rejects.toMatchObject({
    code: 'MISMATCH',
  });
  expect(box.exists('cloud.pgm')).toBe(true);
});

test('a reduction in the library blends no no-data value into its neighbours', async () => {
  const box = sandbox();
  const samples = Uint16Array.from({ length: 256 * 256 }, (_, at) =>
    at % 256 === 101 ? 1000 : 1100 + (at % 256) + (at >> 8) + ((Math.imul(at, at) * 2654435761) >>> 28),
  );
  box.write('a.img', Buffer.from(samples.buffer));
  box.write(
    'a.hdr',
    'ENVI\nsamples = 256\nlines = 256\nbands = 1\ndata type = 12\nbyte order = 0\ndata ignore value = 1000\n',
  );
  await compressFile(box.path('a.img'), box.path('a.rlt'));
  await decompressFile(box.path('a.rlt'), box.path('half.img'), { reduce: 2 });
  const half = decompress(box.read('a.rlt'), { reduce: 2 }).samples;
  expect(half.every((value) => value === 1000 || value >= 1100)).toBe(true);
  expect(Buffer.from(half.buffer).equals(box.read('half.img'))).toBe(true);
});

test('a compressed file stays if its metadata could not be written', async () => {
  const box = sandbox();
  await writeImage(box.path('a.fits'), { width: 2, height: 2, bitDepth: 8, samples: new Uint8Array(4) });
  const image = await readImage(box.path('a.fits'));
  box.write('a.rlt', compress({ ...image, height: 1, samples: image.samples.slice(0, 2) }));
  const result = await decompressFile(box.path('a.rlt'), box.path('b.fits'), { removeSource: true });
  expect([result.removed, box.exists('a.rlt')]).toEqual([false, true]);
});
