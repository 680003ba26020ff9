// A range coder of symbols from 0 to 15, with adaptive models. `Way` is `Encoding` or `Decoding`.

export type Encoding = u8;
export type Decoding = u16;

export function isDecoding<Way>(): bool {
  return sizeof<Way>() === 2;
}

/** A model is 16 halfwords: how often it was used, then the shares of the symbols below 1 to 15. */
export const MODEL_BYTES = 32;
const WHOLE: i16 = 32752;
const SLOWEST = 160;

const LANES = memory.data<i16>([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15], 16);
const WHOLES = memory.data<i16>([WHOLE], 2);
const RATES = memory.data(2 * (SLOWEST + 1), 2);

/** The encoder's last four bytes and the four that are open, or the decoder's offset in the range. */
let low: u64 = 0;
let range: u32 = 0;
export let next: usize = 0;

export function resetModels(models: usize, count: i32): void {
  const step = i16x8.splat(WHOLE / 16);
  const first = i16x8.mul(v128.load(LANES), step);
  const second = i16x8.mul(v128.load(LANES, 16), step);
  for (const end = models + count * MODEL_BYTES; models < end; models += MODEL_BYTES) {
    v128.store(models, first);
    v128.store(models, second, 16);
  }
  for (let uses = 0; uses <= SLOWEST; uses++) store<i16>(RATES + 2 * uses, <i16>(65536 / (2 * uses + 5)));
}

/** The encoder writes four zeros before `bytes`. */
export function begin<Way>(bytes: usize): void {
  low = isDecoding<Way>() ? <u64>bswap<u32>(load<u32>(bytes)) : 0;
  next = isDecoding<Way>() ? bytes + 4 : bytes - 4;
  range = u32.MAX_VALUE;
}

function carry(): void {
  let at = next;
  do store<u8>(--at, load<u8>(at) + 1);
  while (load<u8>(at) === 0);
}

function narrowTo<Way>(start: u32, size: u32): void {
  const shift = clz(size) & 24;
  range = size << shift;
  if (isDecoding<Way>()) {
    const bytes = ((<u32>load<u8>(next)) << 8) | load<u8>(next, 1);
    low = ((<u32>low - start) << shift) | (bytes >> (16 - shift));
  } else {
    const sum = low + start;
    if (sum < <u64>start) carry();
    store<u8>(next, <u8>(sum >> 56));
    store<u8>(next, <u8>(sum >> 48), 1);
    low = sum << shift;
  }
  next += shift >> 3;
}

/** Returns the end of the bytes. The decoder reads three zeros after them. */
export function finish(): usize {
  narrowTo<Encoding>(-(<u32>low) & 0xffffff, 1 << 24);
  store<u64>(next, bswap<u64>(low));
  return next + 5;
}

export function codeSymbol<Way>(model: usize, symbol: u32): u32 {
  const first = v128.load(model);
  const second = v128.load(model, 16);
  const firstLanes = v128.load(LANES);
  const secondLanes = v128.load(LANES, 16);
  const unit = range >> 15;
  if (isDecoding<Way>()) {
    const slot = i16x8.splat(<i16>min<u32>(<u32>low / unit, 32767));
    const above = i8x16.narrow_i16x8_s(
      i16x8.gt_s(i16x8.add(first, firstLanes), slot),
      i16x8.gt_s(i16x8.add(second, secondLanes), slot),
    );
    symbol = ctz((i8x16.bitmask(above) >> 1) | 0x8000);
  }
  const start = select<u32>(load<u16>(model + 2 * symbol) + symbol, 0, symbol !== 0);
  const end = select<u32>(load<u16>(model + 2 * symbol, 2) + symbol + 1, 32768, symbol !== 15);
  inline.always(narrowTo<Way>(unit * start, unit * (end - start)));

  const uses = <u32>i16x8.extract_lane_u(first, 0);
  const rate = v128.load16_splat(RATES + 2 * uses);
  const symbols = i16x8.splat(<i16>symbol);
  const wholes = v128.load16_splat(WHOLES);
  const firstGap = i16x8.sub(v128.and(i16x8.gt_s(firstLanes, symbols), wholes), first);
  const secondGap = i16x8.sub(v128.and(i16x8.gt_s(secondLanes, symbols), wholes), second);
  const moved = i16x8.add(first, i16x8.q15mulr_sat_s(firstGap, rate));
  v128.store(model, i16x8.replace_lane(moved, 0, <i16>(uses + <u32>(uses < <u32>SLOWEST))));
  v128.store(model, i16x8.add(second, i16x8.q15mulr_sat_s(secondGap, rate)), 16);
  return symbol;
}

/** Up to 15 bits, all values being equally likely. */
export function codeBits<Way>(value: u32, count: u32): u32 {
  const unit = range >> count;
  if (isDecoding<Way>()) value = min<u32>(<u32>low / unit, (1 << count) - 1);
  inline.always(narrowTo<Way>(unit * value, unit));
  return value;
}
