// Opens a compressed file so that any rectangle of it can be read, however damaged the rest is.
import { byteSourceOf } from '../../api/decompress.js';
import { recode } from '../../api/recode.js';
import { urlSource } from '../../api/url-source.js';
import { DamageError } from '../../core/errors.js';
import { bytesOf, type SampleArray } from '../../core/image.js';
import type { ByteSource } from '../../core/io/byte-source.js';
import { readFromSource } from '../../core/io/reading.js';
import { noDataOf } from '../../core/metadata-head.js';
import { type LostRectangle, type Window, windowOf } from '../../core/window.js';
import { nextNumbered, openDecoder, type Purpose } from '../../formats/decoding.js';
import type { CodedImage, Decoder, SampleStore, StripCoder } from '../../formats/format.js';
import { PRESENTATIONS } from '../../formats/presentations.js';
import { type AnyFormat, formatOfPath, sniffFormat } from '../../formats/table.js';
import type { FileSummary, ImageSummary, Origin } from '../protocol.js';

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

export type Bytes = Pick<ByteSource, 'size' | 'read'>;

export interface OpenedFile {
  summary: FileSummary;
  describe(image: number): Promise<string[]>;
  /** Returns what is lost. */
  read(image: number, window: Window, target: SampleArray): Promise<LostRectangle[]>;
}

const MOST_TEXT = 2 ** 16;

/** In blobs, which a browser can move to its disk. */
function blobStore(): SampleStore {
  const blobs: Blob[] = [];
  return {
    add: (samples) => blobs.push(new Blob([bytesOf(samples) as Uint8Array<ArrayBuffer>])) - 1,
    read(key, offset, target) {
      target.set(
        new Uint8Array(
          new FileReaderSync().readAsArrayBuffer(blobs[key].slice(offset, offset + target.length)),
        ),
      );
    },
  };
}

export async function bytesAt(origin: Origin, progress?: (share: number) => void): Promise<Bytes> {
  const source = byteSourceOf(typeof origin === 'string' ? await urlSource(origin) : origin);
  return {
    size: source.size,
    read(offset, target) {
      progress?.(offset / source.size);
      return source.read(offset, target);
    },
  };
}

export async function openOn(
  bytes: Bytes,
  purpose: Pick<Purpose, 'wants' | 'salvage'>,
  options: Parameters<typeof openDecoder>[0] = {},
): Promise<{ format: AnyFormat; decoder: Decoder }> {
  return readFromSource(bytes, openDecoder(options, { ...purpose, size: bytes.size, store: blobStore() }));
}

/** Runs of printable characters, as `strings` finds them. FITS cards have no line ends, so long runs get some. */
function textIn(metadata: Uint8Array = new Uint8Array(0)): string {
  const runs = new TextDecoder('latin1').decode(metadata.subarray(0, MOST_TEXT)).match(/[ -~\t]{8,}/g) ?? [];
  const lines = runs.flatMap((run) => run.replace(/^.(?=SIMPLE|XTENSION)/, '').match(/.{1,80}/g) ?? []);
  return lines
    .map((line) => line.trimEnd())
    .filter(Boolean)
    .join('\n');
}

async function listImages(
  bytes: Bytes,
  salvage: boolean,
): Promise<{ format: AnyFormat; decoder: Decoder; images: { coded: CodedImage; plan: unknown }[] }> {
  const { format, decoder } = await openOn(bytes, { wants: 'part', salvage });
  const images = [];
  for (;;) {
    const coded = await readFromSource(bytes, nextNumbered(decoder));
    if (!coded?.share) return { format, decoder, images };
    images.push({ coded, plan: await readFromSource(bytes, coded.share(windowOf(coded.shape))) });
  }
}

async function openContainer(bytes: Bytes): Promise<OpenedFile> {
  const { format, decoder, images } = await listImages(bytes, false).catch((error) => {
    if (!(error instanceof DamageError) && error.code !== 'UNKNOWN_FORMAT') throw error;
    return listImages(bytes, true).catch(() => Promise.reject(error));
  });
  const summaries = images.map(
    ({ coded: { shape, stripRows, tileColumns, metadata } }): ImageSummary => ({
      shape,
      tileWidth: tileColumns ?? shape.width,
      tileHeight: stripRows,
      noData: noDataOf(metadata),
      text: textIn(metadata),
      lost: [],
    }),
  );
  const damage = decoder.damage?.problem;
  return {
    summary: {
      noun: format.noun,
      size: bytes.size ?? 0,
      lossy: false,
      isStream: false,
      damage,
      notices: [],
      images: summaries,
    },
    async describe(number) {
      const opened = await openOn(bytes, { wants: 'description' });
      let image: CodedImage | undefined;
      for (let index = 0; index <= number; index++)
        image = await readFromSource(bytes, opened.decoder.nextImage());
      const reading = image && PRESENTATIONS[opened.format.name].describeImage?.(image.coding);
      return reading ? (await readFromSource(bytes, reading)).lines : [];
    },
    async read(image, window, target) {
      try {
        return await readFromSource(
          bytes,
          (format.strips as StripCoder).decode(images[image].plan, window, target),
        );
      } catch (error) {
        if (!(error instanceof DamageError)) throw error;
        const { x, y, width, height, reduce } = window;
        target.fill(0);
        return [
          {
            x: x * reduce,
            y: y * reduce,
            width: width * reduce,
            height: height * reduce,
            firstBand: 0,
            bands: 1,
          },
        ];
      }
    },
  };
}

export async function openFile(origin: Origin, progress: (share: number) => void): Promise<OpenedFile> {
  const bytes = await bytesAt(origin);
  const format = await readFromSource(
    bytes,
    sniffFormat(origin instanceof File ? formatOfPath(origin.name) : undefined),
  );
  if (!format || format.isContainer) return openContainer(bytes);
  const notices: string[] = [];
  const watched = await bytesAt(origin, progress);
  const { decoder } = await openOn(
    watched,
    { wants: 'all', salvage: true },
    { format: format.name, notify: (notice) => notices.push(notice) },
  );
  const pieces: Blob[] = [];
  const lost = await readFromSource(
    watched,
    recode(decoder, {}, (piece) => pieces.push(new Blob([piece as Uint8Array<ArrayBuffer>]))),
  );
  const file = await openContainer(await bytesAt(new Blob(pieces)));
  const images = file.summary.images.map((image, index) => ({ ...image, lost: lost[index] }));
  const { lossy, damage } = decoder;
  return {
    summary: {
      noun: format.noun,
      size: bytes.size ?? 0,
      lossy,
      isStream: true,
      damage: damage?.problem,
      notices,
      images,
    },
    describe: async () => [PRESENTATIONS[format.name].describe(decoder.findings()).title],
    read: file.read,
  };
}
