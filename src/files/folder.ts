// Names of files, and the files beside them.
import { basename, dirname } from 'node:path';
import { listFolder, statOf } from '../core/io/paths.js';

/** In lower case with its dot, or empty. ".gz" takes the extension before it along. */
export function extensionOf(path: string): string {
  return /(?<=.)(\.[^.]{1,16}(?=\.gz$))?\.[^.]{1,16}$/.exec(basename(path).toLowerCase())?.[0] ?? '';
}

export function withoutExtension(path: string): string {
  return path.replace(/(?<=[^/\\])\.[^./\\]{1,16}$/, '');
}

/** A folder's time of change may be this coarse, so a listing that young may miss a file unnoticed. */
const TICK_MS = 20;

let listed: { identity: string; names: Map<string, string[]> } | undefined;

/** Lists a folder once for all its files, as long as it does not change. */
export function namesByStem(folder: string): Map<string, string[]> {
  const status = statOf(folder);
  const identity = `${status?.dev} ${status?.ino} ${status?.ctimeMs}`;
  if (listed?.identity === identity) return listed.names;
  const isSettled = status !== undefined && Math.abs(Date.now() - status.ctimeMs) > TICK_MS;
  const names = new Map<string, string[]>();
  try {
    for (const { name } of listFolder(folder)) {
      const stem = withoutExtension(name).toLowerCase();
      names.get(stem)?.push(name) ?? names.set(stem, [name]);
    }
  } catch {
    return names;
  }
  listed = isSettled ? { identity, names } : undefined;
  return names;
}

/**
 * The names in the folder of `path` that have its stem, in any case, its own included. Writing into the
 * folder makes this list it again, so what runs for each output should try fixed names instead.
 */
export function namesBeside(path: string): string[] {
  return namesByStem(dirname(path)).get(withoutExtension(basename(path)).toLowerCase()) ?? [];
}
