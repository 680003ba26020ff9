const CLIPPED_SHARE = 0.01;
const MAX_PROBES = 100_000;
/** An extreme value with more than this share is taken for no-data fill. */
const FILL_SHARE = 0.02;

/** The values to show as black and white: the 1st and 99th percentiles, without any fill value. */
function contrastLimits(samples: ArrayLike<number>): [number, number] {
  const count = Math.min(samples.length, MAX_PROBES);
  const step = samples.length / count;
  // The jitter keeps the probes from falling in a few columns.
  const sorted = Float64Array.from(
    { length: count },
    (_, index) => samples[Math.floor((index + ((index * 0.618034) % 1)) * step)],
  ).sort();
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

/** A linear contrast stretch of one band to 8 bits. A constant band becomes mid-grey. */
export function stretchToBytes(samples: ArrayLike<number>): Uint8Array {
  const [low, high] = contrastLimits(samples);
  const bytes = new Uint8ClampedArray(samples.length);
  const [origin, scale] = low < high ? [low, 255 / (high - low)] : [low - 1, 128];
  for (let index = 0; index < samples.length; index++) bytes[index] = (samples[index] - origin) * scale;
  return new Uint8Array(bytes.buffer);
}
