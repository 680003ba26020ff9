import { spawnSync } from 'node:child_process';
import {
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { readImage, writeImage } from '../../src/files.js';
import { projectRoot } from '../support/corpus.js';

const CLOUD = join(projectRoot, 'testdata/cloud.pgm');
const ICE = join(projectRoot, 'testdata/ice.pgm');
const TINY = 'P2 2 2 255 1 2 3 4\n';

let folder = '';
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'ricelet-evaluate-'));
});
afterEach(() => rmSync(folder, { recursive: true }));

function run(args, input = '') {
  const command = [join(projectRoot, 'dist/bin/main.js'), 'evaluate', ...args];
  return spawnSync(process.execPath, command, { cwd: folder, input, encoding: 'utf8' });
}

const put = (name, contents) => writeFileSync(join(folder, name), contents);
const read = (name) => readFileSync(join(folder, name), 'utf8');
const imagesOf = ({ stdout }) => JSON.parse(stdout).images;

describe('ricelet evaluate', () => {
  it.each(['x.rlt', 'x.c122'])(
    'takes %s as it is, by name, pipe or folder, but not beside its source',
    async (name) => {
      await writeImage(join(folder, name), await readImage(CLOUD));
      const [{ selection }] = imagesOf(run([CLOUD, '--json']));
      const results = [
        run([name, '--json']),
        run(['--json'], readFileSync(join(folder, name))),
        run(['.', '--json']),
      ];
      expect(results.map(imagesOf)).toMatchObject(Array(3).fill([{ selection }]));
      copyFileSync(CLOUD, join(folder, 'x'));
      expect(imagesOf(run(['.', '--json']))).toMatchObject([{ name: 'x' }]);
    },
  );

  it('prints the numbers of its JSON, and ends with the finding', () => {
    const { status, stdout, stderr } = run([CLOUD, ICE]);
    const { pooled, finding } = JSON.parse(run([CLOUD, ICE, '--json']).stdout);
    expect([status, stderr]).toEqual([0, '']);
    const text = stdout.replace(/\s+/g, ' ').trim();
    expect(text).toContain(
      `exhaustive ${pooled.selection.map(({ rules }) => rules.exhaustive.rate.toFixed(3)).join(' ')}`,
    );
    expect(text).toContain(`simple ${pooled.rlt.rules.simple.bytes.toLocaleString('en')}`);
    expect(text).toMatch(/cloud\.pgm( \d\.\d{3}){9} ice\.pgm/);
    expect(text.endsWith(finding)).toBe(true);
  });

  it('fits 100 columns and loses none, whatever the names and options', () => {
    const names = [`${'long-'.repeat(30)}name.pgm`, `${'雲'.repeat(60)}.pgm`, 'bell\u0007.pgm'];
    for (const name of names) put(name, TINY);
    const { stdout } = run([...names, '--depths', '2-32', '--f', '0.123457', '--codes', '--per-image']);
    expect(stdout.split('\n').filter((line) => line.replaceAll('雲', '..').length > 100)).toEqual([]);
    expect(stdout).toContain('bell\\u0007.pgm');
    // Three images and their pool, then the table by image.
    for (let depth = 2; depth <= 32; depth++)
      expect(stdout.match(new RegExp(`N=${depth}\\b`, 'g'))).toHaveLength(5);
    expect(stdout).toMatch(/^block GPO2 +\d+ +[\d,]+ /m);
  });

  it('adds fractions and varies blocks and depths in CSV', () => {
    const { stdout } = run([
      ICE,
      '--csv',
      '--f',
      '0.375,1/2',
      '--f',
      '1',
      '--block-size',
      '50',
      '--depths',
      '12,4-5',
    ]);
    const [header, ...rows] = stdout
      .trimEnd()
      .split('\n')
      .map((line) => line.split(','));
    expect(header.slice(0, 11).join()).toBe(
      'file,N,samples,exhaustive,geometric,simple,simple_f_half,simple_f_zero,simple_f_3_8,simple_f_1,blocks',
    );
    const blocks = `${Math.ceil(Number(rows[0][2]) / 50)}`;
    expect(rows.map((row) => [row[0], row[1], row[10]])).toEqual(
      ['4', '5', '12'].map((n) => ['ice.pgm', n, blocks]),
    );
  });

  it('ranks the codes when their table is asked for', () => {
    expect(run(['-', '--csv-tables', 'codes'], TINY).stdout).toMatch(
      /^file,subband,coefficients,rank,code,.*\nstandard input,LL3,1,1,/,
    );
  });

  it('takes 10-bit samples in a 16-bit file with --depth, and checks them', () => {
    put('wide.pgm', Buffer.from(readFileSync(ICE, 'latin1').replace('1023', '65535'), 'latin1'));
    const [plain] = imagesOf(run([ICE, '--json']));
    const [declared] = imagesOf(run(['wide.pgm', '--depth', '10', '--json']));
    expect([declared.bitDepth, declared.selection]).toEqual([10, plain.selection]);
    expect(run(['wide.pgm', '--depth', '6'])).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/wide\.pgm: The sample at x=\d+, y=\d+ is \d+, outside 0 to 63/),
    });
  });

  it('walks folders, numbers the images of a file, and goes on past a bad one', () => {
    for (const name of ['a', 'b']) mkdirSync(join(folder, name));
    put('a/broken.pgm', 'P5 100 100 255\nshort');
    put('a/notes.txt', 'Not an image.');
    put('a/pages.pgm', 'P5 1 1 255\nAP5 2 1 255\nAB');
    put('a/same.pgm', TINY);
    put('b/same.pgm', TINY);
    const result = run(['a', 'b', '--json', '--report', 'out.html']);
    expect(result.status).toBe(1);
    expect(imagesOf(result).map(({ name, pictures }) => [name, pictures])).toEqual(
      ['pages.pgm#1', 'pages.pgm#2', 'a/same.pgm', 'b/same.pgm'].map((name) => [name, undefined]),
    );
    expect(JSON.parse(result.stdout).failures).toMatchObject([{ name: 'broken.pgm', code: 'TRUNCATED' }]);
    expect(result.stderr).toMatch(/broken\.pgm: .*\n.*notes\.txt: note: Skipped/);
    expect(read('out.html')).toMatch(/1 input could not be evaluated[\s\S]*data:image\/png/);
  });

  it('replaces a report only with --force, and an input never', () => {
    copyFileSync(ICE, join(folder, 'ice.pgm'));
    put('out.html', 'mine');
    expect(run(['.', '--report', 'out.html'])).toMatchObject({ status: 1, stdout: '' });
    expect(read('out.html')).toBe('mine');
    expect(run(['.', '--report', 'ice.pgm', '--force']).stderr).toMatch(/is an input/);
    expect(run(['.', '--report', 'out.html', '--chart', 'out.svg', '--force'])).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect([read('out.html').slice(0, 9), read('out.svg').slice(0, 4)]).toEqual(['<!doctype', '<svg']);
    expect(readdirSync(folder).sort()).toEqual(['ice.pgm', 'out.html', 'out.svg']);
  });

  it.each([
    [['.', '--report', 'out.html'], 1, /No image was found/],
    [['none.pgm', '--report', 'out.html'], 1, /none\.pgm/],
    [[ICE, '--report', 'nowhere/out.html'], 1, /nowhere/],
    [[ICE, '--report', '.', '--force'], 1, /not an ordinary file/],
    [[ICE, '--report', 'x', '--chart', './x'], 2, /different file names/],
    [[ICE, '--f', '3/2'], 2, /fraction from 0 to 1/],
    [[ICE, '--f', '0/0'], 2, /fraction from 0 to 1/],
    [[ICE, '--depths', '1-4'], 2, /from 2 to 32/],
    [[ICE, '--json', '--csv'], 2, /cannot be used with/],
  ])('leaves nothing behind when it cannot run (%#)', (args, status, message) => {
    expect(run(args)).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
    expect(readdirSync(folder)).toEqual([]);
  });
});
