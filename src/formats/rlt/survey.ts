// Where the bits of a real file go, for the evaluation.
import { ByteBuilder } from '../../core/bits/byte-builder.js';
import { allocateSamples, checkImage, type Image } from '../../core/image.js';
import { readFromBytes } from '../../core/io/reading.js';
import { windowOf } from '../../core/window.js';
import { UNCODED } from '../../stages/gpo2.js';
import type { SelectionRule } from '../../stages/selection.js';
import { SUBBANDS, type SubbandName } from '../../stages/wavelet/plane.js';
import { type ArchiveImage, sequentialArchive } from './archive.js';
import { RltEncoder } from './encode.js';
import { rltKernel } from './kernel.js';
import { type TileBox, tileBox, tileCount } from './layout.js';
import { type CodedTile, decodeTile } from './tile-decoder.js';

export const ALL_ZERO = -2;
/** The block lies in a tile that is constant, or was smaller without the wavelet. */
export const NOT_TRANSFORMED = -3;

export interface OptionMap {
  width: number;
  height: number;
  /** For each 4×4 block: k, `UNCODED`, `ALL_ZERO` or `NOT_TRANSFORMED`. */
  options: Int8Array;
}

export interface RltSurvey {
  /** `coefficients` counts those that were coded, padding included. */
  subbands: { name: SubbandName; coefficients: number; bits: number }[];
  /** The container, and the tiles that have no subbands. */
  otherBits: number;
  /** Of the first band. */
  optionMap(name: SubbandName): OptionMap;
}

function sideAtLevel(side: number, name: SubbandName): number {
  return Math.ceil(side / 8) * 2 ** (3 - Number(name[2]));
}

function blocksAlong(side: number, name: SubbandName): number {
  return Math.ceil(sideAtLevel(side, name) / 4);
}

function copyOptions(map: OptionMap, box: TileBox, name: SubbandName): void {
  const kernel = rltKernel();
  const [across, down] = [blocksAlong(box.width, name), blocksAlong(box.height, name)];
  const options = new Uint8Array(kernel.memory.buffer, kernel.decodedOptions(), across * down);
  const depth = kernel.decodedDepth();
  const origin = blocksAlong(box.y, name) * map.width + blocksAlong(box.x, name);
  options.forEach((option, block) => {
    const at = origin + Math.floor(block / across) * map.width + (block % across);
    map.options[at] = option === 0 ? ALL_ZERO : option === depth ? UNCODED : option - 1;
  });
}

/** The samples of an image of integers, coded by the wavelet and block GPO2 even where another coder is smaller. */
export function compressWithWavelet(image: Image, select: SelectionRule): Uint8Array {
  const shape = checkImage(image);
  const encoder = new RltEncoder({ select, onlyWavelet: true }, { notify() {} });
  const output = new ByteBuilder();
  output.reserve(image.samples.byteLength);
  for (const piece of encoder.beginImage({ shape }).push(0, image.samples)) output.add(piece);
  for (const piece of encoder.finish()) output.add(piece);
  return output.bytes;
}

/** Surveys the first image of a file that `compressWithWavelet` wrote. */
export function surveyRlt(bytes: Uint8Array): RltSurvey {
  const { layout, readTile } = readFromBytes(bytes, sequentialArchive().nextImage()) as ArchiveImage;
  const subbands = SUBBANDS.map((name) => ({ name, coefficients: 0, bits: 0 }));
  const maps = SUBBANDS.map((name): OptionMap => {
    const [width, height] = [blocksAlong(layout.width, name), blocksAlong(layout.height, name)];
    return { width, height, options: new Int8Array(width * height).fill(NOT_TRANSFORMED) };
  });
  const nothing = { ...windowOf(layout), bands: [], places: new Map() };
  for (let tile = 0; tile < tileCount(layout); tile++) {
    const box = tileBox(layout, tile);
    const coded = readFromBytes(bytes, readTile(tile)) as CodedTile;
    decodeTile(layout, coded, nothing, allocateSamples(layout, 0), (band, index, length) => {
      const subband = subbands[index];
      subband.bits += 8 * length;
      subband.coefficients += sideAtLevel(box.width, subband.name) * sideAtLevel(box.height, subband.name);
      if (box.firstBand + band === 0) copyOptions(maps[index], box, subband.name);
    });
  }
  return {
    subbands,
    otherBits: subbands.reduce((rest, { bits }) => rest - bits, 8 * bytes.length),
    optionMap: (name) => maps[SUBBANDS.indexOf(name)],
  };
}
