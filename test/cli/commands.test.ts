import { chmodSync, linkSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readImage, writeImage, writeImages } from '../../src/files.js';
import { compress, decompress } from '../../src/index.js';
import { chunksOf } from '../rlt/support.js';
import { crop, fingerprint, sameBytes } from '../support/images.js';
import { syntheticImage } from '../support/random.js';
import { sandbox } from './support.js';

describe('compress and decompress', () => {
  test('name their outputs as gzip does, and report the rate', () => {
    const box = sandbox('cloud.pgm');
    chmodSync(box.path('cloud.pgm'), 0o600);
    const { stdout } = box.run('compress cloud.pgm');
    const bits = (8 * box.read('cloud.pgm.rlt').length) / (384 * 256);
    expect(stdout).toContain(`${bits.toFixed(3)} bits/sample`);
    expect(statSync(box.path('cloud.pgm.rlt')).mode & 0o777).toBe(0o600);
    expect(box.run('decompress cloud.pgm.rlt --out-dir back').status).toBe(0);
    expect(box.same('back/cloud.pgm', 'cloud.pgm')).toBe(true);
  });

  test.each(['rlt', 'ccsds122'])('work in a pipeline, with reports kept out of the data (%s)', (format) => {
    const box = sandbox('ice.pgm');
    const packed = box.run(`compress - --format ${format} --json`, box.read('ice.pgm'));
    expect(JSON.parse(packed.stderr)).toMatchObject({
      ok: true,
      format,
      outputBytes: packed.data.length,
      inputBytes: 196_624,
    });
    expect(box.run('decompress -', packed.data).data.equals(box.read('ice.pgm'))).toBe(true);
  });

  test('keep a raw layout, and write other sources band after band, little-endian', () => {
    const box = sandbox();
    box.write('in.raw', Buffer.of(9, 0xff, 0xfe, 0, 1, 0, 2, 0, 3));
    box.run(
      'compress in.raw --width 2 --height 1 --depth 12 --bands 2 --signed --big-endian --offset 1 --interleave bip',
    );
    expect([...decompress(box.read('in.raw.rlt')).samples]).toEqual([-2, 2, 1, 3]);
    expect(box.run('decompress in.raw.rlt -c').data.equals(box.read('in.raw'))).toBe(true);
    expect(box.run('verify in.raw.rlt --against in.raw').status).toBe(0);
    box.write('longer.raw', Buffer.concat([Buffer.of(9), box.read('in.raw')]));
    expect(box.run('verify in.raw.rlt --against longer.raw').status).toBe(1);
    expect(box.run('verify in.raw.rlt --against -', box.read('in.raw')).status).toBe(0);
    box.write('lib.rlt', compress({ ...decompress(box.read('in.raw.rlt')), metadata: undefined }));
    expect([...box.run('decompress lib.rlt -c --type raw').data]).toEqual([0xfe, 0xff, 2, 0, 1, 0, 3, 0]);
  });

  test('replace nothing without --force, and an input never', () => {
    const box = sandbox('cloud.pgm');
    const original = box.read('cloud.pgm');
    box.write('taken', 'mine');
    linkSync(box.path('cloud.pgm'), box.path('hard'));
    symlinkSync('cloud.pgm', box.path('soft'));
    for (const output of ['taken', './cloud.pgm -f', 'hard -f', 'soft -f']) {
      expect(box.run(`compress cloud.pgm -o ${output}`)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('OUTPUT_EXISTS'),
      });
    }
    expect(box.shell('ricelet compress - -f -o cloud.pgm < cloud.pgm').status).toBe(1);
    expect([box.read('taken').toString(), box.read('cloud.pgm').equals(original)]).toEqual(['mine', true]);
    expect(box.run('compress cloud.pgm -o taken -f').status).toBe(0);
    expect(box.run('compress cloud.pgm -o /dev/null').status).toBe(0);
  });

  test('leave nothing behind a bad input, in a file or a pipe', () => {
    const box = sandbox();
    box.write('high.raw', Buffer.of(0, 0, 0, 4));
    expect(box.run('compress high.raw --width 2 --height 1 --depth 10')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('x=1, y=0 is 1024'),
    });
    box.write('cut.rlt', compress(syntheticImage({ width: 1100, height: 900 })).subarray(0, -30));
    for (const to of ['-o out.pgm', '-c'])
      expect(box.run(`decompress cut.rlt ${to}`)).toMatchObject({
        status: 1,
        stdout: '',
        stderr: expect.stringMatching(/^ricelet: cut.rlt: .*--salvage.*\[TRUNCATED]\n$/),
      });
    expect(box.list()).toEqual(['cut.rlt', 'high.raw']);
  });

  test('say when a stream is lossy, and only then', () => {
    const box = sandbox('cloud.pgm');
    expect(box.json('compress cloud.pgm -o roomy.c122 --rate 12')[0]).toMatchObject({
      format: 'ccsds122',
      lossy: false,
    });
    for (const command of [
      'compress cloud.pgm -o a.c122 --rate 1',
      'decompress a.c122',
      'info a.c122',
      'verify a.c122',
    ]) {
      expect(box.run(command)).toMatchObject({ status: 0, stdout: expect.stringContaining('LOSSY') });
    }
  });

  test('take regions and bands counted from 1, in either format', async () => {
    const box = sandbox();
    const image = syntheticImage({ width: 90, height: 400, bands: 3 });
    for (const format of ['rlt', 'ccsds122']) {
      box.write('in', compress(image, { format }));
      box.run('decompress in -o part.pam -f --region 5,250,20,100 --bands 3,1');
      expect(fingerprint(await readImage(box.path('part.pam')))).toEqual(
        fingerprint(crop(image, { x: 5, y: 250, width: 20, height: 100 }, [2, 0])),
      );
      box.run('decompress in -o small.pam -f --reduce 8');
      expect(fingerprint(await readImage(box.path('small.pam')))).toEqual(
        fingerprint(decompress(box.read('in'), { reduce: 8 })),
      );
    }
  });

  test('keep reports out of standard output under its other names, and parts apart from wholes', () => {
    const box = sandbox('ice.pgm');
    box.run('compress ice.pgm');
    expect(box.shell('ricelet decompress ice.pgm.rlt -o /dev/fd/1 | cmp - ice.pgm').status).toBe(0);
    expect(box.json('decompress ice.pgm.rlt --reduce 2')[0].output).toBe('ice-part.pgm');
  });

  test('take bands of an image whose mask follows it', async () => {
    const box = sandbox();
    await writeImages(
      box.path('a.tif'),
      [{ bands: 3 }, { bitDepth: 1 }].map((shape) => syntheticImage({ width: 9, height: 9, ...shape })),
    );
    box.run('compress a.tif');
    expect(box.json('decompress a.tif.rlt --bands 3,2 -o b.tif')[0].images.map(({ bands }) => bands)).toEqual(
      [2, 1],
    );
  });

  test('salvage names the images and metadata that are lost', async () => {
    const box = sandbox();
    await writeImages(
      box.path('three.fits'),
      [1, 2, 3].map((seed) => syntheticImage({ width: 400, height: 300 }, seed)),
    );
    box.run('compress three.fits');
    // Each image has a chunk that describes it, and then one of tiles.
    const chunks = chunksOf(box.read('three.fits.rlt'));
    box.write(
      'a.rlt',
      Buffer.concat(chunks.filter((_, index) => ![2, 3, 4].includes(index)).map(({ bytes }) => bytes)),
    );
    expect(box.json('decompress a.rlt --salvage')).toMatchObject([
      { ok: false, lost: [], lostImages: [2], lostMetadata: [3] },
    ]);
  });

  test('salvage writes what is intact, lists the rest and fails', async () => {
    const box = sandbox();
    const image = syntheticImage({ width: 1100, height: 768 });
    const bytes = compress(image);
    box.write('whole.rlt', bytes);
    box.write('cut.rlt', bytes.subarray(0, bytes.length / 2));
    expect(box.run('decompress cut.rlt --salvage')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('lost: 0,256,1100,512'),
    });
    expect(sameBytes((await readImage(box.path('cut.pgm'))).samples, image.samples.fill(0, 256 * 1100))).toBe(
      true,
    );
    expect(box.run('decompress whole.rlt --salvage').status).toBe(0);
  });
});

