// Any file that ricelet reads, as .rlt bytes: the one format whose tiles a browser can fetch in any order.
import { recode } from '../api/recode.js';
import type { ByteSource } from '../core/io/byte-source.js';
import { readFromSource } from '../core/io/reading.js';
import { Spool } from '../core/io/spool.js';
import type { OpenOptions } from '../files/open.js';
import type { ReadOptions } from '../formats/decoding.js';
import { resolveOptions } from '../formats/table.js';
import { encodeFile } from './encode.js';
import { closing, type JobContext } from './job.js';
import { SequentialOutput } from './output.js';
import { compressedFormatOf, isCompressed, openImage } from './recognise.js';
import { openCompressed } from './scene.js';
import type { Source } from './source.js';

export interface Viewable {
  bytes: ByteSource & { size: number };
  /** Of the input, where `bytes` were made from it. */
  source?: { noun: string; size: number; lossy: boolean };
}

/** What is made lies in a temporary file without a name. */
export async function viewable(
  source: Source,
  open: OpenOptions,
  read: ReadOptions,
  context: JobContext,
): Promise<Viewable> {
  const size = await source.makeSeekable();
  const isRaw = open.raw !== undefined;
  const spool = new Spool();
  if (read.format === undefined && !(await isCompressed(source, isRaw))) {
    return closing(openImage(source, open), async (file) => {
      const output = new SequentialOutput((bytes, offset) => spool.write(offset, bytes), context);
      await encodeFile(file, source, output, { ...resolveOptions({}), maxSamples: open.maxSamples }, context);
      await output.commit();
      return { bytes: spool, source: { noun: `${file.type.toUpperCase()} file`, size, lossy: false } };
    });
  }
  // The page salvages what it can of a container, even one whose start is lost.
  if (read.format === undefined && (await compressedFormatOf(source, isRaw))?.isContainer !== false)
    return { bytes: source as Viewable['bytes'] };
  return closing(
    openCompressed(source, { ...read, notify: context.notify }, { wants: 'all' }),
    async ({ format, decoder }) => {
      await readFromSource(
        source,
        recode(decoder, read, (piece) => spool.append(piece)),
      );
      return { bytes: spool, source: { noun: format.noun, size, lossy: decoder.lossy } };
    },
  );
}
