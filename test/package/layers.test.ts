import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot } from '../support/corpus.js';

const LAYERS = [
  'viewer',
  'evaluate',
  'jobs',
  'files',
  'api',
  'formats',
  'codes',
  'stages',
  'kernels',
  'core',
];

const sources = readdirSync(join(projectRoot, 'src'), { recursive: true }).filter((path) =>
  /\/.*\.ts$/.test(path),
);
const imports = sources.flatMap((from) =>
  [...readFileSync(join(projectRoot, 'src', from), 'utf8').matchAll(/(?:from |import\()'(\.[^']*)'/g)].map(
    ([, target]) => [from, join(dirname(from), target)],
  ),
);
const layerOf = (path) => LAYERS.indexOf(path.split(/[/.]/)[0]);

test('imports point down the table of docs/development.md', () => {
  expect(imports.length).toBeGreaterThan(500);
  expect(imports.filter(([from, to]) => layerOf(from) < 0 || layerOf(to) < layerOf(from))).toEqual([]);
});

test('only the table names a compressed format, outside its own family and the evaluation', () => {
  const isShared = (path) =>
    /^(api|files|jobs)\//.test(path) || /^formats\/(?!table|presentations)[^/]*$/.test(path);
  const named = imports.filter(([from, to]) => isShared(from) && /^formats\/.*\//.test(to));
  expect(named).toEqual([['jobs/digest.ts', 'formats/rlt/checksum.js']]);
});