describe('verify', () => {
  test('round-trips an image under every rule, also from a pipe', () => {
    const box = sandbox('coast.pgm');
    const { rules } = JSON.parse(box.run('verify - --json', box.read('coast.pgm')).stdout);
    expect(rules.map(({ select, exact }) => `${select} ${exact}`)).toEqual([
      'exhaustive true',
      'geometric true',
      'simple true',
    ]);
  });

  test('names the first differing sample, in the order of the bands', async () => {
    const box = sandbox();
    const image = syntheticImage({ width: 1100, height: 600, bands: 2 });
    box.write('a.rlt', compress(image));
    const actual = image.samples[500 * 1100 + 3];
    image.samples[500 * 1100 + 3] ^= 4;
    image.samples[600 * 1100] ^= 1;
    await writeImage(box.path('b.fits'), image);
    const { status, stderr } = box.run('verify a.rlt --against b.fits');
    expect([status, stderr]).toEqual([
      1,
      expect.stringContaining(
        `2 samples differ; the first, at x=3, y=500 of band 1, is ${actual} where the original has ${actual ^ 4}`,
      ),
    ]);
  });

  test('gives the PSNR and largest error of a lossy stream', async () => {
    const box = sandbox('cloud.pgm');
    box.run('compress cloud.pgm -o a.c122 --bit-plane-stop 4');
    const { samples } = await readImage(box.path('cloud.pgm'));
    const errors = Array.from(decompress(box.read('a.c122')).samples, (sample, index) =>
      Math.abs(sample - samples[index]),
    );
    const [result] = box.json('verify a.c122 --against cloud.pgm');
    expect(result).toMatchObject({
      ok: true,
      identical: false,
      maxError: errors.reduce((a, b) => Math.max(a, b)),
    });
    expect(result.psnr).toBeCloseTo(
      10 * Math.log10((1023 ** 2 * errors.length) / errors.reduce((sum, error) => sum + error ** 2, 0)),
      6,
    );
  });

  test('takes the bands of a CCSDS 122 stream for images, and an original that is compressed', () => {
    const box = sandbox('ice.pgm', 'cloud.pgm');
    box.write('two.pgm', Buffer.concat([box.read('ice.pgm'), box.read('cloud.pgm')]));
    box.run('compress two.pgm');
    const { stderr } = box.run('compress two.pgm -o two.c122 --headers none --segment-blocks 100');
    const parameters = /give (.*?),/.exec(stderr)[1];
    for (const original of ['two.pgm --height 256', 'two.pgm.rlt'])
      expect(box.run(`verify two.c122 ${parameters} --against ${original}`).status).toBe(0);
    expect(box.run('verify two.pgm --format ccsds122').status).toBe(0);
  });

  test('fails on a damaged file', () => {
    const box = sandbox();
    const bytes = compress(syntheticImage({ width: 50, height: 50 }));
    bytes[200] ^= 1;
    box.write('a.rlt', bytes);
    expect(box.json('verify a.rlt')).toMatchObject([{ ok: false, error: { code: 'CORRUPT' } }]);
  });
});

