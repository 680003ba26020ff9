// Files that other programs keep beside an image. They are no part of it, so the user is told of them.
import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { nativePath } from '../core/io/paths.js';
import type { Notify } from '../core/notices.js';
import { namesByStem, withoutExtension } from './folder.js';

/** After the whole name: GDAL's metadata, overviews and mask, and the metadata of ArcGIS, ENVI and darktable. */
const APPENDED = ['.aux.xml', '.ovr', '.msk', '.aux', '.xml', '.vat.dbf', '.hdr', '.enp', '.sta', '.xmp'];
/** In place of the extension: georeferencing, sensor models, vendors' metadata, headers, colours and statistics. */
const REPLACING = [
  ...['.wld', '.prj', '.tab', '.rpb', '.rpc', '_RPC.txt', '.geom'],
  ...['.imd', '.til', '.att', '.eph', '.xml', '_MTL.txt', '_metadata.txt', '.xmp'],
  ...['.hdr', '.lbl', '.head', '.wcs', '.aux', '.rrd', '.clr', '.stx', '.sta'],
];

let walked: { folder: string; names: Set<string> } | undefined;

/** One listing serves all the files of a folder that is being walked, where trying 60 names for each is slow. */
function namesIn(folder: string): Set<string> {
  if (walked?.folder !== folder)
    walked = { folder, names: new Set([...namesByStem(folder).values()].flat()) };
  return walked.names;
}

/** `header` is the one that was read. */
export function tellOfSidecars(
  { path, header, found: isWalked }: { path: string; header?: string; found?: boolean },
  notify: Notify,
): void {
  const names = isWalked ? namesIn(dirname(path)) : undefined;
  const exists = (each: string): boolean => names?.has(basename(each)) ?? existsSync(nativePath(each));
  const stem = withoutExtension(path);
  const extension = path.slice(stem.length).toLowerCase();
  // The world file of x.tif is x.tfw or x.tifw.
  const worldFiles = extension.length > 2 ? [`.${extension[1]}${extension.at(-1)}w`, `${extension}w`] : [];
  const read = [path, header].map((each) => each?.toLowerCase());
  const inEitherCase = (start: string, ending: string): string | [] => {
    if (read.includes((start + ending).toLowerCase())) return [];
    const spellings = new Set([ending, ending.toLowerCase(), ending.toUpperCase()]);
    return [...spellings].map((each) => start + each).find(exists) ?? [];
  };
  const found = new Set([
    ...[...worldFiles, ...REPLACING].flatMap((ending) => inEitherCase(stem, ending)),
    ...APPENDED.flatMap((ending) => inEitherCase(path, ending)),
  ]);
  if (found.size === 0) return;
  notify(
    `Not read, and so not kept: ${[...found].map((each) => basename(each)).join(', ')}. ` +
      'Keep such files beside the image, since they hold georeferencing or other metadata.',
  );
}
