import type { Report } from './job.js';
import type { LostArea, Restored } from './restore.js';
import type { CompressedFile } from './scene.js';

/** What a salvage could not recover. Images and bands count from 1. */
export interface SalvageFacts {
  lost?: LostArea[];
  lostImages?: number[];
  /** Images that have no metadata, in a file that is damaged. */
  lostMetadata?: number[];
}

const MAX_LISTED_IMAGES = 1000;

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

/** Counted from 1: the gaps before the last image that was found. */
function missingImages({ written }: Restored, wantedAll: boolean): number[] {
  const found = new Set(written.map(({ number }) => number + 1));
  const count = wantedAll ? Math.min(written[written.length - 1].number, found.size + MAX_LISTED_IMAGES) : 0;
  return Array.from({ length: count }, (_, index) => index + 1).filter((image) => !found.has(image));
}

function describeArea({ x, y, width, height, firstBand, bands, image }: LostArea): string {
  const bandRange = bands === 1 ? `band ${firstBand}` : `bands ${firstBand}-${firstBand + bands - 1}`;
  return `${x},${y},${width},${height} (X,Y,W,H) in ${bandRange} of image ${image}`;
}

/** Adds what was lost to the report of a decompression, and makes it a failure if anything was. */
export function salvageReport<Facts>(
  facts: Facts,
  { decoder: { damage }, format }: CompressedFile,
  salvage: Restored,
  wantedAll: boolean,
): Report<Facts & SalvageFacts> {
  const areas = joinAlong(joinAlong(joinAlong(salvage.lost, 'firstBand'), 'x'), 'y');
  const lost = areas.map((area) => ({ ...area, image: area.image + 1, firstBand: area.firstBand + 1 }));
  if (!damage && lost.length === 0) return { facts: { ...facts, lost } };
  const lostImages = missingImages(salvage, wantedAll);
  const lostMetadata = salvage.written.flatMap(({ number, hasMetadata }) =>
    damage && format.isContainer && !hasMetadata ? [number + 1] : [],
  );
  const losses = [
    ...lost.map(describeArea),
    ...lostImages.map((image) => `all of image ${image}`),
    ...lostMetadata.map((image) => `the source's type and metadata for image ${image}, if it had any`),
  ];
  const outcome = format.isContainer
    ? 'Every intact tile was written, and any lost rectangle is filled with zeros. Anything after the last image found may be missing too.'
    : 'The output has what could be decoded before that. Any later rows or bands are missing.';
  return {
    lines: losses.map((loss) => `  lost: ${loss}`),
    facts: { ...facts, lost, lostImages, lostMetadata },
    failure: {
      code: damage?.code ?? 'CORRUPT',
      message: `${damage?.problem ?? 'The .rlt file has damaged tiles.'} ${outcome}`,
    },
  };
}
