import type { CompressedFile } from '../../src/scenes/open-compressed.js';
import type { LostRectangle, WindowOptions } from '../../src/window.js';
import type { Report } from '../batch/task.js';

export interface LostArea extends LostRectangle {
  image: number;
}

/** Joins each area to the one before it where the two make a rectangle along `axis`. */
function joinAlong(areas: LostArea[], axis: 'x' | 'y' | 'firstBand'): LostArea[] {
  const extent = ({ x: 'width', y: 'height', firstBand: 'bands' } as const)[axis];
  const others = (['image', 'x', 'y', 'firstBand', 'width', 'height', 'bands'] as const).filter(
    (key) => key !== axis && key !== extent,
  );
  const joined: LostArea[] = [];
  for (const area of areas) {
    const last = joined.at(-1);
    if (last && last[axis] + last[extent] === area[axis] && others.every((key) => last[key] === area[key]))
      last[extent] += area[extent];
    else joined.push({ ...area });
  }
  return joined;
}

/** Adds what was lost to the report of a decompression, and makes it a failure if anything was. */
export function salvageReport(
  report: Report,
  { damage, format }: CompressedFile,
  written: { lost: LostArea[]; numbers: number[]; hasMetadata: boolean },
  wanted: WindowOptions,
): Report {
  // The command line counts bands and images from 1.
  const lost = joinAlong(joinAlong(joinAlong(written.lost, 'firstBand'), 'x'), 'y').map((area) => ({
    ...area,
    image: area.image + 1,
    firstBand: area.firstBand + 1,
  }));
  const facts = { ...report.facts, lost };
  if (!damage && lost.length === 0) return { ...report, facts };
  const lines = lost.map(({ x, y, width, height, firstBand, bands, image }) => {
    const bandRange = bands === 1 ? `band ${firstBand}` : `bands ${firstBand}-${firstBand + bands - 1}`;
    return `  lost: ${x},${y},${width},${height} (X,Y,W,H) in ${bandRange} of image ${image}`;
  });
  const missing =
    wanted.image === undefined ? (written.numbers.at(-1) as number) + 1 - written.numbers.length : 0;
  if (missing > 0) lines.push(`  lost: ${missing} whole ${missing === 1 ? 'image' : 'images'}`);
  if (format === 'rlt' && !written.hasMetadata)
    lines.push("  lost: the source's type and metadata, if it had any");
  const cause = damage?.message.replace(/\. Get .*$/, '') ?? 'The .rlt file is damaged';
  const outcome =
    format === 'ccsds122'
      ? 'The output is the best picture that the bytes before that allow; any rows or bands after it are missing'
      : lost.length > 0
        ? 'The intact tiles were written, and the lost rectangles are filled with zeros'
        : 'Every tile of the images written is intact, but what came after them may be missing';
  return {
    ...report,
    lines: [...report.lines, ...lines],
    facts,
    failure: { code: damage?.code ?? 'CORRUPT', message: `${cause}. ${outcome}.` },
  };
}
