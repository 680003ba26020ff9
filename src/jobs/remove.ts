// Removes a job's input, but only once its output, read back from the disk, has proved to hold all of it.
import { type BigIntStats, lstatSync, unlinkSync } from 'node:fs';
import { RiceletError } from '../core/errors.js';
import { nativePath, statOf } from '../core/io/paths.js';
import { attempt } from '../core/io/system-error.js';
import { listed } from '../core/wording.js';
import type { FileType } from '../files/file-types.js';
import type { OpenOptions } from '../files/open.js';
import type { ReadOptions } from '../formats/decoding.js';
import { type FormatName, formatNamed } from '../formats/table.js';
import { isStream } from './claims.js';
import { firstDifferentByte } from './compare-bytes.js';
import { closing, type Input, type JobContext } from './job.js';
import { openCompressed } from './scene.js';
import { Source } from './source.js';
import { compareWithOriginal } from './verify-against.js';

function statusOf(path: string): BigIntStats {
  return attempt(`read ${path}`, () => lstatSync(nativePath(path), { bigint: true }));
}

/** Changes whenever one of the files is written or replaced. */
function stampOf(paths: string[]): string {
  return paths
    .map(statusOf)
    .map(({ ino, size, mtimeNs, ctimeNs }) => `${ino} ${size} ${mtimeNs} ${ctimeNs}`)
    .join();
}

/** A link would come back as a copy, and removing it frees no space. */
function linkAt(path: string): string | undefined {
  const status = statusOf(path);
  if (status.isSymbolicLink()) return `${path} is a symbolic link`;
  return status.nlink > 1 ? `${path} has other hard links` : undefined;
}

/** `readBack` says what is wrong, if anything. */
async function remove(
  input: Input,
  output: string,
  losses: string[],
  context: JobContext,
  readBack: () => Promise<string | undefined>,
): Promise<boolean> {
  const keep = (reason: string): false => {
    context.notify(`It is not removed, since ${reason}.`);
    return false;
  };
  if (input.path === '-' || !statOf(input.path)?.isFile()) return keep('it is not an ordinary file');
  if (isStream(output)) return keep('a stream cannot be read back');
  if (losses.length > 0) return keep(`this would be lost: ${listed(losses)}`);
  if (input.headerAlsoOf !== undefined) return keep(`its header also serves ${input.headerAlsoOf}`);
  const paths = input.header === undefined ? [input.path] : [input.path, input.header];
  const link = paths.map(linkAt).find(Boolean);
  if (link) return keep(link);
  // An earlier change shows in the reading back, but one behind the reader would not.
  const before = stampOf(paths);
  const fault =
    (await readBack()) ?? (stampOf(paths) === before ? undefined : 'the input changed meanwhile.');
  context.signal?.throwIfAborted();
  if (fault) {
    throw new RiceletError(
      'MISMATCH',
      `It is not removed, since ${output} does not read back equal: ${fault} Check that nothing else writes either file, and try again.`,
    );
  }
  for (const path of paths) attempt(`remove ${path}`, () => unlinkSync(nativePath(path)));
  return true;
}

export function removeOriginal(
  input: Input,
  { output, format, differences }: { output: string; format: FormatName; differences: string[] },
  { maxSamples }: OpenOptions,
  context: JobContext,
): Promise<boolean> {
  const unrecorded = formatNamed(format).sniff
    ? []
    : ['the size and depth, which the stream does not record'];
  return remove(input, output, [...differences, ...unrecorded], context, () =>
    closing(new Source({ path: output }, context), (compressed) =>
      closing(new Source(input, { ...context, progress: undefined }), async (original) => {
        const difference = await firstDifferentByte(compressed, original, { format, maxSamples }, context);
        return difference && `it differs in ${difference}.`;
      }),
    ),
  );
}

export interface Decompressed {
  output: string;
  header?: string;
  type: FileType;
  lossy: boolean;
  isSource: boolean;
  isPart: boolean;
  isDamaged: boolean;
}

/** What a conversion leaves out: all that the source said besides its samples. */
async function metadataIn(
  input: Input,
  type: FileType,
  read: ReadOptions,
  context: JobContext,
): Promise<string[]> {
  const { describeMetadata } = await import('../files/describe.js');
  const contents = new Set<string>();
  const note = async (metadata: Uint8Array | undefined): Promise<void> => {
    const source = await describeMetadata(metadata);
    if (source.type !== type) for (const each of source.contents) contents.add(each);
    else contents.add('the source file as it was');
  };
  await closing(new Source(input, { ...context, progress: undefined }), (source) =>
    closing(openCompressed(source, read, { wants: 'description' }), async (file) => {
      for (let scene = await file.nextScene(); scene; scene = await file.nextScene()) {
        if (scene.auxiliary) contents.add('overviews');
        await note(scene.metadata);
      }
      for (let piece = await file.nextTrailer(); piece; piece = await file.nextTrailer()) await note(piece);
      if (file.decoder.holdsFile) contents.add('the source file as it was');
    }),
  );
  return [...contents];
}

export async function removeCompressed(
  input: Input,
  { output, header, type, lossy, isSource, isPart, isDamaged }: Decompressed,
  read: ReadOptions,
  context: JobContext,
): Promise<boolean> {
  const canReread = input.path !== '-' && statOf(input.path)?.isFile();
  const losses = [
    ...(isPart ? ['the rest of the image'] : []),
    ...(isDamaged ? ['whatever more can be recovered from it'] : []),
    ...(lossy ? ['the lossy stream, which its samples do not give again'] : []),
  ];
  if (losses.length === 0 && !isSource && canReread)
    losses.push(...(await metadataIn(input, type, read, context)));
  return remove(input, output, losses, context, () =>
    closing(new Source(input, context), async (source) => {
      const settings = { open: { maxSamples: read.maxSamples }, read };
      return (await compareWithOriginal(source, { path: output, header }, settings, context)).failure
        ?.message;
    }),
  );
}
