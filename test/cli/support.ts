import { spawnSync } from 'node:child_process';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { projectRoot } from '../support/corpus.js';

export const COMMAND = join(projectRoot, 'dist/bin/main.js');

/** A folder for one test, with copies of some sample scenes, and the built command running in it. */
export function sandbox(...scenes) {
  const cwd = mkdtempSync(join(tmpdir(), 'ricelet-test-'));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  const path = (name) => join(cwd, name);
  for (const scene of scenes) copyFileSync(join(projectRoot, 'testdata', scene), path(scene));
  const spawn = (program, args, input) => {
    const { status, stdout, stderr } = spawnSync(program, args, { cwd, input, maxBuffer: 2 ** 28 });
    return { status, data: stdout, stdout: stdout.toString(), stderr: stderr.toString() };
  };
  const run = (args, input) =>
    spawn(process.execPath, [COMMAND, ...(Array.isArray(args) ? args : args.split(' '))], input);
  return {
    cwd,
    path,
    run,
    json: (args) => run(`${args} --json`).stdout.trim().split('\n').map(JSON.parse),
    /** A shell script in which `ricelet` is the built command. */
    shell: (script) =>
      spawn('bash', ['-c', `ricelet() { "${process.execPath}" "${COMMAND}" "$@"; }; ${script}`]),
    read: (name) => readFileSync(path(name)),
    exists: (name) => existsSync(path(name)),
    same: (a, b) => readFileSync(path(a)).equals(readFileSync(b.startsWith('/') ? b : path(b))),
    list: (folder = '') => readdirSync(path(folder), { recursive: true }).sort(),
    write(name, bytes) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), bytes);
    },
  };
}
