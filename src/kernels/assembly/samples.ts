// Between arrays of samples (1, 2 or 4 bytes each, type S) and wavelet planes (lanes of type T).
// A sample's level is the sample plus `bias`, wrapping in S: the bias makes signed samples unsigned.
// Loops run up to 32 bytes past the end of a row or an array.
import { planeStride } from './wavelet/plane';

const MEASURES = memory.data(48, 16);

function measureAs<S>(samples: usize, count: i32, bias: u32): void {
  const end = samples + count * sizeof<S>();
  const first = load<S>(samples);
  // Copies of the first sample fill the last vector without changing any measure.
  const beyond = v128.load(end);
  v128.store(end, v128.splat<S>(first));
  const biases = v128.splat<S>(<S>bias);
  const firstLevels = v128.splat<S>(<S>(first + bias));
  let least = firstLevels;
  let most = firstLevels;
  let changed = i32x4.splat(0);
  for (let at = samples; at < end; at += 16) {
    const levels = v128.add<S>(v128.load(at), biases);
    least = v128.min<S>(least, levels);
    most = v128.max<S>(most, levels);
    changed = v128.or(changed, v128.xor(levels, firstLevels));
  }
  v128.store(end, beyond);
  v128.store(MEASURES, least);
  v128.store(MEASURES, most, 16);
  v128.store(MEASURES, changed, 32);
  let leastLevel = u32.MAX_VALUE;
  let mostLevel: u32 = 0;
  let changedBits: u32 = 0;
  for (let lane = MEASURES; lane < MEASURES + 16; lane += sizeof<S>()) {
    leastLevel = min<u32>(leastLevel, load<S>(lane));
    mostLevel = max<u32>(mostLevel, load<S>(lane, 16));
    changedBits |= load<S>(lane, 32);
  }
  store<u32>(MEASURES, leastLevel);
  store<u32>(MEASURES, mostLevel, 4);
  store<u32>(MEASURES, changedBits, 8);
}

/** Returns the address of three words: the least level, the greatest, and the bits that ever change. */
export function measureSamples(samples: usize, size: i32, count: i32, bias: u32): usize {
  if (size === 1) measureAs<u8>(samples, count, bias);
  else if (size === 2) measureAs<u16>(samples, count, bias);
  else measureAs<u32>(samples, count, bias);
  return MEASURES;
}

function loadRow<S, T>(source: usize, row: usize, width: i32, bias: u32, shift: i32, centre: u32): void {
  const end = row + width * sizeof<T>();
  const biases = v128.splat<S>(<S>bias);
  const centres = v128.splat<T>(<T>centre);
  for (; row < end; row += 16, source += (16 / sizeof<T>()) * sizeof<S>()) {
    let levels = bias === 0 ? v128.load(source) : v128.add<S>(v128.load(source), biases);
    if (sizeof<S>() === 1) levels = i16x8.extend_low_i8x16_u(levels);
    if (sizeof<S>() <= 2 && sizeof<T>() === 4) levels = i32x4.extend_low_i16x8_u(levels);
    if (shift > 0) levels = sizeof<T>() === 2 ? i16x8.shr_u(levels, shift) : i32x4.shr_u(levels, shift);
    v128.store(row, v128.sub<T>(levels, centres));
  }
}

/**
 * Fills a plane with (level >> shift) − centre, and pads it to multiples of 8 (CCSDS 122.0-B-2, 3.2.5).
 * Four-byte samples need four-byte lanes.
 */
export function loadPlane<T>(
  samples: usize,
  size: i32,
  plane: usize,
  width: i32,
  height: i32,
  bias: u32,
  shift: i32,
  centre: u32,
): void {
  const paddedWidth = (width + 7) & ~7;
  for (let y = 0; y < ((height + 7) & ~7); y++) {
    const source = samples + min(y, height - 1) * width * size;
    const row = plane + y * planeStride<T>(width);
    if (size === 1) loadRow<u8, T>(source, row, width, bias, shift, centre);
    // Most data is not shifted, and with constants in their place the bias and the shift fall away.
    else if (size === 2 && (bias | shift) === 0)
      inline.always(loadRow<u16, T>(source, row, width, 0, 0, centre));
    else if (size === 2 || sizeof<T>() === 2) loadRow<u16, T>(source, row, width, bias, shift, centre);
    else loadRow<u32, i32>(source, row, width, bias, shift, centre);
    const last = load<T>(row + (width - 1) * sizeof<T>());
    for (let x = width; x < paddedWidth; x++) store<T>(row + x * sizeof<T>(), last);
  }
}

function storeRow<S, T>(
  row: usize,
  target: usize,
  width: i32,
  least: i32,
  most: i32,
  shift: i32,
  offset: u32,
): void {
  const end = row + width * sizeof<T>();
  const leasts = v128.splat<T>(<T>least);
  const mosts = v128.splat<T>(<T>most);
  const scales = v128.splat<T>(<T>((<i32>1) << shift));
  const offsets = v128.splat<T>(<T>offset);
  const lowHalves = sizeof<T>() === 4 ? i32x4.splat(sizeof<S>() === 1 ? 0xff : 0xffff) : i16x8.splat(0xff);
  for (; row < end; row += 16, target += (16 / sizeof<T>()) * sizeof<S>()) {
    const clamped = v128.min<T>(v128.max<T>(v128.load(row), leasts), mosts);
    let samples = v128.add<T>(v128.mul<T>(clamped, scales), offsets);
    if (sizeof<S>() < sizeof<T>()) samples = v128.and(samples, lowHalves);
    if (sizeof<S>() <= 2 && sizeof<T>() === 4) samples = i16x8.narrow_i32x4_u(samples, samples);
    if (sizeof<S>() === 1) samples = i8x16.narrow_i16x8_u(samples, samples);
    v128.store(target, samples);
  }
}

/** Stores (value << shift) + offset for each value of `height` rows, after clamping it to `least`…`most`. */
export function storePlane<T>(
  plane: usize,
  stride: usize,
  samples: usize,
  size: i32,
  width: i32,
  height: i32,
  least: i32,
  most: i32,
  shift: i32,
  offset: u32,
): void {
  for (let y = 0; y < height; y++) {
    const row = plane + y * stride;
    const target = samples + y * width * size;
    if (size === 1) storeRow<u8, T>(row, target, width, least, most, shift, offset);
    else if (size === 2 || sizeof<T>() === 2)
      storeRow<u16, T>(row, target, width, least, most, shift, offset);
    else storeRow<u32, i32>(row, target, width, least, most, shift, offset);
  }
}
