import { chmodSync, chownSync, statSync, utimesSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { progressLine } from '../../cli/progress-bar.js';
import { writeImage } from '../../src/files.js';
import { findProgram } from '../support/corpus.js';
import { syntheticImage } from '../support/random.js';
import { sandbox } from './support.js';

const ENVI_HEADER =
  'ENVI\nsamples = 4\nlines = 2\nbands = 1\ndata type = 1\ninterleave = bsq\nbyte order = 0\n';

function writeEnvi(box) {
  box.write('cube.img', Buffer.of(1, 2, 3, 4, 5, 6, 7, 8));
  box.write('cube.hdr', ENVI_HEADER);
}

describe('without a command', () => {
  test('files are compressed, and -d, -t and -l do the rest, also in a run of flags', () => {
    const box = sandbox('cloud.pgm', 'ice.pgm');
    expect(box.run('-kv cloud.pgm ice.pgm').stdout).toMatch(/took [\d.]+ s, [\d.]+ MB\/s/);
    expect(box.json('-t cloud.pgm.rlt')).toMatchObject([{ ok: true, check: 'integrity', exact: true }]);
    expect(box.json('--list -f ice.pgm.rlt')).toMatchObject([{ format: 'rlt', width: 384 }]);
    expect(box.run('-9dc cloud.pgm.rlt').data.equals(box.read('cloud.pgm'))).toBe(true);
    expect(box.run('ice.pgm.rlt -dfo -d').status).toBe(0);
    expect(box.same('-d', 'ice.pgm')).toBe(true);
  });

  test('-7 and up mean --best, the last level counts, and --select is refused beside it', () => {
    const box = sandbox('cloud.pgm');
    const sizes = ['', '-1', '-6', '-9 --fast', '--best', '-7', '-1k9'].map(
      (flags) => box.json(`-f cloud.pgm ${flags}`.trim())[0].outputBytes,
    );
    expect(sizes).toEqual([...Array(4).fill(sizes[0]), ...Array(3).fill(sizes[4])]);
    expect([sizes[4] < sizes[0], box.json('verify --best cloud.pgm')[0].rules]).toMatchObject([
      true,
      [{ bytes: sizes[4] }],
    ]);
    expect(box.run('-f --best --select simple cloud.pgm')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--select'),
    });
  });

  test('and without a file it is a silent filter', () => {
    const box = sandbox('cloud.pgm');
    const result = box.shell('ricelet < cloud.pgm | ricelet -d | cmp - cloud.pgm');
    expect(result).toMatchObject({ status: 0, stdout: '', stderr: '' });
  });

  test.each([
    '-0 cloud.pgm',
    'cloud.pgm -12',
    'verify cloud.pgm -0',
    'verify cloud.pgm --max-error 2',
    '-z cloud.pgm',
    'compres cloud.pgm',
    '-tl cloud.pgm',
  ])('`%s` is a usage error before any work', (line) => {
    const box = sandbox('cloud.pgm');
    expect([box.run(line).status, box.list()]).toEqual([2, ['cloud.pgm']]);
  });
});

test("outputs take the input's time, mode and group, both ways", () => {
  const box = sandbox('cloud.pgm');
  const attributes = (name) => {
    const { mode, gid, mtime } = statSync(box.path(name));
    return { mode, gid, time: mtime.toISOString() };
  };
  chmodSync(box.path('cloud.pgm'), 0o460);
  utimesSync(box.path('cloud.pgm'), 0, 981173106.789);
  if (process.getuid() === 0) chownSync(box.path('cloud.pgm'), 0, 4321);
  box.shell('umask 077; ricelet cloud.pgm; ricelet -d cloud.pgm.rlt -o back.pgm');
  expect(attributes('cloud.pgm').time).toBe('2001-02-03T04:05:06.789Z');
  expect([attributes('cloud.pgm.rlt'), attributes('back.pgm')]).toEqual(
    Array(2).fill(attributes('cloud.pgm')),
  );
});

