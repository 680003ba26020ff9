import { FAMILIES } from './families.js';
import { differencesOf, type FileType, sourceType } from './file-types.js';
import { type Metadata, unpackMetadata } from './metadata.js';

export async function contentsOf(metadata: Metadata): Promise<string[]> {
  if (metadata.family === 'picture') return [];
  return (await FAMILIES[metadata.family].load()).listContents(metadata);
}

/** The source's type and what is kept of it, from an image's metadata or from a trailer. */
export async function describeMetadata(
  packed: Uint8Array | undefined,
): Promise<{ type: FileType | 'none'; contents: string[]; differences: string[] }> {
  const metadata = await unpackMetadata(packed);
  if (!metadata) return { type: 'none', contents: [], differences: [] };
  return {
    type: sourceType(metadata),
    contents: await contentsOf(metadata),
    differences: differencesOf(metadata),
  };
}
