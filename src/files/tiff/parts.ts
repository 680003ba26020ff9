// What a recoded file is put together from.
import type { ByteSource } from '../../core/io/byte-source.js';
import { bufferOf, readExactly } from '../bytes.js';
import type { Part } from './arrange.js';
import type { FileHeader } from './chains.js';
import { type ChunkOrder, type CloudLayout, FRAME_BYTES } from './chunk-order.js';
import { type Flavour, type Table, wordBytes } from './directory.js';
import type { EncodedPage } from './encoded-page.js';
import type { JoinedOutput } from './joined-output.js';
import { listField } from './retag.js';
import { isMask } from './roles.js';
import { BYTE_COUNT_TAGS, type Directory, type Field, OFFSET_TAGS } from './tags.js';

export interface RecodedPage {
  encoded: EncodedPage;
  order: ChunkOrder;
  tags: Directory;
  /** Those of its lists, which `tags` is without. */
  lists: Directory;
}

export interface Contents {
  header: FileHeader;
  cloud: CloudLayout | undefined;
  /** The source without its strips and tiles, and the new ones. */
  skeleton: ByteSource;
  chunks: ByteSource;
  tables: Table[];
  /** Both by the old place of the directory. A directory that is left out has the one that followed it. */
  pages: Map<number, RecodedPage>;
  dropped: Map<number, number>;
}

export interface PlacedPart extends Part {
  /** Where it goes. */
  at: number;
  /** Parts are wanted in the order of these. */
  rank: number[];
  write(output: JoinedOutput): Promise<void>;
}

/** A page's strips or tiles, and what makes its two lists once they have their places. */
export function chunkParts(
  { encoded, order, tags, lists }: RecodedPage,
  contents: Contents,
  flavour: Flavour,
): { parts: PlacedPart[]; lists: [number, () => Field][] } {
  const { chunks, cloud, pages } = contents;
  const { page, offsets, byteCounts } = encoded;
  const frame = cloud?.isFramed ? FRAME_BYTES : 0;
  const isImageOfMask = ({ encoded: { page: other }, tags: otherTags }: RecodedPage): boolean =>
    !isMask(otherTags) && other.shape.width === page.shape.width && other.shape.height === page.shape.height;
  const image = cloud?.masksAlternate && isMask(tags) ? [...pages.values()].find(isImageOfMask) : undefined;
  const perPlane = page.chunkCount / page.planes;
  const shared = new Map<number, PlacedPart>();
  const parts = offsets.map((offset, index) => {
    const length = byteCounts[index];
    if (length === 0) return undefined;
    const rank = [
      image?.order.position || order.position,
      order.bandsAlternate ? index % perPlane : index,
      image ? Infinity : index,
    ];
    async function write(output: JoinedOutput): Promise<void> {
      const leader = Buffer.alloc(frame);
      if (frame) leader.writeUInt32LE(length % 2 ** 32);
      await output.add(leader);
      await output.copy(chunks, offset, length);
      // A chunk shorter than its trailer repeats the end of its leader too.
      const tail = bufferOf(
        await readExactly(chunks, offset + Math.max(0, length - frame), Math.min(length, frame)),
      );
      await output.add(Buffer.concat([leader.subarray(tail.length), tail]));
    }
    shared.set(
      offset,
      shared.get(offset) ?? { length: length + 2 * frame, isAligned: false, rank, write, at: 0 },
    );
    return shared.get(offset);
  });
  const tagOf = ([strips, tiles]: number[]): number =>
    lists.has(tiles) || (page.tiled && !lists.has(strips)) ? tiles : strips;
  const [offsetTag, countTag] = [tagOf(OFFSET_TAGS), tagOf(BYTE_COUNT_TAGS)];
  const largest = byteCounts.reduce((most, count) => Math.max(most, count), 0);
  const places = (): number[] => parts.map((part) => (part ? part.at + frame : 0));
  return {
    parts: [...shared.values()],
    lists: [
      [
        offsetTag,
        () => listField(lists.get(offsetTag), places(), 2 ** (8 * wordBytes(flavour) - 1), flavour),
      ],
      [countTag, () => listField(lists.get(countTag), byteCounts, largest, flavour)],
    ],
  };
}
