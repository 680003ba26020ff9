import { requireBytes } from '../core/bits/bytes.js';
import type { ImageShape } from '../core/image.js';
import { type Reading, readFromBytes } from '../core/io/reading.js';
import { nextNumbered, openDecoder, type ReadOptions } from '../formats/decoding.js';
import type { FormatName } from '../formats/table.js';
import { memoryStore } from './memory-store.js';

export interface Summary {
  format: FormatName;
  /** The stream says that it leaves something out. Never true of `.rlt`. */
  lossy: boolean;
  images: ImageShape[];
}

function* summarize(size: number, options: ReadOptions): Reading<Summary> {
  const { format, decoder } = yield* openDecoder(options, {
    size,
    store: memoryStore(options),
    wants: 'description',
  });
  const images: ImageShape[] = [];
  for (let image = yield* nextNumbered(decoder); image; image = yield* nextNumbered(decoder))
    images.push(image.shape);
  yield* decoder.finish();
  return { format: format.name, lossy: decoder.lossy, images };
}

/** What compressed bytes hold. It does not prove them intact: decompressing does. */
export function inspect(bytes: Uint8Array, options: ReadOptions = {}): Summary {
  const data = requireBytes(bytes);
  return readFromBytes(data, summarize(data.length, options ?? {}));
}
