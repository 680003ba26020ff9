// From samples to the 8 bits of a screen.

/** The values to show as black and as white. */
export type Range = readonly [low: number, high: number];

const CLIPPED_SHARE = 0.01;
const MAX_PROBES = 100_000;
/** An extreme value with more than this share is taken for no-data fill. */
const FILL_SHARE = 0.02;
/** So few different values are classes, whose first and last are neither fill nor outliers. */
const MOST_CLASSES = 32;

/** Up to 100,000 of the samples that are finite and not `noData`, in rising order. */
export function probeSamples(samples: ArrayLike<number>, noData?: number): Float64Array {
  const count = Math.min(samples.length, MAX_PROBES);
  const step = samples.length / count;
  // The jitter keeps the probes from falling in a few columns.
  return Float64Array.from(
    { length: count },
    (_, index) => samples[Math.floor((index + ((index * 0.618034) % 1)) * step)],
  )
    .filter((value) => Number.isFinite(value) && value !== noData)
    .sort();
}

/** Of a class map, all its values but an end that lies further out than the others span. */
function classRange(sorted: Float64Array): Range | undefined {
  const values: number[] = [];
  for (const value of sorted)
    if (value !== values.at(-1) && values.push(value) > MOST_CLASSES) return undefined;
  if (values.length < 4) return undefined;
  const [least, second, lastButOne, most] = [...values.slice(0, 2), ...values.slice(-2)];
  return [
    second - least > most - second ? second : least,
    most - lastButOne > lastButOne - least ? lastButOne : most,
  ];
}

/** The 1st and 99th percentiles of what `probeSamples` gave, without any fill value. */
export function contrastRange(sorted: Float64Array): Range {
  const count = sorted.length;
  if (count === 0) return [0, 0];
  const classes = classRange(sorted);
  if (classes) return classes;
  const afterLeast = sorted.lastIndexOf(sorted[0]) + 1;
  const beforeMost = sorted.indexOf(sorted[count - 1]);
  const data = sorted.subarray(
    afterLeast > count * FILL_SHARE ? afterLeast : 0,
    count - beforeMost > count * FILL_SHARE ? beforeMost : count,
  );
  const clipped = Math.floor(data.length * CLIPPED_SHARE);
  const [low, high] = [data[clipped], data[data.length - 1 - clipped]];
  return low < high ? [low, high] : [sorted[0], sorted[count - 1]];
}

/** Writes a linear stretch to every `step`-th byte of `target`. With an empty range, that value is mid-grey. */
export function stretchInto(
  samples: ArrayLike<number>,
  [low, high]: Range,
  target: Uint8ClampedArray,
  step = 1,
): void {
  // Halved, since the difference of two doubles can overflow.
  const scale = 127.5 / (high / 2 - low / 2);
  for (let index = 0, at = 0; index < samples.length; index++, at += step) {
    const value = samples[index];
    target[at] = low === high && value === low ? 128 : (value / 2 - low / 2) * 2 * scale;
  }
}

/** One band between its own percentiles. NaN is black. */
export function stretchToBytes(samples: ArrayLike<number>): Uint8Array {
  const bytes = new Uint8ClampedArray(samples.length);
  stretchInto(samples, contrastRange(probeSamples(samples)), bytes);
  return new Uint8Array(bytes.buffer);
}
