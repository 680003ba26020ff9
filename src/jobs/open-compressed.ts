import type { ReadOptions } from '../api/decompress.js';
import type { DamageError } from '../core/errors.js';
import type { ByteSource } from '../core/io/byte-source.js';
import { readFromSource } from '../core/io/reading.js';
import type { Format } from '../formats/options.js';
import { type Archive, indexedArchive, sequentialArchive } from '../formats/rlt/archive.js';
import { shapeOfLayout } from '../formats/rlt/layout.js';
import { findDamage, salvagedArchive } from '../formats/rlt/salvage.js';
import { decodeStrips, type TileRunner, thisThread } from '../formats/rlt/strips.js';
import { requireFormat } from '../formats/sniff.js';
import type { Progress, SceneFile } from './scene.js';

export interface CompressedOptions extends ReadOptions {
  salvage?: boolean;
  /** Only a part is wanted, so use the index where there is one. */
  partial?: boolean;
  /** Check every checksum before decoding anything, where the source can be read twice. */
  checkFirst?: boolean;
  /** The reduction that windows will ask for. */
  reduce?: number;
  runner?: TileRunner;
  progress?: Progress;
}

export interface CompressedFile extends SceneFile {
  format: Format;
  lossy: boolean;
  /** What salvage found wrong before any strip was decoded. */
  damage: DamageError | undefined;
}

async function openArchive(
  source: ByteSource,
  options: CompressedOptions,
): Promise<{ archive: Archive; damage?: DamageError }> {
  if (options.salvage) {
    const size = await source.makeSeekable();
    const damage = await readFromSource(source, findDamage());
    return {
      archive: damage ? await readFromSource(source, salvagedArchive(size, options)) : sequentialArchive(),
      damage,
    };
  }
  if (source.size === undefined) return { archive: sequentialArchive() };
  if (options.partial) return { archive: await readFromSource(source, indexedArchive(source.size)) };
  const damage = options.checkFirst && (await readFromSource(source, findDamage()));
  if (damage) throw damage;
  return { archive: sequentialArchive() };
}

/** Opens either format by its content. Closing the file leaves the source open. */
export async function openCompressed(
  source: ByteSource,
  options: CompressedOptions,
): Promise<CompressedFile> {
  const format = await readFromSource(source, requireFormat(options.salvage));
  if (format === 'ccsds122') return (await import('./open-ccsds122.js')).openCcsds122(source, options);
  const { archive, damage } = await openArchive(source, options);
  return {
    format,
    lossy: false,
    damage,

    async nextScene() {
      const image = await readFromSource(source, archive.nextImage());
      return (
        image && {
          number: image.layout.image,
          shape: shapeOfLayout(image.layout),
          metadata: image.metadata,
          strips: (window) => decodeStrips(source, image, window, options.runner ?? thisThread, options),
        }
      );
    },
    finish: () => readFromSource(source, archive.finish()),
    close: async () => {},
  };
}
