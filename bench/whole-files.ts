// A folder's files as they are, beside the compressors that everybody has.
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { compressFile } from '../src/files.js';
import { isInstalled } from './command.js';
import { printTable } from './print.js';

export async function benchWholeFiles(paths: string[], scratch: string): Promise<void> {
  const total = async (sizeOf: (path: string) => number | Promise<number>): Promise<number> => {
    let bytes = 0;
    for (const path of paths) bytes += await sizeOf(path);
    return bytes;
  };
  const sizes = new Map([['As they are', await total((path) => statSync(path).size)]]);
  for (const tool of ['gzip', 'zstd', 'xz'].filter(isInstalled))
    sizes.set(
      tool,
      await total((path) => execFileSync(tool, ['-c', '--', path], { maxBuffer: Infinity }).length),
    );
  for (const effort of ['fast', 'best'] as const) {
    const sizeOf = async (path: string): Promise<number> =>
      (await compressFile(path, join(scratch, 'whole.rlt'), { effort, overwrite: true })).outputBytes;
    sizes.set(effort === 'best' ? 'ricelet --best' : 'ricelet', await total(sizeOf));
  }
  printTable(`The ${paths.length} files, each compressed by itself with each tool's defaults`, [
    ['Tool', 'MB'],
    ...[...sizes].map(([tool, bytes]) => [tool, (bytes / 1e6).toFixed(bytes < 1e6 ? 3 : 1)]),
  ]);
}
