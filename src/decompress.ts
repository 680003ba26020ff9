import type { Image } from './image.js';
import { readFromBytes } from './io/reading.js';
import { sequentialArchive } from './rlt/archive.js';
import { decodeImage } from './rlt/decode.js';

export function decompress(bytes: Uint8Array): Image {
  return readFromBytes(bytes, decodeImage(sequentialArchive(), {})).image;
}
