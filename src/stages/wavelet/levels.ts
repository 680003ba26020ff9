import { invalidArgument } from '../../core/errors.js';
import { LEVELS } from './plane.js';

type Line = Int32Array | Float64Array;

/** A one-dimensional transform, between a signal and its low half followed by its high half. */
export type LineTransform<T extends Line> = (source: T, target: T) => void;

interface Grid<T extends Line> {
  width: number;
  height: number;
  values: T;
}

function transformLines<T extends Line>(
  { width, height, values }: Grid<T>,
  level: number,
  direction: 'rows' | 'columns',
  transform: LineTransform<T>,
): void {
  const [length, lines, step, lineStep] =
    direction === 'rows'
      ? [width >> level, height >> level, 1, width]
      : [height >> level, width >> level, width, 1];
  const source = values.slice(0, length) as T;
  const target = values.slice(0, length) as T;
  for (let line = 0; line < lines; line++) {
    const start = line * lineStep;
    for (let i = 0; i < length; i++) source[i] = values[start + i * step];
    transform(source, target);
    for (let i = 0; i < length; i++) values[start + i * step] = target[i];
  }
}

function checkGrid({ width, height, values }: Grid<Line>): void {
  if (width % 8 === 0 && height % 8 === 0 && values.length === width * height) return;
  throw invalidArgument(
    `The wavelet needs sides that are multiples of 8 and a value for each position, but the plane is ` +
      `${width}×${height} with ${values.length} values. Make it with padPlane.`,
  );
}

/** Rows, then columns, three times over, in place (CCSDS 122.0-B-2, 3.5 and 3.7). */
export function decompose<T extends Line>(grid: Grid<T>, forward: LineTransform<T>): void {
  checkGrid(grid);
  for (let level = 0; level < LEVELS; level++) {
    transformLines(grid, level, 'rows', forward);
    transformLines(grid, level, 'columns', forward);
  }
}

/** Undoes `decompose` in place (3.6 and 3.8), all but its `keptLevels` finest levels. */
export function recompose<T extends Line>(grid: Grid<T>, inverse: LineTransform<T>, keptLevels = 0): void {
  checkGrid(grid);
  for (let level = LEVELS - 1; level >= keptLevels; level--) {
    transformLines(grid, level, 'columns', inverse);
    transformLines(grid, level, 'rows', inverse);
  }
}