test('info lists segments that tile the stream, whatever its name', () => {
  const box = sandbox('ice.pgm');
  box.run('compress ice.pgm --format ccsds122 -o ice.tif --segment-blocks 500');
  const [{ segments, width, height }] = box.json('info ice.tif --segments');
  expect([width, height, segments.map(({ blocks }) => blocks)]).toEqual([384, 256, [500, 500, 500, 36]]);
  expect(segments.map(({ offset, size }) => offset + size)).toEqual([
    ...segments.slice(1).map(({ offset }) => offset),
    box.read('ice.tif').length,
  ]);
  expect(box.run('info ice.tif --segments').stdout).toContain('Part 3: S=36 OptDCSelect=1 OptACSelect=1');
  box.write('cut', box.read('ice.tif').subarray(0, segments[2].offset));
  expect(box.json('info cut --segments')).toMatchObject([{ ok: false, segments: segments.slice(0, 2) }]);
});

test('preview stretches to the whole 8-bit range, and keeps dark and bright in order', async () => {
  const box = sandbox('cloud.pgm');
  box.run('compress cloud.pgm');
  box.run('preview cloud.pgm.rlt -o a.png');
  box.run('preview cloud.pgm -o b.png --size 100');
  const [source, full, small] = await Promise.all(
    ['cloud.pgm', 'a.png', 'b.png'].map((name) => readImage(box.path(name))),
  );
  const ranked = Array.from(source.samples.keys())
    .sort((a, b) => source.samples[a] - source.samples[b])
    .map((index) => full.samples[index]);
  expect([full.bitDepth, ranked[0], ranked.at(-1), small.width, small.height]).toEqual([8, 0, 255, 96, 64]);
  expect(ranked.every((value, index) => index === 0 || value >= ranked[index - 1])).toBe(true);
});

