// A detached label and its data file are one input, and one output.
import { basename, dirname } from 'node:path';
import { RiceletError } from '../../core/errors.js';
import { readUpTo } from '../../core/io/byte-source.js';
import { openFileSource } from '../../core/io/file-source.js';
import { statOf } from '../../core/io/paths.js';
import type { Notify } from '../../core/notices.js';
import type { Identify, InputPaths } from '../family.js';
import { extensionOf, namesByStem, withoutExtension } from '../folder.js';
import type { Metadata } from '../metadata.js';
import { MAX_PARSED_BYTES, MAX_SEPARATE_BYTES } from './description.js';
import { describeLabel } from './dialects.js';
import { beside, findData, isPlainName, isSameName, nameIn, quoteName, staysInFolder } from './names.js';
import { storedNames } from './stored.js';

const LABEL_EXTENSIONS = ['.lbl', '.xml', '.lblx'];
const DATA_EXTENSIONS = ['.img', '.dat', '.raw', '.cub', '.qub'];

const hasLabelExtension = (path: string): boolean => LABEL_EXTENSIONS.includes(extensionOf(path));

/** The other file that holds the main image of `label`. What is wrong with a label is told when it is read. */
async function dataOf(label: string, identify: Identify): Promise<string | undefined> {
  const family = await identify(label);
  if (family === 'absent' || !family?.pairing) return undefined;
  const source = openFileSource(label);
  try {
    const isSmall = (source.size ?? 0) <= MAX_SEPARATE_BYTES;
    const bytes = await readUpTo(
      source,
      0,
      isSmall && hasLabelExtension(label) ? MAX_SEPARATE_BYTES : MAX_PARSED_BYTES,
    );
    const file = (await describeLabel(bytes))?.images[0].file;
    if (file === undefined || isSameName(nameIn(file), basename(label))) return undefined;
    return findData(label, nameIn(file));
  } catch (error) {
    if (error instanceof RiceletError) return undefined;
    throw error;
  } finally {
    await source.close();
  }
}

/** Volumes that were copied from CDs have their names in either case. */
function usualLabelsOf(data: string): string[] {
  const [name, stem] = [basename(data), withoutExtension(basename(data))];
  const names = LABEL_EXTENSIONS.flatMap((lower) => {
    const upper = lower.toUpperCase();
    return [
      stem + lower,
      stem + upper,
      stem.toLowerCase() + lower,
      stem.toUpperCase() + upper,
      name + lower,
      name + upper,
    ];
  });
  return [...new Set(names)].map((each) => beside(data, each));
}

/** For each listing of a folder, the name of the label of each data file. */
const indexes = new WeakMap<object, Map<string, string>>();

/** Only its text ties a label to data of another name, so all the folder's labels are read, once. */
async function labelAnywhereBeside(data: string, identify: Identify): Promise<string | undefined> {
  const listing = namesByStem(dirname(data));
  let index = indexes.get(listing);
  if (!index) {
    index = new Map();
    for (const label of [...listing.values()].flat().filter(hasLabelExtension).sort().reverse()) {
      const found = await dataOf(beside(data, label), identify);
      if (found) index.set(basename(found), label);
    }
    indexes.set(listing, index);
  }
  const label = index.get(basename(data));
  return label && beside(data, label);
}

export async function locate(path: string, identify: Identify): Promise<InputPaths | undefined> {
  const data = await dataOf(path, identify);
  if (data) return staysInFolder(data) ? { data, header: path } : undefined;
  const family = await identify(path);
  if (family === 'absent' || hasLabelExtension(path)) return undefined;
  // FITS, TIFF and the like are read as what they are, whatever label lies beside them.
  const isBare = !family || (family.hasWeakSignature && DATA_EXTENSIONS.includes(extensionOf(path)));
  if (!isBare && family.nameGroup !== 'data') return undefined;
  for (const header of usualLabelsOf(path)) {
    const found = await dataOf(header, identify);
    if (found && isSameName(found, path) && statOf(found)?.ino === statOf(path)?.ino)
      return { data: path, header };
  }
  const header = isBare ? await labelAnywhereBeside(path, identify) : undefined;
  return header === undefined ? undefined : { data: path, header };
}

/** A stored name is used only beside the other file of its pair, and only if it is plain and not hidden. */
export function outputPaths(
  path: string,
  _: string,
  metadata: Metadata | undefined,
  notify: Notify,
): InputPaths {
  if (!metadata?.header) return { data: path };
  const names = storedNames(metadata);
  const ending = (name: string, otherwise: string): string => /\.\w{1,16}$/.exec(name)?.[0] ?? otherwise;
  const isUsable =
    [names.data, names.label].every((name) => isPlainName(name) && name[0] !== '.') &&
    !isSameName(names.data, names.label) &&
    (hasLabelExtension(names.label) ||
      isSameName(withoutExtension(names.label), withoutExtension(names.data)));
  if (isUsable && [names.data, names.label].includes(basename(path))) {
    return { data: beside(path, names.data), header: beside(path, names.label) };
  }
  const stem = withoutExtension(path);
  const paths = hasLabelExtension(path)
    ? { data: stem + (hasLabelExtension(names.data) ? '.img' : ending(names.data, '.img')), header: path }
    : { data: path, header: stem + (hasLabelExtension(names.label) ? ending(names.label, '') : '.lbl') };
  if (basename(paths.data) !== names.data) {
    notify(
      `The label is unchanged, so it looks for its data in ${quoteName(names.data)}. ` +
        `Give ${basename(paths.data)} that name before other programs read it.`,
    );
  }
  return paths;
}
