// An ISIS3 cube: a PVL label whose Core object says where the pixels lie, in bands or in tiles.
import {
  AXIS_ORDERS,
  type Description,
  LabelChecks,
  type StoredArray,
  type StoredSample,
  usualNull,
} from '../labels/description.js';
import { type Block, parseOdl, symbolOf, textOf } from '../labels/odl.js';

const checks = new LabelChecks('ISIS3');

const PIXEL_TYPES: Record<string, [StoredSample['kind'], number]> = {
  UNSIGNEDBYTE: ['unsigned', 1],
  SIGNEDBYTE: ['signed', 1],
  UNSIGNEDWORD: ['unsigned', 2],
  SIGNEDWORD: ['signed', 2],
  UNSIGNEDINTEGER: ['unsigned', 4],
  SIGNEDINTEGER: ['signed', 4],
  REAL: ['float', 4],
  DOUBLE: ['float', 8],
};

export function describeIsis(text: string): Description {
  const blocks = parseOdl(text);
  const core = blocks.find(({ name, parent }) => name === 'CORE' && parent?.name === 'ISISCUBE');
  if (!core) throw checks.damaged('its label has no Core object');
  if (core.values.has('^DNFILE')) throw checks.noImage('it only refers to the pixels of another cube');
  const group = (wanted: string): Block | undefined =>
    blocks.find(({ name, parent }) => name === wanted && parent === core);
  return {
    images: [
      { file: textOf(core, '^CORE'), locate: () => locateCore(core, group('DIMENSIONS'), group('PIXELS')) },
    ],
    // Tables and the history of a detached cube are files of their own. Their objects have a StartByte too.
    files: blocks.flatMap((block) => textOf(block, `^${block.name}`) ?? []),
  };
}

function locateCore(core: Block, dimensions: Block | undefined, pixels: Block | undefined): StoredArray {
  const count = (block: Block | undefined, keyword: string): number =>
    checks.count(keyword, textOf(block, keyword.toUpperCase()));
  if (symbolOf(core, 'FORMAT') === 'GEOTIFF') {
    throw checks.noImage('its pixels are in a GeoTIFF, which ricelet takes by its own name');
  }
  const isTiled = checks.choice('Format', textOf(core, 'FORMAT'), { TILE: true, BANDSEQUENTIAL: false });
  const [kind, bytes] = checks.choice('pixel Type', textOf(pixels, 'TYPE') ?? 'Real', PIXEL_TYPES);
  const sample = { kind, bytes, bigEndian: symbolOf(pixels, 'BYTEORDER') !== 'LSB' };
  const counts = {
    sample: count(dimensions, 'Samples'),
    line: count(dimensions, 'Lines'),
    band: count(dimensions, 'Bands'),
  };
  return {
    offset: Math.max(0, checks.integer('StartByte', textOf(core, 'STARTBYTE') ?? '1') - 1),
    counts,
    order: AXIS_ORDERS.BSQ,
    sample,
    noData: usualNull(sample),
    tile: isTiled ? { width: count(core, 'TileSamples'), height: count(core, 'TileLines') } : undefined,
  };
}
