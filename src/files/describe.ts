import { counted } from '../core/wording.js';
import { type FileType, sourceFamily, sourceType } from './file-types.js';
import { type Metadata, type Origin, unpackMetadata, unpackPieces } from './metadata.js';
import { isZero } from './placement/kept.js';

/** In a piece of the trailer, kept bytes are those that describe no image. */
export async function contentsOf(metadata: Metadata & Origin): Promise<string[]> {
  const { kept = [], isPiece } = metadata;
  if (isPiece && kept.length > 0 && !sourceFamily(metadata).namesKeptBytes) {
    const length = kept.reduce((sum, { bytes }) => sum + (isZero(bytes) ? 0 : bytes.length), 0);
    return length > 0 ? [`${counted(length, 'byte')} around the samples`] : [];
  }
  return (await sourceFamily(metadata).writer?.())?.listContents(metadata) ?? [];
}

/** The source's type and what is kept of it, from an image's metadata or from a trailer. */
export async function describeMetadata(
  packed: Uint8Array | undefined,
): Promise<{ type: FileType | 'none'; contents: string[]; differences: string[] }> {
  const description = {
    type: 'none' as FileType | 'none',
    contents: [] as string[],
    differences: [] as string[],
  };
  for await (const metadata of unpackPieces(packed)) {
    description.type = sourceType(metadata);
    description.contents.push(...(await contentsOf(metadata)));
    if (!metadata.isPiece)
      description.differences = (await sourceFamily(metadata).differences?.(metadata)) ?? [];
  }
  return description;
}

/** How an image must be reduced for its palette, classes and no-data value to stay true. */
export async function reductionFor(
  packed: Uint8Array | undefined,
): Promise<{ pick?: boolean; noData?: number }> {
  const metadata = await unpackMetadata(packed);
  if (!metadata) return {};
  return {
    pick: (await sourceFamily(metadata).writer?.())?.forbidsBlending?.(metadata),
    noData: metadata.noData,
  };
}
