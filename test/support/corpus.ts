import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));
export const CORPUS_ROOT = resolve(projectRoot, process.env.RICELET_CORPUS ?? '../shared');

/** Under .ci/run nothing may be skipped, so what is missing fails instead. */
export function available(present, what) {
  if (!present && process.env.RICELET_REQUIRE_ALL) throw new Error(`${what} is missing, and CI needs it.`);
  return present;
}

/** For `describe.skipIf(!hasCorpus)`. */
export const hasCorpus = available(
  existsSync(join(CORPUS_ROOT, 'imagery')),
  `The reference data (${CORPUS_ROOT})`,
);

/** The programs that tests look for, and their Debian packages. */
export const PROGRAMS = {
  aec: 'libaec-tools',
  chromium: 'chromium',
  gdalinfo: 'gdal-bin, python3-gdal, python3-astropy and python3-tifffile',
  man: 'man-db',
  parallel: 'parallel',
  pngtopam: 'netpbm',
  tiffcp: 'libtiff-tools',
  zsh: 'zsh',
};

export function pathOfProgram(name) {
  return (process.env.PATH ?? '')
    .split(':')
    .map((folder) => join(folder, name))
    .find((candidate) => existsSync(candidate));
}

/** The full path of a program on PATH, or undefined: for `describe.skipIf(!findProgram('gdalinfo'))`. */
export function findProgram(name) {
  if (!(name in PROGRAMS)) throw new Error(`List ${name} in PROGRAMS, and its package in .ci/run.`);
  return available(pathOfProgram(name), name);
}

export function corpusPath(...parts) {
  return join(CORPUS_ROOT, ...parts);
}

/** The rows of a tab-separated table as objects; none without the corpus. */
export function corpusTable(...parts) {
  if (!hasCorpus) return [];
  const [header, ...rows] = readFileSync(corpusPath(...parts), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t'));
  return rows.map((row) => Object.fromEntries(header.map((name, index) => [name, row[index]])));
}
