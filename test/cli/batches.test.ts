import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { writeImage } from '../../src/files.js';
import { syntheticImage } from '../support/random.js';
import { COMMAND, sandbox } from './support.js';

function archive() {
  const box = sandbox('cloud.pgm', 'ice.pgm');
  for (const name of ['a.pgm', 'deep/b.pgm', 'deep/er/c.pgm']) box.write(`in/${name}`, box.read('cloud.pgm'));
  box.write('in/bad.pgm', box.read('ice.pgm').subarray(0, 5000));
  box.write('in/notes.txt', 'not an image');
  box.write('in/deep/stray.pkl', Buffer.of(0x80, 2, 0, 1, 2, 3));
  return box;
}

test.each([1, 3])('on %i threads a folder is mirrored, and a bad file stops nothing', (threads) => {
  const box = archive();
  const { status, stdout, stderr } = box.run(`compress -r in --out-dir out -T ${threads}`);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^ricelet: in\/bad.pgm: .*TRUNCATED/)]);
  expect(stdout).toContain('6 files: 3 done, 2 skipped, 1 failed');
  expect(box.list('out')).toEqual(['a.pgm.rlt', 'deep', 'deep/b.pgm.rlt', 'deep/er', 'deep/er/c.pgm.rlt']);
  expect(box.json(`decompress -r out --out-dir back -T ${threads}`).map(({ output }) => output)).toEqual([
    'back/a.pgm',
    'back/deep/b.pgm',
    'back/deep/er/c.pgm',
  ]);
  expect(box.same('back/deep/er/c.pgm', 'cloud.pgm')).toBe(true);
});

test('--skip-existing does only what is left', () => {
  const box = archive();
  box.write('out/b.pgm.rlt', 'done before');
  expect(
    box.json('compress -r in/deep --out-dir out --skip-existing').map(({ ok, skipped }) => [ok, !!skipped]),
  ).toEqual([
    [true, true],
    [true, false],
    [true, true],
  ]);
  expect(box.read('out/b.pgm.rlt').toString()).toBe('done before');
});

test.each([1, 2])('two inputs never write one output, even with --force (%i threads)', (threads) => {
  const box = archive();
  box.write('other/a.pgm', box.read('ice.pgm'));
  expect(
    box.json(`compress in/a.pgm other/a.pgm --out-dir out -f -T ${threads}`).map(({ ok }) => ok),
  ).toEqual([true, false]);
  expect(box.run('verify out/a.pgm.rlt --against cloud.pgm').status).toBe(0);
  box.run('compress ice.pgm -o out/a.rlt');
  expect(box.json(`decompress -r out -f -T ${threads}`).filter(({ ok }) => ok)).toHaveLength(1);
});

test("a large image's bytes do not depend on the thread count, and a worker's error keeps its code", async () => {
  const box = sandbox();
  await writeImage(box.path('big.fits'), syntheticImage({ width: 1100, height: 1800, bands: 2 }));
  for (const threads of [1, 2, 5]) box.run(`compress big.fits -o ${threads}.rlt -T ${threads}`);
  box.run('decompress 1.rlt -o back.fits -T 3');
  expect([box.same('1.rlt', '2.rlt'), box.same('1.rlt', '5.rlt'), box.same('back.fits', 'big.fits')]).toEqual(
    [true, true, true],
  );
  box.write('bad.rlt', box.read('1.rlt').fill(0, 900_000, 900_010));
  expect(box.json('decompress bad.rlt -T 2')[0].error.code).toBe('CORRUPT');
});

test.each(['SIGINT', 'SIGTERM', 'SIGUSR2', 'SIGKILL'])(
  '%s leaves nothing under a final name',
  async (signal) => {
    const box = sandbox('cloud.pgm');
    const child = spawn(process.execPath, [COMMAND, 'compress', '-', '-o', 'out.rlt'], { cwd: box.cwd });
    child.stdin.write(box.read('cloud.pgm').subarray(0, 1000));
    while (box.list().length < 2) await sleep(20);
    child.kill(signal);
    expect((await once(child, 'exit'))[1]).toBe(signal);
    expect(box.list()).toEqual([
      ...(signal === 'SIGKILL' ? [expect.stringMatching(/\.ricelet-part$/)] : []),
      'cloud.pgm',
    ]);
  },
);

test('a write that the system refuses, or a closed pipe, is one sentence and no file', async () => {
  const box = sandbox();
  await writeImage(box.path('a.pgm'), syntheticImage({ width: 1000, height: 1000 }));
  for (const script of [
    'ulimit -f 20; ricelet compress a.pgm',
    'ricelet compress a.pgm -c > /dev/full',
    'set -o pipefail; ricelet compress a.pgm -c | head -c 1',
  ]) {
    expect(box.shell(script)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^ricelet: a.pgm: Cannot write .*\[IO]\n$/),
    });
  }
  expect(box.list()).toEqual(['a.pgm']);
});
