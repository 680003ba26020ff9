// A file name is bytes, which need not be UTF-8. In a path here, each byte that is not stands as the
// lone surrogate U+DC00 + byte (as in PEP 383), so every call to node:fs takes `nativePath(path)`.
import { isUtf8 } from 'node:buffer';
import { type Dirent, readdirSync, type Stats, statSync } from 'node:fs';

const ESCAPED_BYTE = /([\udc80-\udcff])/u;
const ESCAPE_BASE = 0xdc00;

export function nativePath(path: string): string | Buffer {
  if (process.platform === 'win32' || !ESCAPED_BYTE.test(path)) return path;
  return Buffer.concat(
    path
      .split(ESCAPED_BYTE)
      .map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0) - ESCAPE_BASE) : Buffer.from(part))),
  );
}

export function pathOfBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let path = '';
  for (let at = 0; at < bytes.length; ) {
    const length = [1, 2, 3, 4].find((count) => isUtf8(bytes.subarray(at, at + count)));
    path += length ? bytes.toString('utf8', at, at + length) : String.fromCharCode(ESCAPE_BASE + bytes[at]);
    at += length ?? 1;
  }
  return path;
}

/** Undefined for whatever cannot be examined. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(nativePath(path), { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export interface FolderEntry extends Pick<Dirent, 'isFile' | 'isDirectory' | 'isSymbolicLink'> {
  name: string;
}

export function listFolder(path: string): FolderEntry[] {
  return readdirSync(nativePath(path), { withFileTypes: true, encoding: 'buffer' }).map((entry) =>
    Object.assign(entry, { name: pathOfBytes(entry.name) }),
  );
}
