// Compares the file that a compressed one gives back with another, knowing nothing of that one's type.
import { readUpTo } from '../core/io/byte-source.js';
import { grouped } from '../core/wording.js';
import { restoredType } from '../files/file-types.js';
import type { ReadOptions } from '../formats/decoding.js';
import { closing, type JobContext } from './job.js';
import { SequentialOutput } from './output.js';
import { restore } from './restore.js';
import { openCompressed, seekScene } from './scene.js';
import { openBytes, type Source } from './source.js';

class Difference extends Error {}

function requireEqual(ours: Uint8Array, theirs: Uint8Array, offset: number, where: string): void {
  if (Buffer.compare(ours, theirs) === 0) return;
  const index = ours.findIndex((byte, at) => byte !== theirs[at]);
  throw new Difference(`${where} from byte ${grouped(offset + (index < 0 ? ours.length : index))} on`);
}

/** Such as "the file from byte 12 on", or undefined if the two are equal, any separate header included. */
export async function firstDifferentByte(
  compressed: Source,
  original: Source,
  read: ReadOptions,
  context: JobContext,
): Promise<string | undefined> {
  const quiet = { ...context, notify: () => {} };
  let buffer = new Uint8Array(0);
  const comparer = new SequentialOutput(async (bytes, offset) => {
    if (buffer.length < bytes.length) buffer = new Uint8Array(bytes.length);
    const count = await original.read(offset, buffer.subarray(0, bytes.length));
    requireEqual(bytes, buffer.subarray(0, count), offset, 'the file');
  }, quiet);
  try {
    const { header } = await closing(openCompressed(compressed, read, { wants: 'all' }), async (file) => {
      const first = await seekScene(file, undefined);
      const { type } = restoredType(first.metadata, first.shape);
      return restore(file, first, comparer, { type, window: {}, maxSamples: read.maxSamples }, quiet);
    });
    await comparer.commit();
    requireEqual(new Uint8Array(0), await readUpTo(original, comparer.size, 1), comparer.size, 'the file');
    const { header: headerPath } = original.input;
    if (!header && headerPath !== undefined) return 'the header file';
    if (header && headerPath !== undefined) {
      const theirs = await closing(openBytes(headerPath), (bytes) => readUpTo(bytes, 0, header.length + 1));
      requireEqual(header, theirs, 0, 'the header file');
    }
    return undefined;
  } catch (error) {
    if (error instanceof Difference) return error.message;
    throw error;
  } finally {
    await comparer.close();
  }
}
