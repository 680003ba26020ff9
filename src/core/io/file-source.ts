import { closeSync, createReadStream, fstatSync, openSync, statSync } from 'node:fs';
import type { ByteSource } from './byte-source.js';
import { readAt } from './descriptor.js';
import { nativePath } from './paths.js';
import { PipeSource } from './pipe-source.js';
import { attempt, systemError } from './system-error.js';

/** Opens a file, a named pipe or a device for reading. */
export function openFileSource(path: string): ByteSource {
  const action = `read ${path}`;
  const status = attempt(action, () => statSync(nativePath(path)));
  if (status.isDirectory()) throw systemError(action, { code: 'EISDIR' });
  if (!status.isFile()) return new PipeSource(createReadStream(nativePath(path)), path);
  const descriptor = attempt(action, () => openSync(nativePath(path), 'r'));
  const { size } = fstatSync(descriptor);
  let open = true;
  return {
    size,
    descriptor,
    read: async (offset, target) =>
      offset < size ? attempt(action, () => readAt(descriptor, offset, target)) : 0,
    makeSeekable: async () => size,
    async close() {
      if (open) closeSync(descriptor);
      open = false;
    },
  };
}