describe('--rm', () => {
  test('removes a source that comes back exactly, with its header, and likewise the compressed file', () => {
    const box = sandbox();
    writeEnvi(box);
    expect(box.json('--rm cube.hdr')).toMatchObject([{ ok: true, removed: true }]);
    expect(box.list()).toEqual(['cube.img.rlt']);
    expect(box.json('-d --rm cube.img.rlt')).toMatchObject([{ ok: true, removed: true }]);
    expect([box.list(), box.read('cube.hdr').toString()]).toEqual([['cube.hdr', 'cube.img'], ENVI_HEADER]);
  });

  test.each([
    ['cloud.pgm -o x.c122 --rate 1', /lost: the samples/],
    ['noted.pgm -o x.c122', /lost: .*comment/],
    ['cloud.png', /would be lost/],
    ['cloud.pgm -o /dev/null', /cannot be read back/],
    ['-d noted.pgm.rlt --reduce 2', /lost: the rest of the image/],
    ['-d noted.pgm.rlt -o x.tif', /lost: .*comment/],
  ])('keeps the input of `%s`, and says why', async (line, reason) => {
    const box = sandbox('cloud.pgm');
    box.write(
      'noted.pgm',
      Buffer.concat([Buffer.from('P5\n# calibrated\n20 20\n255\n'), Buffer.alloc(400, 7)]),
    );
    await writeImage(box.path('cloud.png'), syntheticImage({ width: 40, height: 40 }));
    box.run('noted.pgm');
    const before = box.list();
    const [result] = box.json(`--rm ${line}`);
    expect([result.ok, result.removed, result.notices.join()]).toEqual([
      true,
      false,
      expect.stringMatching(reason),
    ]);
    expect(box.list()).toEqual(expect.arrayContaining(before));
  });

  test.each([
    ['cp cube.img cube.dat', /header also serves/],
    ['ln cube.img elsewhere', /other hard links/],
    ['mv cube.hdr real; ln -s real cube.hdr', /cube.hdr is a symbolic link/],
  ])('keeps both files of a pair after `%s`', (line, reason) => {
    const box = sandbox();
    writeEnvi(box);
    box.shell(line);
    const before = box.list();
    expect(box.json('--rm cube.img')).toMatchObject([
      { ok: true, removed: false, notices: expect.arrayContaining([expect.stringMatching(reason)]) },
    ]);
    expect(box.list()).toEqual([...before, 'cube.img.rlt'].sort());
  });

  test('gives way to -k', () => {
    const box = sandbox('cloud.pgm');
    box.run('--rm -k cloud.pgm');
    expect(box.list()).toEqual(['cloud.pgm', 'cloud.pgm.rlt']);
  });
});

test('the result gives both sizes, and growth is told and counted', () => {
  const box = sandbox('cloud.pgm');
  box.write('dot.pgm', 'P5\n1 1\n255\nx');
  const { stdout, stderr } = box.run('cloud.pgm dot.pgm');
  expect(stdout).toContain(`12 → ${box.read('dot.pgm.rlt').length} bytes`);
  expect(stdout).toContain('2 done, 0 skipped, 0 failed, 1 grew;');
  expect(stderr).toMatch(/^ricelet: dot.pgm: note: The output is larger than the input.*\n$/);
  expect(box.run('cloud.pgm -o x.tif').stderr).toContain('not a TIFF');
});

test.each([
  'compress noise.pgm -c > out',
  'decompress noise.pgm.rlt -c > out',
  'preview noise.pgm -c > out',
  'evaluate noise.pgm --json > out',
  'man > out',
])('a short write in `%s` is an error', async (line) => {
  const box = sandbox();
  await writeImage(box.path('noise.pgm'), syntheticImage({ width: 200, height: 200 }));
  box.run('noise.pgm');
  expect(box.shell(`ulimit -f 2; ricelet ${line}`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('[IO]'),
  });
});

