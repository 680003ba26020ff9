// The report's two pictures of an image: what it shows, and the code that each block was given.
import type { SampleArray } from '../core/image.js';
import { stretchToBytes } from '../core/stretch.js';
import { ALL_ZERO, NOT_TRANSFORMED, type OptionMap } from '../formats/rlt/survey.js';
import { UNCODED } from '../stages/gpo2.js';
import { SUBBANDS, type SubbandName, subbandRectangle } from '../stages/wavelet/plane.js';
import { sumOf } from './sums.js';

export interface Pictures {
  /** The first band, contrast-stretched, as a data URL. */
  thumbnail: string;
  /** The option of each of its blocks, with the subbands laid out as in CCSDS 122.0-B-2, figure 3-2. */
  optionMap: string;
  /** The options that occur, with their colours as #rrggbb and their shares of the blocks. */
  key: { label: string; colour: string; share: number }[];
}

type Grids = ReadonlyMap<SubbandName, OptionMap>;

const LONGEST_SIDE = 640;
const SPECIAL_OPTIONS = new Map([
  [ALL_ZERO, { label: 'all zero', colour: '#000000' }],
  [UNCODED, { label: 'uncoded', colour: '#ff9de2' }],
  [NOT_TRANSFORMED, { label: 'constant or stored tile', colour: '#d9dde1' }],
]);

/** The ks take their colours from viridis, whose lightness rises evenly for every kind of colour vision. */
async function keyFor(grids: Grids): Promise<Map<number, Pictures['key'][number]>> {
  const counts = new Map<number, number>();
  for (const { options } of grids.values()) {
    for (const option of options) counts.set(option, (counts.get(option) ?? 0) + 1);
  }
  const used = [...counts].sort(([a], [b]) => a - b);
  const ks = used.map(([option]) => option).filter((option) => !SPECIAL_OPTIONS.has(option));
  const lowest = ks[0] ?? 0;
  const { scale } = await import('@observablehq/plot');
  const domain = [lowest, Math.max(lowest + 1, ...ks)];
  const viridis = scale({ color: { type: 'linear', scheme: 'viridis', domain, range: [0.1, 1] } });
  const blocks = sumOf(used, ([, count]) => count);
  return new Map(
    used.map(([option, count]) => {
      const look = SPECIAL_OPTIONS.get(option) ?? { label: `k = ${option}`, colour: viridis.apply(option) };
      return [option, { ...look, share: count / blocks }];
    }),
  );
}

/** RGB pixels. Blocks are picked and never averaged, since a blend of two colours would be a third k. */
function paintMosaic(
  grids: Grids,
  key: ReadonlyMap<number, { colour: string }>,
  size: { width: number; height: number },
): Uint8Array {
  const colours = new Map(
    [...key].map(([option, { colour }]) => [option, Buffer.from(colour.slice(1), 'hex')]),
  );
  const pixels = new Uint8Array(3 * size.width * size.height);
  for (const [name, grid] of grids) {
    const area = subbandRectangle(size, name);
    for (let y = 0; y < area.height; y++) {
      const row = Math.floor(((y + 0.5) * grid.height) / area.height) * grid.width;
      for (let x = 0; x < area.width; x++) {
        const option = grid.options[row + Math.floor(((x + 0.5) * grid.width) / area.width)];
        pixels.set(colours.get(option) as Uint8Array, 3 * ((area.y + y) * size.width + area.x + x));
      }
    }
  }
  return pixels;
}

export async function drawPictures(
  band: SampleArray,
  width: number,
  height: number,
  optionsOf: (name: SubbandName) => OptionMap,
): Promise<Pictures> {
  const { default: sharp } = await import('sharp');
  const grids: Grids = new Map(SUBBANDS.map((name) => [name, optionsOf(name)]));
  const key = await keyFor(grids);
  const shrink = Math.min(1, LONGEST_SIDE / Math.max(width, height));
  const thumbnail = sharp(stretchToBytes(band), {
    raw: { width, height, channels: 1 },
    limitInputPixels: false,
  })
    .resize(Math.ceil(width * shrink), Math.ceil(height * shrink), { fit: 'fill' })
    .toColourspace('b-w');
  // A small image is shown enlarged, where JPEG's artefacts would pass for content.
  const format = Math.max(width, height) > LONGEST_SIDE / 2 ? 'jpeg' : 'png';

  const coarsest = grids.get('LL3') as OptionMap;
  const size = {
    width: Math.min(8 * coarsest.width, LONGEST_SIDE),
    height: Math.min(8 * coarsest.height, LONGEST_SIDE),
  };
  const map = sharp(paintMosaic(grids, key, size), { raw: { ...size, channels: 3 } });
  const [thumbnailFile, mapFile] = await Promise.all([
    thumbnail.toFormat(format).toBuffer(),
    // Not a palette PNG: sharp's quantizer shifts colours, which would then miss the key.
    map.png().toBuffer(),
  ]);
  return {
    thumbnail: `data:image/${format};base64,${thumbnailFile.toString('base64')}`,
    optionMap: `data:image/png;base64,${mapFile.toString('base64')}`,
    key: [...key.values()],
  };
}
