import { allocateSamples, type ImageShape, type SampleArray, sampleCount } from '../../core/image.js';
import type { ByteSink } from '../../core/io/byte-sink.js';
import type { Notify } from '../../core/notices.js';
import { counted } from '../../core/wording.js';
import { Appender } from '../bytes.js';
import type { Excerpt } from '../contract.js';
import {
  cannotHold,
  describesImage,
  type FormatWriter,
  keepsAllBands,
  keepsAllPixels,
  type WriteContext,
} from '../format.js';
import { type Metadata, NO_BYTES } from '../metadata.js';
import { copyStrided } from '../samples.js';
import {
  type Chunk,
  checkPalette,
  checkPngSize,
  END,
  goesStale,
  headerChunk,
  joinChunks,
  type PngHeader,
  parseHeader,
  staleTypes,
  tellOfStaleChunks,
  unpackChunks,
} from './chunks.js';
import { encodePixels } from './pixels.js';

const IDAT_BYTES = 2 ** 20;

interface PngFile {
  header: PngHeader;
  before: Chunk[];
  after: Chunk[];
  rest: Uint8Array;
}

const CHUNK_NAMES: Record<string, RegExp> = {
  palette: /PLTE/,
  transparency: /tRNS/,
  text: /tEXt|zTXt|iTXt/,
  'colour space': /gAMA|cHRM|sRGB|iCCP|cICP/,
  'significant bits': /sBIT/,
  EXIF: /eXIf/,
  'animation frames': /acTL|fcTL|fdAT/,
};

function namesOf(chunks: Chunk[]): string[] {
  const nameOf = ({ type }: Chunk): string =>
    Object.keys(CHUNK_NAMES).find((name) => CHUNK_NAMES[name].test(type)) ?? `${type} chunk`;
  return [...new Set(chunks.map(nameOf))];
}

function storedFile({ fields }: Metadata): PngFile {
  const file = {
    header: parseHeader(fields[0]),
    before: unpackChunks(fields[1]),
    after: unpackChunks(fields[2]),
  };
  checkPalette(file.header, file.before);
  return { ...file, rest: fields[3] ?? NO_BYTES };
}

export function listContents(metadata: Metadata): string[] {
  const { before, after, rest } = storedFile(metadata);
  return [
    ...namesOf([...before, ...after]),
    ...(rest.length > 0 ? [`${counted(rest.length, 'byte')} after the end`] : []),
  ];
}

export function differences(metadata: Metadata): string[] {
  const { before, after } = storedFile(metadata);
  return [
    'the compressed bytes of its image data',
    ...staleTypes([...before, ...after]).map((type) => `its ${type} chunk`),
  ];
}

export function forbidsBlending(metadata: Metadata): boolean {
  const { header, before } = storedFile(metadata);
  return header.palette || (metadata.noData === undefined && before.some(({ type }) => type === 'tRNS'));
}

/** The smallest depth that PNG has for the samples. Their values stay as they are. */
function newFile(shape: ImageShape): PngFile {
  const bitDepth = (shape.bands === 1 ? [1, 2, 4, 8, 16] : [8, 16]).find(
    (depth) => depth >= shape.bitDepth,
  ) as number;
  return {
    header: { shape: { ...shape, bitDepth }, palette: false, interlaced: false },
    before: [],
    after: [],
    rest: NO_BYTES,
  };
}

function excerptFile(whole: PngFile, shape: ImageShape, excerpt: Excerpt, notify: Notify): PngFile {
  const sameColours = keepsAllBands(excerpt);
  const staysTrue = ({ type }: Chunk): boolean => {
    if (/PLTE|tRNS|bKGD|iCCP|cHRM|cICP|pCAL/.test(type)) return sameColours;
    if (type === 'sBIT') return sameColours && excerpt.reduce === 1;
    if (/pHYs|sCAL/.test(type)) return excerpt.reduce === 1;
    if (/oFFs|eXIf/.test(type)) return keepsAllPixels(excerpt);
    // A last letter in lower case marks a chunk that does not depend on the image (section 5.4).
    return /gAMA|sRGB|tIME|sPLT|[a-z]$/.test(type);
  };
  const gone = namesOf([...whole.before, ...whole.after].filter((chunk) => !staysTrue(chunk)));
  if (gone.length > 0)
    notify(`PNG chunks that would be wrong for this part of the image are left out: ${gone.join(', ')}.`);
  return {
    header: { ...newFile(shape).header, palette: whole.header.palette && sameColours },
    before: whole.before.filter(staysTrue),
    after: whole.after.filter(staysTrue),
    rest: whole.rest,
  };
}

async function encode({ header, before, after }: PngFile, pixels: SampleArray): Promise<Uint8Array> {
  const data = await encodePixels(header, pixels);
  const image = Array.from({ length: Math.ceil(data.length / IDAT_BYTES) }, (_, index) => ({
    type: 'IDAT',
    data: data.subarray(index * IDAT_BYTES, (index + 1) * IDAT_BYTES),
  }));
  const lasting = (chunks: Chunk[]): Chunk[] => chunks.filter((chunk) => !goesStale(chunk));
  return joinChunks([headerChunk(header), ...lasting(before), ...image, ...lasting(after), END]);
}

export function createWriter(sink: ByteSink, { notify }: WriteContext): FormatWriter {
  let file: PngFile;
  let pixels: SampleArray;
  return {
    async beginImage(shape, metadata, excerpt) {
      const { width, bands } = shape;
      if (shape.signed || shape.bitDepth > 16 || bands > 4)
        throw cannotHold('PNG', shape, 'up to four unsigned bands of up to 16 bits');
      checkPngSize(shape);
      const stored = metadata && storedFile(metadata);
      if (!stored || !describesImage(stored.header.shape, shape, excerpt, notify)) file = newFile(shape);
      else file = excerpt ? excerptFile(stored, shape, excerpt, notify) : stored;
      tellOfStaleChunks([...file.before, ...file.after], notify);
      if (file.header.shape.bitDepth !== shape.bitDepth) {
        notify(
          `PNG has no ${shape.bitDepth}-bit form for this image, so the samples go unscaled into ${file.header.shape.bitDepth} bits.`,
        );
      }
      pixels = allocateSamples(shape, sampleCount(shape));
      let top = 0;
      return {
        async writeRows(rows, samples) {
          for (let band = 0; band < bands; band++) {
            copyStrided(
              samples,
              band * rows * width,
              1,
              pixels,
              top * width * bands + band,
              bands,
              rows * width,
            );
          }
          top += rows;
        },
      };
    },
    async finish() {
      await new Appender(sink).append(await encode(file, pixels), file.rest);
      return undefined;
    },
  };
}
