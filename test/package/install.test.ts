// Slow, and it needs the npm registry, so only .ci/run or RICELET_REQUIRE_ALL=1 runs it.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { projectRoot } from '../support/corpus.js';

const PROGRAM = `import { compress, decompress, type Image } from 'ricelet';
import { eliasGamma } from 'ricelet/codes';
import { geometricRate } from 'ricelet/evaluate';
import { compressFile, readImage } from 'ricelet/files';
import { fold } from 'ricelet/stages';

const image: Image = await readImage('cloud.pgm');
const restored = decompress(compress(image, { format: 'ccsds122', segmentBlocks: 64 }));
console.log(restored.samples.join() === image.samples.join(), fold(-1), eliasGamma.length(5), geometricRate(1, 0));

export const blob = new Blob([compress(image)]);
export const size: number = (await compressFile('cloud.pgm', 'library.rlt', { threads: 2 })).outputBytes;

// @ts-expect-error: the standard does not allow this rule.
export const wrongRule = () => compress(image, { format: 'ccsds122', select: 'geometric' });
// @ts-expect-error: only CCSDS 122 has a rate.
export const wrongOption = () => compress(image, { rate: 1 });
`;

// What npm sets for this project's scripts must not steer another project's install.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name),
  ),
);
const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

describe.skipIf(!process.env.RICELET_REQUIRE_ALL)('installed elsewhere', () => {
  const scratch = join(tmpdir(), `ricelet-install-${process.pid}`);
  const copy = join(scratch, 'copy');

  // A copy, because packing rebuilds dist, which other tests are using.
  beforeAll(() => {
    const files = run(
      projectRoot,
      'git',
      'ls-files',
      '-z',
      '--cached',
      '--others',
      '--exclude-standard',
    ).split('\0');
    for (const file of files)
      if (file && existsSync(join(projectRoot, file))) cpSync(join(projectRoot, file), join(copy, file));
    run(copy, 'git', 'init', '--quiet');
    run(copy, 'git', 'add', '.');
    run(
      copy,
      'git',
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@example.invalid',
      'commit',
      '--quiet',
      '--message=Copy',
    );
    symlinkSync(join(projectRoot, 'node_modules'), join(copy, 'node_modules'));
  });
  afterAll(() => rmSync(scratch, { recursive: true, force: true }));

  test("the README's line installs the command, with its manual page", { timeout: 240_000 }, () => {
    const [line] = /npm install -g .*URL\)"/.exec(readFileSync(join(projectRoot, 'README.md'), 'utf8'));
    const prefix = mkdtempSync(join(scratch, 'global-'));
    run(prefix, 'sh', '-c', `${line.replace('URL', `git+file://${copy}`)} --prefer-offline --prefix .`);
    expect(run(prefix, join(prefix, 'bin/ricelet'), '-t', join(projectRoot, 'testdata/cloud.pgm'))).toContain(
      'OK',
    );
    expect(existsSync(join(prefix, 'lib/node_modules/ricelet/dist/bin/ricelet.1'))).toBe(true);
  });

  test('from a git URL, the command and the typed imports work', { timeout: 240_000 }, () => {
    const app = mkdtempSync(join(scratch, 'app-'));
    writeFileSync(join(app, 'package.json'), '{ "type": "module" }');
    writeFileSync(join(app, 'program.ts'), PROGRAM);
    cpSync(join(projectRoot, 'testdata/cloud.pgm'), join(app, 'cloud.pgm'));
    run(app, 'npm', 'install', '--prefer-offline', `git+file://${copy}`);

    const ricelet = (...args) => run(app, join(app, 'node_modules/.bin/ricelet'), ...args);
    ricelet('compress', 'cloud.pgm', '--threads', '2');
    ricelet('decompress', 'cloud.pgm.rlt', '-o', 'cloud.png');
    expect(ricelet('verify', 'cloud.pgm.rlt', '--against', 'cloud.png')).toContain('OK');
    expect(ricelet('evaluate', 'cloud.pgm', '--report', 'report.html')).toContain('exhaustive');
    run(
      app,
      join(projectRoot, 'node_modules/.bin/tsc'),
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      'program.ts',
    );
    expect(run(app, process.execPath, 'program.js')).toBe('true 1 5 2\n');
  });
});
