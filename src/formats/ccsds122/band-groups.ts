// Consecutive images of one shape are read as bands, so the shapes are known only at the stream's end.
import type { DamageError } from '../../core/errors.js';
import type { ImageShape } from '../../core/image.js';
import type { LostRectangle } from '../../core/window.js';

/** What ended a salvage, and the first row that it affects in the last image as coded. */
export interface Damage {
  error: DamageError;
  image: number;
  row: number;
  transposed: boolean;
}

export interface BandGroup {
  shape: ImageShape;
  lost: LostRectangle[];
}

/** A band that damage cut short takes `assumedRows`, or the size of the band before it. */
export function groupBands(
  bands: ImageShape[],
  damage: Damage | undefined,
  assumedRows: number | undefined,
): BandGroup[] {
  const groups: BandGroup[] = [];
  bands.forEach((shape, image) => {
    const before = groups.at(-1);
    const isDamaged = damage?.image === image;
    const [rows, columns] = damage?.transposed
      ? (['width', 'height'] as const)
      : (['height', 'width'] as const);
    const sameKind =
      before?.shape[columns] === shape[columns] &&
      before.shape.bitDepth === shape.bitDepth &&
      before.shape.signed === shape.signed;
    if (isDamaged) {
      // Padding rows look like image rows until the last segment says otherwise.
      const expected = assumedRows ?? (sameKind ? before.shape[rows] : 0);
      if (expected > shape[rows] - 8) shape[rows] = expected;
    }
    const joins = sameKind && before.shape[rows] === shape[rows];
    const group = joins ? before : { shape: { ...shape, bands: 0 }, lost: [] };
    if (!joins) groups.push(group);
    const band = group.shape.bands++;
    if (isDamaged) {
      const [start, length] = [Math.min(damage.row, shape[rows] - 1), shape[rows]];
      const area = damage.transposed
        ? { x: start, y: 0, width: length - start, height: shape.height }
        : { x: 0, y: start, width: shape.width, height: length - start };
      group.lost.push({ ...area, firstBand: band, bands: 1 });
    }
  });
  // Damage at the very start of an image leaves no strip of it. It was most likely one more band.
  const last = groups.at(-1);
  if (last && damage?.image === bands.length) {
    const { width, height } = last.shape;
    last.lost.push({ x: 0, y: 0, width, height, firstBand: last.shape.bands, bands: 1 });
  }
  return groups;
}
