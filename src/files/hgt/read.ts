// An SRTM tile has no header: big-endian 16-bit heights, whose count gives the shape.
import { RiceletError } from '../../core/errors.js';
import { type ByteSource, memorySource } from '../../core/io/byte-source.js';
import { grouped } from '../../core/wording.js';
import { readRest } from '../bytes.js';
import { adviceForRaw, type ReadContext, type StoredImages } from '../format.js';
import { identityField } from '../labels/stored.js';
import type { Placement } from '../placement/placement.js';
import { placedImage } from '../placement/rows.js';

/** Width, height and bytes a sample, as GDAL has them: 3 and 1 arc-seconds, far north, a mask, and floats. */
const TILES = [
  [1201, 1201, 2],
  [3601, 3601, 2],
  [1801, 3601, 2],
  [3601, 3601, 1],
  [3601, 3601, 4],
];
const bytesIn = ([width, height, bytes]: number[]): number => width * height * bytes;

export async function* read(source: ByteSource, context: ReadContext): StoredImages {
  const isNamed = /\.hgts?$/i.test(context.path ?? '');
  const raw = adviceForRaw();
  const refusal = (size: string): RiceletError =>
    isNamed
      ? new RiceletError(
          'CORRUPT',
          `The file has ${size} bytes, which no SRTM tile has. Get a complete copy of it. ${raw}`,
        )
      : new RiceletError('UNKNOWN_FORMAT', `This is not an image file of a type that ricelet knows. ${raw}`);
  const checkLength = (length: number): void => {
    if (length > bytesIn(TILES[1])) throw refusal(`over ${grouped(bytesIn(TILES[1]))}`);
  };
  // A pipe without a name may be anything, and endless, so it is not spooled.
  const data =
    isNamed || source.size !== undefined ? source : memorySource(await readRest(source, 0, checkLength));
  const size = await data.makeSeekable();
  const side = Math.sqrt(size / 2);
  const tile = TILES.find((each) => bytesIn(each) === size && (isNamed || each[2] === 2));
  // Finer models use the same form, with a row and a column that overlap the next tile.
  if (!tile && !(isNamed && side % 100 === 1 && side > 1)) throw refusal(grouped(size));
  const [width, height, bytes] = tile ?? [side, side, 2];
  if (!isNamed) context.notify('The input has the size and the values of an SRTM tile, and is read as one.');
  const shape = {
    width,
    height,
    bands: 1,
    bitDepth: 8 * bytes,
    signed: bytes > 1,
    ...(bytes === 4 && { float: true }),
  };
  const placement: Placement = { offset: 0, interleave: 'bsq', bigEndian: bytes > 1 };
  yield {
    ...placedImage(data, shape, placement, context),
    metadata: {
      variant: 0,
      fields: [identityField(0, 1, shape)],
      placement,
      noData: bytes > 1 ? -32768 : undefined,
    },
  };
  return undefined;
}
