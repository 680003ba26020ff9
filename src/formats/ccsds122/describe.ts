// Segment headers as `info` lists them.
import { alignColumns } from '../../core/wording.js';
import type { Description } from '../presentation.js';
import type { Findings, SegmentInfo } from './decoder.js';
import { MAX_SEGMENT_BYTES } from './header.js';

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

export function describeSegments({
  segments,
  segmentCount,
  dialect,
  listsAll,
}: Findings): Description & { title: string } {
  const { part2, part3, part4 } = segments[0];
  return {
    title: `CCSDS 122.0-B-2 (ccsds122), ${dialect === 'standard' ? '' : `dialect ${dialect}, `}${segmentCount} segments`,
    lines: listsAll ? segmentTable(segments) : partLines(segments[0]),
    facts: {
      segmentCount,
      dialect,
      parameters: { ...part2, ...part3, ...part4 },
      segments: listsAll ? segments.map((segment) => ({ ...segment, image: segment.image + 1 })) : undefined,
    },
  };
}
