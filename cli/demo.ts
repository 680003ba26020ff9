// `npm start`: compresses, decompresses and verifies a synthetic sample with the built command.
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const STEPS = [
  'compress cloud.pgm',
  'decompress cloud.pgm.rlt -o restored.pgm',
  'verify cloud.pgm.rlt --against cloud.pgm',
  'verify restored.pgm --against cloud.pgm',
  'verify cloud.pgm',
];

const cwd = mkdtempSync(join(tmpdir(), 'ricelet-demo-'));
copyFileSync('testdata/cloud.pgm', join(cwd, 'cloud.pgm'));
for (const step of STEPS) {
  console.log(`\n$ ricelet ${step}`);
  const { status } = spawnSync(process.execPath, [resolve('dist/bin/main.js'), ...step.split(' ')], {
    cwd,
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
rmSync(cwd, { recursive: true });
