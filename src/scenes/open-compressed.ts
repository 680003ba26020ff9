import type { Format } from '../compress-options.js';
import type { ReadOptions } from '../decompress.js';
import type { DamageError } from '../errors.js';
import { requireFormat } from '../formats.js';
import type { ByteSource } from '../io/byte-source.js';
import { readFromSource } from '../io/reading.js';
import { type Archive, indexedArchive, sequentialArchive } from '../rlt/archive.js';
import { shapeOfLayout } from '../rlt/layout.js';
import { findDamage, salvagedArchive } from '../rlt/salvage.js';
import { decodeStrips, type TileRunner, thisThread } from '../rlt/strips.js';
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
