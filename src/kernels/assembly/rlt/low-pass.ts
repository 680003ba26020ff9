// LL3: the uniform quantizer, its low bits, and the difference mapping of Kiely's appendix C.
import { fold, mapDifference, unfold, unmapDifference } from '../rice';
import { decodeBlocks, INVALID } from './block-decoder';
import { encodeBlocks } from './block-encoder';
import { fieldBytes, readField, writeField } from './fields';

const MAX_QUANTIZED_DEPTH = 16;

/** `mapped` is scratch of the subband's shape, and may be the subband itself. Returns the end. */
export function encodeLowPass<T>(
  start: usize,
  mapped: usize,
  stride: usize,
  width: i32,
  height: i32,
  rule: i32,
  out: usize,
): usize {
  let magnitudes = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const value = <i32>load<T>(start + y * stride + x * sizeof<T>());
      magnitudes |= value ^ (value >> 31);
    }
  }
  const depth = 33 - clz(magnitudes);
  const shift = max(depth - MAX_QUANTIZED_DEPTH, 0);
  const most = (1 << (depth - shift - 1)) - 1;
  store<u8>(out++, depth);
  let previous = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const offset = y * stride + x * sizeof<T>();
      const value = <i32>load<T>(start + offset);
      if (shift > 0) writeField(out, y * width + x, shift, value & ((1 << shift) - 1));
      // Unfolded, because the block coder folds what it is given.
      store<T>(
        mapped + offset,
        <T>unfold(inline.always(mapDifference(value >> shift, previous, ~most, most))),
      );
      previous = value >> shift;
    }
  }
  return encodeBlocks<T>(mapped, stride, width, height, rule, out + fieldBytes(width * height, shift));
}

/** Returns the end, or INVALID. */
export function decodeLowPass<T>(
  at: usize,
  end: usize,
  start: usize,
  stride: usize,
  width: i32,
  height: i32,
): usize {
  const depth = <i32>load<u8>(at++);
  const shift = max(depth - MAX_QUANTIZED_DEPTH, 0);
  const blocks = at + fieldBytes(width * height, shift);
  if (depth < 1 || depth > <i32>(8 * sizeof<T>()) || blocks >= end) return INVALID;
  const next = decodeBlocks<T>(blocks, end, start, stride, width, height);
  if (next === INVALID) return INVALID;
  const most = (1 << (depth - shift - 1)) - 1;
  let previous = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const address = start + y * stride + x * sizeof<T>();
      const mapped = fold(load<T>(address));
      if (mapped > <u32>(2 * most + 1)) return INVALID;
      previous = inline.always(unmapDifference(mapped, previous, ~most, most));
      store<T>(
        address,
        <T>(shift > 0 ? (previous << shift) | readField(at, y * width + x, shift) : previous),
      );
    }
  }
  return next;
}
