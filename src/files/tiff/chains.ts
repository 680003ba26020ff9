// Finds all of a file's directories: the main chain, and the SubIFDs that hang from it.
import type { ByteSource } from '../../core/io/byte-source.js';
import { readFromSource } from '../../core/io/reading.js';
import type { Notify } from '../../core/notices.js';
import { readExactly } from '../bytes.js';
import { corrupt, truncated } from '../format.js';
import { DirectoryReader, type Flavour, numberAt, type Table, wordBytes } from './directory.js';
import { numbersOf, TAG } from './tags.js';

export interface FileHeader extends Flavour {
  first: number;
  bytes: Uint8Array;
}

export async function readFileHeader(source: ByteSource): Promise<FileHeader> {
  const start = await readExactly(source, 0, 8);
  const flavour = { bigEndian: start[0] === 0x4d, big: start[2] + start[3] === 43 };
  const word = wordBytes(flavour);
  const bytes = flavour.big ? await readExactly(source, 0, 2 * word) : start;
  return { ...flavour, bytes, first: numberAt(bytes, word, word, flavour) };
}

/** Each directory once, and a page's SubIFDs right after it. */
export async function* directoriesOf(
  source: ByteSource,
  header: FileHeader,
  notify: Notify,
): AsyncGenerator<Table> {
  const size = source.size as number;
  const seen = new Set<number>();
  const waiting = [{ at: header.first, isMain: true }];
  // Fields may share their bytes, so a small file could ask for any amount of time.
  let allowance = 64 * size + 2 ** 20;
  for (let link = waiting.pop(); link; link = waiting.pop()) {
    const { at, isMain } = link;
    // SubIFDs are often both listed and chained.
    if (at === 0 || (seen.has(at) && !isMain)) continue;
    const reader = new DirectoryReader(header, notify);
    const table = seen.has(at) ? undefined : await readFromSource(source, reader.read(at));
    allowance -= reader.bytesRead;
    if (allowance < 0) throw corrupt('TIFF', 'its directories overlap');
    if (table) {
      seen.add(at);
      yield table;
      waiting.push({ at: table.next, isMain });
      for (const child of numbersOf(table.tags.get(TAG.subIfds)).reverse())
        waiting.push({ at: child, isMain: false });
    } else if (seen.size === 0) {
      throw at + 2 > size
        ? truncated(at + 2, size)
        : corrupt('TIFF', 'its first directory is cut short or is not where its header says');
    } else {
      const fault = seen.has(at)
        ? 'goes back in a loop'
        : at >= size
          ? 'points past the end, so the file may be cut short'
          : 'points to none';
      notify(`A link to a further TIFF directory ${fault}. The link is kept as it is.`);
    }
  }
}
