// Tells a file's family by its content, and finds the other half of a pair.
import { type ByteSource, readUpTo } from '../core/io/byte-source.js';
import { openFileSource } from '../core/io/file-source.js';
import { statOf } from '../core/io/paths.js';
import { latin1 } from './bytes.js';
import type { Family, Identify, InputPaths } from './family.js';
import { FAMILIES } from './table.js';

export const SIGNATURE_BYTES = 4096;

export function familyIn(bytes: Uint8Array, path?: string): Family | undefined {
  const start = latin1(bytes, 0, SIGNATURE_BYTES);
  return FAMILIES.find((family) => family.recognises?.(start, path));
}

export async function familyOfContent(source: ByteSource, path?: string): Promise<Family | undefined> {
  return familyIn(await readUpTo(source, 0, SIGNATURE_BYTES), path);
}

/** Looking into a pipe would use it up, so it counts as absent. */
const identify: Identify = async (path) => {
  try {
    if (!statOf(path)?.isFile()) return 'absent';
    const source = openFileSource(path);
    return await familyOfContent(source, path).finally(() => source.close());
  } catch {
    return 'absent';
  }
};

/** Both files of an image with a separate header or label, given either. Any other path is just `data`. */
export async function locateInput(path: string): Promise<InputPaths> {
  const known = new Map<string, ReturnType<Identify>>();
  const once: Identify = (each) =>
    known.get(each) ?? (known.set(each, identify(each)).get(each) as ReturnType<Identify>);
  for (const pairing of new Set(FAMILIES.map((family) => family.pairing))) {
    const paths = await (await pairing?.())?.locate(path, once);
    if (paths) return paths;
  }
  return { data: path };
}
