// From the paths on a command line to the files to work on.
import { basename, join, resolve } from 'node:path';
import { RiceletError } from '../src/core/errors.js';
import { type FolderEntry, listFolder, statOf } from '../src/core/io/paths.js';
import { systemError } from '../src/core/io/system-error.js';
import { mayHaveHeader } from '../src/files/file-types.js';
import { formatOfPath } from '../src/formats/table.js';
import { type Failure, failureOf, type Input } from '../src/jobs/job.js';
import { UsageError } from './messages.js';
import { isTerminal } from './terminal.js';

export interface ListedInput extends Input {
  /** Below the folder that it was found in, or else its own name. */
  relative: string;
  /** Of a folder that could not be walked, which is then reported like any other input. */
  failure?: Failure;
}

export interface ListOptions {
  recursive?: boolean;
  /** The files are taken as they are, so no header is looked for. */
  raw?: boolean;
  wanted: 'images' | 'any';
}

const UNFINISHED_OUTPUT = /\.ricelet-part$/;

/** Links to files count; links to folders are not followed, so that no walk can loop. */
function* walk(root: string, below: string): Generator<ListedInput> {
  let entries: FolderEntry[] = [];
  try {
    entries = listFolder(join(root, below));
  } catch (error) {
    yield {
      path: join(root, below),
      relative: below,
      found: true,
      failure: failureOf(systemError('read the folder', error)),
    };
  }
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const relative = join(below, entry.name);
    const path = join(root, relative);
    if (entry.isDirectory()) yield* walk(root, relative);
    else if (UNFINISHED_OUTPUT.test(entry.name)) continue;
    else if (entry.isFile() || (entry.isSymbolicLink() && (statOf(path)?.isFile() ?? true)))
      yield { path, relative, found: true };
  }
}

async function withHeader(input: ListedInput): Promise<ListedInput> {
  // Looking for a header beside thousands of TIFFs would hold up a batch before its threads start.
  if (formatOfPath(input.path) || !mayHaveHeader(input.path) || !statOf(input.path)?.isFile()) return input;
  const { locateInput } = await import('../src/files/open.js');
  // A header without its data is reported when it is opened.
  const { data, header } = await locateInput(input.path).catch(() => ({
    data: input.path,
    header: undefined,
  }));
  return { ...input, path: data, header, relative: join(input.relative, '..', basename(data)) };
}

/** Each file once, in a fixed order. A header and its data are one input. With no path, it is standard input. */
export async function listInputs(
  named: string[],
  { recursive, raw, wanted }: ListOptions,
): Promise<ListedInput[]> {
  if (named.length === 0 && isTerminal('stdin'))
    throw new UsageError('Name a file, or pipe one in. Add --help for examples.');
  const paths = named.length > 0 ? named : ['-'];
  if (paths.filter((path) => path === '-').length > 1)
    throw new UsageError('Standard input (-) can be read only once.');
  const inputs = new Map<string, ListedInput>();
  const headers = new Set<string>();
  for (const path of paths) {
    const isWalked = recursive && path !== '-' && statOf(path)?.isDirectory();
    for (const listed of isWalked ? walk(path, '') : [{ path, relative: basename(path), found: false }]) {
      if ((wanted === 'images' && listed.found && formatOfPath(listed.path)) || headers.has(listed.path))
        continue;
      const input: ListedInput = path !== '-' && !raw ? await withHeader(listed) : listed;
      const key = path === '-' ? path : resolve(input.path);
      if (input.header !== undefined) headers.add(input.header);
      const known = inputs.get(key);
      if (!known) inputs.set(key, input);
      // FITS is read without a label that leads to it, and data by the header that its own name leads to.
      else if (!mayHaveHeader(input.path)) known.header = undefined;
      else if (!known.header || listed.path === input.path) known.header = input.header ?? known.header;
    }
  }
  return [...inputs.values()];
}

/** As `listInputs`, but folders without a single file to work on are a failure. */
export async function findInputs(paths: string[], options: ListOptions): Promise<ListedInput[]> {
  const inputs = await listInputs(paths, options);
  if (inputs.length > 0) return inputs;
  const failure = failureOf(
    new RiceletError('NO_IMAGE', 'There is no file to work on in that folder. Check the path.'),
  );
  return paths.map((path) => ({ path, relative: '', failure }));
}