test.skipIf(process.platform !== 'linux')('names that are not UTF-8 work, named or found', () => {
  const box = sandbox('cloud.pgm');
  writeEnvi(box);
  const { status, stdout } = box.shell(`set -e; d=$'d\\xff'; n=$'caf\\xe9'; mkdir "$d"
    cp cloud.pgm "$d/$n.pgm"; cp cube.img "$d/$n.img"; cp cube.hdr "$d/$n.hdr"
    ricelet "$d/$n.pgm" -o "$n.rlt"; ricelet -r "$d" --out-dir packed --json; ricelet -dr packed --out-dir "$n"; diff -r "$d" "$n"`);
  expect([status, stdout]).toEqual([0, expect.stringContaining('d\\xff/caf\\xe9.pgm: ')]);
  expect(JSON.parse(stdout.split('\n')[1]).input).toBe('d\udcff/caf\udce9.img');
});

test('a folder with nothing to work on has its line of JSON', () => {
  const box = sandbox();
  expect(box.json('-r .')).toMatchObject([{ input: '.', ok: false, error: { code: 'NO_IMAGE' } }]);
});

test('ENVI written to a pipe or device leaves no header file', () => {
  const box = sandbox();
  writeEnvi(box);
  const { stdout } = box.shell(
    'ricelet -q --rm cube.img; mkfifo pipe.img; ricelet -dq cube.img.rlt -o pipe.img & wc -c < pipe.img; wait',
  );
  expect([stdout.trim(), box.list()]).toEqual(['8', ['cube.img.rlt', 'pipe.img']]);
});

test('the progress bar gives rate and time left, and keeps the end of a path', () => {
  expect(progressLine(0.25, 30, 6e9, '/archive/2019/landsat/path-8/scene_B4.TIF', 60)).toBe(
    '[####-----------] 25% 50.0 MB/s 1:30 left …h-8/scene_B4.TIF',
  );
});

describe('completion', () => {
  const inBash = (...words) =>
    sandbox().shell(`source <(ricelet completion bash); COMP_WORDS=(ricelet ${words.join(' ')}); COMP_CWORD=${words.length}
      _ricelet; echo "\${COMPREPLY[*]}"`).stdout;

  test('in bash offers commands, the options of the command in hand, and their choices', () => {
    expect([
      inBash('dec'),
      inBash('-d', '--sal'),
      inBash('x.pgm', '--dwt', 'f'),
      inBash('info', '--sal'),
    ]).toEqual(['decompress\n', '--salvage\n', 'float\n', '\n']);
  });

  test.skipIf(!findProgram('zsh'))('in zsh completes an option and then its value', () => {
    const box = sandbox();
    box.write('_ricelet', box.run('completion zsh').stdout);
    box.write(
      'type.zsh',
      `zmodload zsh/zpty; zpty shell zsh -f -i
      zpty -w shell 'fpath=($PWD $fpath); autoload compinit; compinit -u -D; ricelet() { echo "<$*>" > typed; exit }; PS1=ready\\>'
      zpty -r shell seen '*ready>*'
      zpty -w -n shell $'ricelet compr\\t'; zpty -r shell seen '*ess*'
      zpty -w -n shell $' --dw\\t'; zpty -r shell seen '*dwt*'
      zpty -w shell $'fl\\t'; zpty -r shell > /dev/null`,
    );
    box.shell('timeout 60 zsh type.zsh');
    expect(box.read('typed').toString()).toBe('<compress --dwt float>\n');
  });
});

test.skipIf(!findProgram('man'))(
  'the manual page has every option of every command, and formats cleanly',
  () => {
    const box = sandbox();
    const { stdout: page, stderr } = box.shell(
      'ricelet man | LC_ALL=C.UTF-8 MANWIDTH=200 man --warnings -l -',
    );
    const flags = ['compress', 'decompress', 'evaluate'].flatMap((name) =>
      box.run([name, '--help']).stdout.match(/--[a-z][\w-]*/g),
    );
    expect([stderr, flags.filter((flag) => !page.includes(flag))]).toEqual(['', []]);
  },
);
