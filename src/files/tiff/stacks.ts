// What ImageJ, tifffile, OME and MetaMorph say in one page's tags about a whole stack.
import type { Notify } from '../../core/notices.js';
import { bytesPerValue, type Directory, numberOf, TAG, textField, textOf } from './tags.js';

/** MetaMorph's tables of planes and Zeiss's description, which point into the source file. */
const VENDOR_TAGS = [33628, TAG.metaMorphPlanes, 33630, 33631, TAG.zeissInfo];
const TRUNCATED = /, ?"truncated": ?true|"truncated": ?true, ?/;

const descriptionOf = (tags: Directory): string => textOf(tags.get(TAG.description));
export const isImageJ = (tags: Directory): boolean => descriptionOf(tags).startsWith('ImageJ=');
const product = (numbers: number[]): number => numbers.reduce((all, each) => all * each, 1);

function omePages(xml: string, bands: number): number {
  let pages = 0;
  for (const [element] of xml.matchAll(/<(\w+:)?Pixels\s[^<>]*>/g)) {
    const [depth, times, channels] = ['Z', 'T', 'C'].map((axis) =>
      Number(new RegExp(`Size${axis}="(\\d+)"`).exec(element)?.[1] ?? 1),
    );
    pages += depth * times * Math.ceil(channels / bands);
  }
  // A set of files has the same description in each.
  return Math.max(1, pages / Math.max(1, new Set(xml.match(/\bFileName="[^"<]*"/g)).size));
}

/** How many pages the description speaks of, if it is of a kind that says. */
export function describedPages(tags: Directory): number | undefined {
  const text = descriptionOf(tags);
  const sizes = [TAG.samplesPerPixel, TAG.width, TAG.height].map((tag) => numberOf(tags, tag) ?? 1);
  if (isImageJ(tags)) return Number(/\nimages=(\d+)/.exec(text)?.[1] ?? 1);
  const shape = /^(\{|shape=)/.test(text) && /(?:"shape": ?\[|^shape=\()([\d, ]*)/.exec(text);
  if (shape) return product((shape[1].match(/\d+/g) ?? []).map(Number)) / product(sizes);
  return /<(\w+:)?OME\b/.test(text) ? omePages(text, sizes[0]) : undefined;
}

/** How many frames lie one after another behind this one directory. */
export function framesBehind(tags: Directory, isOnlyDirectory: boolean): number {
  const planes = tags.get(TAG.metaMorphPlanes);
  const text = descriptionOf(tags);
  const isDescribed = (isImageJ(tags) && isOnlyDirectory) || (text.startsWith('{') && TRUNCATED.test(text));
  if (isDescribed) return Math.max(1, Math.floor(describedPages(tags) ?? 1));
  return planes && isOnlyDirectory ? Math.max(1, planes.bytes.length / bytesPerValue(planes.type)) : 1;
}

/** Makes the directories of a new file true of it. */
export function adjustStack(pages: Directory[], notify: Notify): void {
  const described = pages.map(describedPages);
  for (let index = pages.length - 1, end = pages.length; index >= 0; index--) {
    const [tags, count] = [pages[index], described[index]];
    if (count === undefined) continue;
    const text = descriptionOf(tags);
    // ImageJ counts the bands of a single page as images, unless they are colour.
    const fits = [end - index, pages.length, pages.length * (numberOf(tags, TAG.samplesPerPixel) ?? 1)];
    if (!fits.slice(0, isImageJ(tags) ? 3 : 2).includes(count)) {
      tags.delete(TAG.description);
      notify('The TIFF description is left out: it speaks of a whole stack, which this file does not hold.');
    } else if (TRUNCATED.test(text)) {
      tags.set(TAG.description, textField(text.replace(TRUNCATED, '')));
    }
    end = index;
  }
}

/** For a page of a stack that is written anew. */
export function dropVendorTags(tags: Directory, notify: Notify): void {
  const dropped = VENDOR_TAGS.filter((tag) => tags.delete(tag));
  if (dropped.length > 0)
    notify(
      `The maker's description of the whole stack (TIFF tag ${dropped.join(', ')}) is left out: it points into the source file.`,
    );
}
