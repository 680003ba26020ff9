// The independent programs that judge what ricelet reads and writes.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { outputPaths } from '../../src/files/create.js';
import { findProgram } from '../support/corpus.js';
import { save } from './support.js';

export const hasGdal = Boolean(findProgram('gdalinfo'));
export const hasNetpbm = Boolean(findProgram('pngtopam'));
export const hasLibtiff = Boolean(findProgram('tiffcp'));

export const run = (program, args, input = undefined) =>
  execFileSync(program, args, { input, maxBuffer: 2 ** 28, stdio: 'pipe' });

/** Debian installs GDAL's bindings for its own Python. One process serves all the files. */
export const python = (...args) => run('/usr/bin/python3', args).toString();

/** For each file: the digest of its samples and the output of `gdalinfo -json`, or an error. */
export const askGdal = (paths) =>
  JSON.parse(python(fileURLToPath(new URL('gdal.py', import.meta.url)), ...paths));

/** Runs gdal_translate for each [output, input, options]. */
export function translate(jobs) {
  const script =
    'import json, sys\nfrom osgeo import gdal\ngdal.UseExceptions()\ngdal.SetConfigOption("GDAL_PAM_ENABLED", "NO")\n' +
    'for output, source, options in json.loads(sys.argv[1]): gdal.Translate(output, source, options=options)';
  python('-c', script, JSON.stringify(jobs));
}

export async function saveAs(path, type, file) {
  const saved = await save(type, file, 64);
  const paths = await outputPaths(path, type, file.images[0].metadata);
  writeFileSync(paths.data, saved.data);
  if (paths.header) writeFileSync(paths.header, saved.header);
  return saved;
}
