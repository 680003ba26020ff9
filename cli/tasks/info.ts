import type { ReadOptions } from '../../src/api/decompress.js';
import { readContents } from '../../src/api/inspect.js';
import { describeShape, type ImageShape } from '../../src/core/image.js';
import type { ByteSource } from '../../src/core/io/byte-source.js';
import { readFromSource } from '../../src/core/io/reading.js';
import { describeMetadata } from '../../src/files/describe.js';
import type { OpenOptions } from '../../src/files/open.js';
import type { SegmentInfo } from '../../src/formats/ccsds122/decoder.js';
import { MAX_SEGMENT_BYTES } from '../../src/formats/ccsds122/header.js';
import { FORMAT_VERSION } from '../../src/formats/rlt/chunks.js';
import { tileCount } from '../../src/formats/rlt/layout.js';
import type { Report, Task, TaskContext } from '../batch/task.js';
import { COMPRESSED_EXTENSION } from '../inputs.js';
import { failureOf } from '../messages.js';
import { alignColumns, formatCount } from '../terminal.js';
import {
  closing,
  compressedFormatOf,
  describeRate,
  imageFacts,
  measure,
  openImageInput,
  sizeFacts,
  skippingStrangers,
  withSource,
} from './sources.js';

export interface InfoSettings {
  segments?: boolean;
  open: OpenOptions;
  read: ReadOptions;
}

/** Parts 2 to 4 under the standard's names, a line for each that the segment has. */
function partLines({ part2, part3, part4 }: SegmentInfo): string[] {
  const weights =
    part4?.weights &&
    Object.fromEntries(Object.entries(part4.weights).map(([name, weight]) => [`CustomWt${name}`, weight]));
  const parts = [
    part2 && {
      SegByteLimit: part2.segByteLimit === MAX_SEGMENT_BYTES ? '2^27' : part2.segByteLimit,
      DCStop: part2.dcStop,
      BitPlaneStop: part2.bitPlaneStop,
      StageStop: part2.stageStop,
      UseFill: part2.useFill,
    },
    part3 && { S: part3.segmentBlocks, OptDCSelect: part3.optDcSelect, OptACSelect: part3.optAcSelect },
    part4 && {
      DWTtype: part4.dwt,
      SignedPixels: part4.signed,
      PixelBitDepth: part4.bitDepth,
      ImageWidth: part4.width,
      TransposeImg: part4.transpose,
      CodeWordLength: part4.wordLength,
      CustomWtFlag: !!weights,
      ...weights,
    },
  ];
  return parts.flatMap((fields, index) => {
    const text = Object.entries(fields ?? {}).map(
      ([name, value]) => `${name}=${typeof value === 'boolean' ? Number(value) : value}`,
    );
    return fields ? [`    Part ${index + 2}: ${text.join(' ')}`] : [];
  });
}

function segmentTable(segments: SegmentInfo[]): string[] {
  const rows = segments.map((segment) => {
    const {
      image,
      segmentCount,
      offset,
      size,
      blocks,
      startImage,
      endImage,
      bitDepthDc,
      bitDepthAc,
      padRows,
      complete,
    } = segment;
    return [
      image + 1,
      segmentCount,
      offset,
      size,
      blocks,
      +startImage,
      +endImage,
      bitDepthDc,
      bitDepthAc,
      endImage ? padRows : '-',
      complete ? 'yes' : 'no',
    ].map(String);
  });
  const [head, ...lines] = alignColumns(
    [
      [
        '  image',
        'count',
        'offset',
        'size',
        'blocks',
        'start',
        'end',
        'BitDepthDC',
        'BitDepthAC',
        'PadRows',
        'whole',
      ],
      ...rows,
    ],
    0,
  );
  return [head, ...lines.flatMap((line, index) => [line, ...partLines(segments[index])])];
}

async function metadataOf(metadata: Uint8Array | undefined): Promise<{ facts: object; lines: string[] }> {
  const { type, contents } = await describeMetadata(metadata);
  return {
    facts: { sourceType: type, metadata: contents },
    lines: [
      ...(type === 'none' ? [] : [`    source: ${type}`]),
      ...(contents.length > 0 ? [`    metadata: ${contents.join(', ')}`] : []),
    ],
  };
}

async function compressedInfo(source: ByteSource, settings: InfoSettings): Promise<Report> {
  const size = measure(source);
  const segments: SegmentInfo[] = [];
  const onSegment = (segment: SegmentInfo): unknown => segments.push(segment);
  const contents = await readFromSource(
    source,
    readContents(source.size, { ...settings.read, onSegment }),
  ).catch((error) => {
    if (settings.segments && segments.length > 0) return failureOf(error);
    throw error;
  });
  const listed = settings.segments
    ? segments.map((segment) => ({ ...segment, image: segment.image + 1 }))
    : undefined;
  if ('code' in contents)
    return {
      lines: ['the segments before the damage', ...segmentTable(segments)],
      facts: { segments: listed },
      failure: contents,
    };
  const { format, lossy, images, stored } = contents;
  const rate = sizeFacts(images, size());
  const name =
    format === 'rlt'
      ? `rlt version ${FORMAT_VERSION}`
      : `CCSDS 122.0-B-2 (ccsds122), ${segments.length} segments`;
  const lines = [
    `${name}, ${lossy ? 'LOSSY' : 'lossless'}, ${formatCount(size())} bytes, ${describeRate(rate)}`,
  ];
  for (const [index, shape] of images.entries()) {
    lines.push(`  image ${index + 1}: ${describeShape(shape)}`);
    if (format !== 'rlt') continue;
    const { layout, metadata } = stored[index];
    const { tileWidth, tileHeight, tileBands } = layout;
    const kept = await metadataOf(metadata);
    lines.push(
      `    tiles: ${tileCount(layout)} of up to ${tileWidth}×${tileHeight}${tileBands > 1 ? `×${tileBands}` : ''}`,
      ...kept.lines,
    );
    Object.assign(shape, { tiles: tileCount(layout), tileWidth, tileHeight, tileBands }, kept.facts);
  }
  const facts = { format, lossy, ...imageFacts(images), bytes: size(), ...rate };
  if (format === 'rlt') return { lines, facts: { ...facts, version: FORMAT_VERSION } };
  const { part2, part3, part4 } = segments[0];
  return {
    lines: lines.concat(settings.segments ? segmentTable(segments) : partLines(segments[0])),
    facts: {
      ...facts,
      segmentCount: segments.length,
      parameters: { ...part2, ...part3, ...part4 },
      segments: listed,
    },
  };
}

export function run({ input, settings }: Task<InfoSettings>, { notify }: TaskContext): Promise<Report> {
  return skippingStrangers(input, () =>
    withSource(input, async (source) => {
      const format = await compressedFormatOf(input, source, settings.open.raw !== undefined);
      if (settings.segments && format !== 'ccsds122') notify('Only a CCSDS 122 stream has segments to list.');
      if (format || COMPRESSED_EXTENSION.test(input.path)) return compressedInfo(source, settings);
      return closing(openImageInput(input, source, { ...settings.open, notify }), async (file) => {
        const images: ImageShape[] = [];
        const lines = [`${file.type}, not compressed by ricelet`];
        for (let image = await file.nextImage(); image; image = await file.nextImage()) {
          const kept = await metadataOf(image.metadata);
          lines.push(
            `  image ${images.push({ ...image.shape, ...kept.facts })}: ${describeShape(image.shape)}`,
            ...kept.lines.slice(1),
          );
        }
        return { lines, facts: { format: file.type, ...imageFacts(images) } };
      });
    }),
  );
}