test.each([
  'squeeze a',
  'compress a --select best',
  'compress a b -o c',
  'compress a --width 3',
  'compress a --rate 1',
  'compress a -o b.c122 --select geometric',
  'decompress a --region 1,2,3',
  'decompress a --reduce 3',
  'decompress a -o b.c122',
  'preview a --bands 1,2',
])('`%s` is a usage error', (args) => {
  expect(sandbox().run(args)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.not.stringContaining('    at '),
  });
});

test.each(['', 'compress ', 'decompress ', 'verify ', 'info ', 'preview '])(
  '%s--help has examples',
  (command) => {
    expect(sandbox().run(`${command}--help`)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`Examples:\n  ricelet ${command}`),
    });
  },
);

test("a file's name cannot drive the terminal", () => {
  const box = sandbox('cloud.pgm');
  box.write('\u001b[2J\n.pgm', box.read('cloud.pgm'));
  const { stdout, stderr } = box.run(['compress', '\u001b[2J\n.pgm', '\u001b[31mmissing']);
  expect(stdout + stderr).not.toContain('\u001b');
  expect(stdout).toContain('\\u001b[2J\\u000a.pgm.rlt');
});

describe('a FITS file of integer and float images', () => {
  const integers = syntheticImage({ width: 64, height: 64, bitDepth: 16 });
  const floats = { width: 8, height: 8, bitDepth: 32, samples: new Float32Array(64).fill(0.5) };
  const region = { x: 10, y: 10, width: 20, height: 20 };

  test.each([
    ['first', [floats, integers]],
    ['last', [integers, floats]],
  ])('gives a region or a PGM of the integers, with the floats %s', async (_, images) => {
    const box = sandbox();
    await writeImages(box.path('mixed.fits'), images);
    box.run('mixed.fits');
    for (const [line, name, expected] of [
      ['--region 10,10,20,20 -o part.fits', 'part.fits', crop(integers, region)],
      ['-o all.pgm', 'all.pgm', integers],
      ['-o all.img', 'all.img', integers],
    ]) {
      expect(box.json(`-d mixed.fits.rlt ${line}`)[0].notices.join()).toMatch(/float\) is left out.*--image/);
      expect(sameBytes((await readImage(box.path(name))).samples, expected.samples)).toBe(true);
    }
    expect(box.json('-d mixed.fits.rlt --region 0,0,4,4')[0].images).toHaveLength(2);
  });

  test('still refuses a PGM where all are floats', async () => {
    const box = sandbox();
    await writeImages(box.path('floats.fits'), [floats, floats]);
    box.run('floats.fits');
    expect(box.json('-d floats.fits.rlt -o x.pgm')[0].error.code).toBe('CANNOT_HOLD');
  });
});

test('a round trip takes the flags of its format, and reports a loss as such', () => {
  const box = sandbox('cloud.pgm');
  const flags = '--format ccsds123 --max-error 2';
  const [{ outputBytes: bytes }] = box.json(`compress cloud.pgm ${flags}`);
  expect(box.json(`verify cloud.pgm ${flags}`)).toMatchObject([
    { ok: true, exact: false, rules: [{ exact: false, maxError: 2, bytes }] },
  ]);
  expect(box.run(`verify cloud.pgm ${flags}`).stdout).toContain('LOSSY');
});

test('info lists what follows the images', () => {
  const box = sandbox('cloud.pgm');
  box.shell('echo a note >> cloud.pgm; ricelet cloud.pgm');
  const trailer = [expect.stringContaining('7 bytes')];
  expect(box.json('info cloud.pgm cloud.pgm.rlt')).toMatchObject([{ trailer }, { trailer }]);
});
