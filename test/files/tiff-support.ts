import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { compressFile, decompressFile } from '../../src/files.js';
import { python } from './outside.js';
import { scratchFolder } from './support.js';

export const scratch = scratchFolder();
let count = 0;

/** Compresses a TIFF, given by its path or its bytes, and restores it. */
export async function roundTrip(input, compressing = {}, restoring = {}, extension = '.tif') {
  const stem = scratch(`trip${count++}`);
  const source = typeof input === 'string' ? input : `${stem}-source.tif`;
  if (source !== input) writeFileSync(source, input);
  const compressed = await compressFile(source, `${stem}.rlt`, { threads: 1, ...compressing });
  const restored = await decompressFile(`${stem}.rlt`, stem + extension, { threads: 1, ...restoring });
  const [before, after] = [source, restored.output].map((path) => readFileSync(path));
  return {
    source,
    compressed,
    restored,
    before,
    after,
    isSame: before.equals(after),
    growth: after.length / before.length,
    notices: [...compressed.notices, ...restored.notices].join('\n'),
  };
}

/** What GDAL, its validator of cloud-optimized files and tifffile find changed by each round trip. */
export function judge(trips) {
  const paths = trips.flatMap(({ source, restored }) => [source, restored.output]);
  return JSON.parse(python(fileURLToPath(new URL('tiff-judge.py', import.meta.url)), ...paths));
}

/** Runs Python in the scratch folder, with its usual imports, and parses what it gives to `show`. */
export function script(text, ...args) {
  const opening = [
    'import json, os, sys, numpy as np, tifffile',
    'from osgeo import gdal',
    'gdal.UseExceptions(); gdal.SetConfigOption("GDAL_PAM_ENABLED", "NO")',
    'os.chdir(sys.argv.pop(1)); random = np.random.default_rng(1)',
    'def show(value): print(json.dumps(value))',
    'def scene(*shape): return (random.normal(size=shape).cumsum(-1).cumsum(-2) * 3 + 5000).astype("u2")',
  ];
  const indent = /^\n( *)/.exec(text)?.[1] ?? '';
  const program = `${opening.join('\n')}\n${text.replaceAll(`\n${indent}`, '\n')}`;
  return JSON.parse(python('-c', program, scratch(''), ...args) || 'null');
}
