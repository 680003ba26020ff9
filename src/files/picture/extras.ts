// Names what a JPEG, WebP or GIF file holds besides its picture, since none of it is kept.
import { counted } from '../../core/wording.js';
import { bufferOf, latin1 } from '../bytes.js';

const JPEG_SEGMENTS: Record<string, string> = {
  Exif: 'EXIF',
  ICC_PROFILE: 'colour profile',
  'Photoshop 3.0': 'IPTC',
  FLIR: 'FLIR radiometric data',
  MPF: 'further pictures (MPF)',
};
const WEBP_CHUNKS: Record<string, string> = { EXIF: 'EXIF', ICCP: 'colour profile', 'XMP ': 'XMP' };

const after = (bytes: Uint8Array, end: number): string[] =>
  end < bytes.length ? [`${counted(bytes.length - end, 'byte')} after the picture`] : [];

function segmentName(marker: number, data: Uint8Array): string | [] {
  if (marker === 0xfe) return 'comment';
  const label = /^[ -~]*/.exec(latin1(data, 0, 32))?.[0] ?? '';
  if (marker < 0xe0 || marker > 0xef || label === 'JFIF' || label.startsWith('Adobe')) return [];
  if (label.startsWith('http://ns.adobe.com/')) return 'XMP';
  const number = `APP${marker - 0xe0}`;
  if (!Object.hasOwn(JPEG_SEGMENTS, label))
    return `${number} segment${label.length > 2 ? ` "${label}"` : ''}`;
  return `${JPEG_SEGMENTS[label]} in ${number}`;
}

/** ITU-T T.81, annex B. */
function jpegExtras(bytes: Uint8Array): string[] {
  const names: string[] = [];
  for (let at = bytes.indexOf(0xff, 2); at >= 0; at = bytes.indexOf(0xff, at)) {
    const marker = bytes[++at];
    if (marker === 0xd9) return [...names, ...after(bytes, at + 1)];
    // A stuffed byte, a fill byte and the restart markers have no length.
    if (!(marker >= 0xc0 && marker < 0xff) || (marker >= 0xd0 && marker <= 0xd8)) continue;
    const end = at + 1 + (256 * bytes[at + 1] + bytes[at + 2] || 0);
    names.push(...[segmentName(marker, bytes.subarray(at + 3, end))].flat());
    at = end;
  }
  return names;
}

function webpExtras(bytes: Uint8Array): string[] {
  const file = bufferOf(bytes);
  const end = Math.min(file.length, 8 + file.readUInt32LE(4));
  const names: string[] = [];
  for (let at = 12; at + 8 <= end; at += 8 + 2 * Math.ceil(file.readUInt32LE(at + 4) / 2)) {
    const type = latin1(file, at, at + 4).replace(/[^ -~]/g, '?');
    if (!/^(VP8[ LX]|ALPH|ANIM|ANMF)$/.test(type)) names.push(WEBP_CHUNKS[type] ?? `"${type}" chunk`);
  }
  return [...names, ...after(bytes, end)];
}

/** GIF89a, appendix B. Undefined without a trailer: sharp quietly makes up the rest of an animation that stops early. */
function gifExtras(bytes: Uint8Array): string[] | undefined {
  const [extension, trailer] = [0x21, 0x3b];
  const labels: Record<number, string> = { 1: 'plain text', 254: 'comment', 255: 'application extension' };
  const paletteBytes = (flags: number): number => (flags & 0x80 ? 6 << (flags & 7) : 0);
  const names: string[] = [];
  let at = 13 + paletteBytes(bytes[10]);
  while (at < bytes.length && bytes[at] !== trailer) {
    if (bytes[at] === extension && labels[bytes[at + 1]]) names.push(labels[bytes[at + 1]]);
    at += bytes[at] === extension ? 2 : 11 + paletteBytes(bytes[at + 9]);
    while (bytes[at] > 0) at += 1 + bytes[at];
    at++;
  }
  return at < bytes.length ? [...names, ...after(bytes, at + 1)] : undefined;
}

export const EXTRAS = { jpeg: jpegExtras, webp: webpExtras, gif: gifExtras };
