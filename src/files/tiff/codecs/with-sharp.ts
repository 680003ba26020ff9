// JPEG and fax, decoded by libvips. Each strip or tile goes to it as a small TIFF file of its own, tagged
// so that the samples come back as they are stored, whatever they mean.
import { concatBytes } from '../../../core/bits/bytes.js';
import { corrupt } from '../../format.js';
import { decodePicture } from '../../picture/read.js';
import { packRows } from '../../samples.js';
import { encodeDirectory, encodeFileHeader } from '../encode-directory.js';
import { type Page, plainBytes, unsupported } from '../page.js';
import {
  CODEC_TAGS,
  type Directory,
  numberField,
  numberOf,
  PHOTOMETRIC,
  shorts,
  TAG,
  TYPE,
  withoutTags,
} from '../tags.js';

/** Coefficients, subsampling, positioning and reference black and white. */
const YCBCR_TAGS = [529, TAG.yCbCrSubsampling, 531, 532];
const FLAVOUR = { bigEndian: false, big: false };
const MAX_JPEG_BANDS = 4;

const isYCbCr = (tags: Directory): boolean => numberOf(tags, TAG.photometric) === PHOTOMETRIC.yCbCr;

export function checkDecodable({ shape, planes, compression }: Page, tags: Directory): void {
  const bands = shape.bands / planes;
  if (compression === 'fax' && shape.bitDepth * bands > 1)
    throw unsupported('fax compression of more than one bit a pixel');
  if (compression !== 'jpeg') return;
  if (shape.bitDepth !== 8) throw unsupported(`${shape.bitDepth}-bit JPEG compression`);
  if (bands > MAX_JPEG_BANDS || (isYCbCr(tags) && shape.bands > 1 && bands !== 3))
    throw unsupported('JPEG compression of over four interleaved bands, or of separate YCbCr planes');
}

/** The tags that are true of the decoded samples: JPEG's YCbCr is decoded to RGB. */
export function decodedTags(tags: Directory): Directory {
  const isColour =
    numberOf(tags, TAG.compression) === 7 && isYCbCr(tags) && numberOf(tags, TAG.samplesPerPixel) === 3;
  return isColour ? withoutTags(tags, YCBCR_TAGS).set(TAG.photometric, shorts(PHOTOMETRIC.rgb)) : tags;
}

/** `input` has its highest bit first. Some writers give the last JPEG strip the height of the others. */
export function decodeWithSharp(
  input: Uint8Array,
  page: Page,
  tags: Directory,
  index: number,
): Promise<Uint8Array> {
  const rows = plainBytes(page, index) / page.rowBytes;
  return decodeRows(input, page, tags, rows).catch((error) => {
    if (page.compression !== 'jpeg' || rows === page.chunkHeight) throw error;
    return decodeRows(input, page, tags, page.chunkHeight);
  });
}

async function decodeRows(input: Uint8Array, page: Page, tags: Directory, rows: number): Promise<Uint8Array> {
  const { chunkWidth, rowBytes, shape } = page;
  const bands = shape.bands / page.planes;
  const colours = bands < 3 ? 1 : 3;
  const photometric =
    colours === 1 ? PHOTOMETRIC.minIsBlack : isYCbCr(tags) ? PHOTOMETRIC.yCbCr : PHOTOMETRIC.rgb;
  const long = (value: number) => numberField(TYPE.long, [value]);
  const directory: Directory = new Map([
    ...[...tags].filter(
      ([tag]) => tag === TAG.compression || CODEC_TAGS.includes(tag) || YCBCR_TAGS.includes(tag),
    ),
    [TAG.width, long(chunkWidth)],
    [TAG.height, long(rows)],
    [TAG.bitsPerSample, shorts(...Array(bands).fill(shape.bitDepth))],
    [TAG.photometric, shorts(photometric)],
    [TAG.samplesPerPixel, shorts(bands)],
    [TAG.rowsPerStrip, long(rows)],
    [TAG.stripOffsets, long(8)],
    [TAG.stripByteCounts, long(input.length)],
  ]);
  if (bands > colours) directory.set(TAG.extraSamples, shorts(0));
  const padding = new Uint8Array(input.length % 2);
  const at = 8 + input.length + padding.length;
  const file = concatBytes([
    encodeFileHeader(FLAVOUR, at),
    input,
    padding,
    encodeDirectory(directory, FLAVOUR, at, 0),
  ]);
  const decoded = await decodePicture(file, 'TIFF', {}, {});
  // sharp gives grey and one more band as red, green, blue and that band.
  const isWidened = bands === 2 && decoded.shape.bands === 4;
  const pixels = isWidened ? decoded.pixels.filter((_, at) => at % 4 === 0 || at % 4 === 3) : decoded.pixels;
  if (pixels.length !== chunkWidth * rows * bands)
    throw corrupt('TIFF', 'a strip or tile decodes to another size');
  if (shape.bitDepth === 8) return pixels;
  const packed = new Uint8Array(rows * rowBytes);
  packRows(pixels, chunkWidth, 1, packed);
  return packed;
}
