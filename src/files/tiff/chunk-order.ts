// How a page's strips or tiles lie in its file, as far as that is kept when they are compressed anew.
import { type ByteSource, readUpTo } from '../../core/io/byte-source.js';
import { bufferOf, latin1 } from '../bytes.js';
import { ABSENT } from '../placement/placement.js';
import type { FileHeader } from './chains.js';
import type { Chunks } from './chunks.js';
import type { Page } from './page.js';
import type { Span } from './spans.js';

export interface ChunkOrder {
  /** The lowest offset, which ranks the page among the rest of the file. */
  position: number;
  /** Separate bands take turns, tile by tile. */
  bandsAlternate: boolean;
  /** Some chunks are the same bytes of the file. */
  sharesChunks: boolean;
  absent: number[];
}

export function orderOf({ offsets }: Chunks, { planes, chunkCount }: Page): ChunkOrder {
  const absent = [...offsets.keys()].filter((index) => offsets[index] === ABSENT);
  const present = offsets.filter((offset) => offset !== ABSENT);
  const perPlane = chunkCount / planes;
  return {
    position: present.reduce((least, offset) => Math.min(least, offset), present[0] ?? 0),
    bandsAlternate: planes > 1 && offsets[perPlane] < offsets[perPlane - 1],
    sharesChunks: new Set(present).size < present.length,
    absent,
  };
}

/** What GDAL promises, right after the header, of a cloud-optimized file's layout. */
export interface CloudLayout {
  span: Span;
  /** Each chunk has its length before it, and its last four bytes again after it. */
  isFramed: boolean;
  /** Each tile of a mask follows that of its image. */
  masksAlternate: boolean;
}

export const FRAME_BYTES = 4;

export async function readCloudLayout(
  source: ByteSource,
  header: FileHeader,
): Promise<CloudLayout | undefined> {
  const start = header.bytes.length;
  const text = latin1(await readUpTo(source, start, 1024));
  const opening = /^GDAL_STRUCTURAL_METADATA_SIZE=(000\d{3}) bytes\n/.exec(text);
  if (!opening) return undefined;
  const length = Math.min(text.length, opening[0].length + Number(opening[1]));
  const says = (line: string): boolean => text.slice(0, length).includes(line);
  return {
    span: [start, start + length],
    isFramed: says('BLOCK_LEADER=SIZE_AS_UINT4') || says('BLOCK_TRAILER=LAST_4_BYTES_REPEATED'),
    masksAlternate: says('MASK_INTERLEAVED_WITH_IMAGERY=YES'),
  };
}

async function hasLeader(source: ByteSource, offset: number, length: number): Promise<boolean> {
  const leader = bufferOf(await readUpTo(source, offset - FRAME_BYTES, FRAME_BYTES));
  return leader.length === FRAME_BYTES && leader.readUInt32LE() === length;
}

/** Of each page, the chunks with their frames. GDAL also frames some files of which it promises nothing. */
export async function chunkSpans(
  source: ByteSource,
  pages: Chunks[],
  cloud: CloudLayout | undefined,
): Promise<Span[][]> {
  const all = pages.map(({ offsets, byteCounts }) =>
    offsets.flatMap((offset, index): Span[] =>
      offset === ABSENT ? [] : [[offset, offset + byteCounts[index]]],
    ),
  );
  const mayBeFramed =
    cloud?.isFramed || all.some(([first, second]) => second && second[0] - first[1] === 2 * FRAME_BYTES);
  for (const span of mayBeFramed ? all.flat() : []) {
    if (!(await hasLeader(source, span[0], span[1] - span[0]))) continue;
    span[0] -= FRAME_BYTES;
    span[1] = Math.min(span[1] + FRAME_BYTES, source.size as number);
  }
  return all;
}
