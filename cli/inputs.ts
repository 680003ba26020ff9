// From the paths on a command line to the files to work on.
import { type Dirent, readdirSync, type Stats, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { RiceletError } from '../src/core/errors.js';
import type { ByteSource } from '../src/core/io/byte-source.js';
import { openFileSource } from '../src/core/io/file-source.js';
import { PipeSource } from '../src/core/io/pipe-source.js';
import { systemError } from '../src/core/io/system-error.js';
import { familyOf, fileTypeOfPath } from '../src/files/file-types.js';
import { reportFailure, UsageError } from './messages.js';

export interface Input {
  path: string;
  /** Below the folder that it was found in, or else its own name. */
  relative: string;
  /** Met while walking a folder, and not named by the user. */
  found: boolean;
  /** The header file that is read with it (ENVI). */
  header?: string;
}

export const COMPRESSED_EXTENSION = /\.(rlt|c122)$/i;
const UNFINISHED_OUTPUT = /\.ricelet-part$/;

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** The same for every name of one file: links, and other spellings of its path. */
export function identityOf(path: string): string {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    if (ino !== 0n) return `${dev}:${ino}`;
  } catch {
    // What cannot be examined is known by its path alone.
  }
  return resolve(path);
}

/** Links to files count; links to folders are not followed, so that no walk can loop. */
function* walk(root: string, below: string): Generator<Input> {
  let entries: Dirent[] = [];
  try {
    entries = readdirSync(join(root, below), { withFileTypes: true });
  } catch (error) {
    reportFailure(join(root, below), systemError('read the folder', error));
  }
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const relative = join(below, entry.name);
    const path = join(root, relative);
    if (entry.name.includes('\ufffd') && !statOf(path)) {
      reportFailure(
        path,
        new RiceletError(
          'IO',
          'Its name is not valid UTF-8, so ricelet cannot open it. Rename it, or pipe it in.',
        ),
      );
    } else if (entry.isDirectory()) yield* walk(root, relative);
    else if (UNFINISHED_OUTPUT.test(entry.name)) continue;
    else if (entry.isFile() || (entry.isSymbolicLink() && (statOf(path)?.isFile() ?? true)))
      yield { path, relative, found: true };
  }
}

async function withHeader(input: Input): Promise<Input> {
  // Looking for a header beside thousands of TIFFs would hold up a batch before its threads start.
  const type = fileTypeOfPath(input.path);
  const standsAlone =
    COMPRESSED_EXTENSION.test(input.path) || (type && !['envi', 'raw'].includes(familyOf(type)));
  if (standsAlone || !statOf(input.path)?.isFile()) return input;
  const { locateInput } = await import('../src/files/open.js');
  // A header without its data is reported when it is opened.
  const { data, header } = await locateInput(input.path).catch(() => ({
    data: input.path,
    header: undefined,
  }));
  return { ...input, path: data, header, relative: join(input.relative, '..', basename(data)) };
}

/** Each file once, in a fixed order. An ENVI header and its data are one input, unless the files are `raw`. */
export async function listInputs(
  paths: string[],
  {
    recursive = false,
    raw = false,
    wanted,
  }: { recursive?: boolean; raw?: boolean; wanted: 'images' | 'any' },
): Promise<Input[]> {
  if (paths.filter((path) => path === '-').length > 1)
    throw new UsageError('Standard input (-) can be read only once.');
  const inputs = new Map<string, Input>();
  for (const path of paths) {
    const isWalked = recursive && path !== '-' && statOf(path)?.isDirectory();
    for (const listed of isWalked ? walk(path, '') : [{ path, relative: basename(path), found: false }]) {
      if (wanted === 'images' && listed.found && COMPRESSED_EXTENSION.test(listed.path)) continue;
      const input = path !== '-' && !raw ? await withHeader(listed) : listed;
      const key = path === '-' ? path : resolve(input.path);
      if (!inputs.has(key)) inputs.set(key, input);
    }
  }
  return [...inputs.values()];
}

export function sourceFor(path: string): ByteSource {
  if (path !== '-') return openFileSource(path);
  if (process.stdin.isTTY)
    throw new RiceletError('IO', 'It is a terminal. Pipe the data in, or name a file.');
  return new PipeSource(process.stdin, 'standard input');
}

/** Returns a check that throws for an output that is one of the inputs. */
export function inputGuard(inputs: readonly Pick<Input, 'path' | 'header'>[]): (output: string) => void {
  const paths = inputs.flatMap(({ path, header }) => [
    path === '-' ? '/dev/stdin' : path,
    ...(header ? [header] : []),
  ]);
  const identities = new Set(paths.map(identityOf));
  return (output) => {
    if (output === '-' || !identities.has(identityOf(output))) return;
    throw new RiceletError(
      'OUTPUT_EXISTS',
      `${output} is an input, and ricelet never overwrites one. Choose another output name.`,
    );
  };
}

export function refuseInputAsOutput(output: string, inputs: readonly Pick<Input, 'path' | 'header'>[]): void {
  inputGuard(inputs)(output);
}
