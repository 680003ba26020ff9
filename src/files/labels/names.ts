// The file that a label names. A label is the user's text, so it can name only a file beside it.
import { realpathSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { nativePath, pathOfBytes, statOf } from '../../core/io/paths.js';
import { namesBeside } from '../folder.js';

/** A label's bytes as a file's name. */
export function nameIn(text: string): string {
  return pathOfBytes(Buffer.from(text.replace(/^\.\//, ''), 'latin1'));
}

/** No folder, drive or control character, on any system. */
export function isPlainName(name: string): boolean {
  return /^[^/\\\p{Cc}]{1,255}$/u.test(name) && !/^(\.+$|[a-z]:)/i.test(name);
}

/** Whole, since it is the end that tells an archive's names apart. */
export const quoteName = (name: string): string => `"${name.slice(0, 255).replace(/[^ -~]/g, '?')}"`;

export const isSameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export const beside = (path: string, name: string): string =>
  path.slice(0, path.length - basename(path).length) + name;

/** The file beside `label` that it calls `name`, in whichever case. */
export function findData(label: string, name: string): string | undefined {
  if (!isPlainName(name)) return undefined;
  const first = (names: string[]): string | undefined =>
    names.map((each) => beside(label, each)).find((path) => statOf(path)?.isFile());
  // CaSSIS leaves out the extension.
  return (
    first([name, name.toLowerCase(), name.toUpperCase(), `${name}.dat`]) ??
    first(namesBeside(beside(label, name)).filter((each) => isSameName(each, name)))
  );
}

/** Whether `path` is still in its folder, or below it, once links are followed. */
export function staysInFolder(path: string): boolean {
  const real = (each: string): string =>
    pathOfBytes(realpathSync.native(nativePath(each), { encoding: 'buffer' }));
  try {
    return real(path).startsWith(join(real(dirname(path)), sep));
  } catch {
    return false;
  }
}
