// The matching coder. test/rlt/spec/matching.ts is the plain form.
import {
  begin,
  codeBits,
  codeSymbol,
  Decoding,
  Encoding,
  finish,
  isDecoding,
  MODEL_BYTES,
  next,
  resetModels,
} from './range-coder';

const ESCAPE = 12;
const MAX_RUN = 16383;

// Where each family of models starts.
const BROKEN_RUN = 4096;
const ROWS = BROKEN_RUN + 16;
const RUNS = ROWS + 2;
const LENGTHS = RUNS + 32;
const LONG_LENGTHS = LENGTHS + 33;
const DIGITS = LONG_LENGTHS + 2;
const MODEL_COUNT = DIGITS + 4096;
const RECALL_WORDS = 4096;

const CANDIDATES = memory.data(48, 16);
const FAMILIES = memory.data(512, 16);
const HISTORY = memory.data(16, 16);
/** For each place in a history, the bytes that move up to close its gap. */
const CLOSINGS = memory.data<u32>(
  [
    0, 0x07060504, 0x0b0a0908, 0x0f0e0d0c, 0, 0x03020100, 0x0b0a0908, 0x0f0e0d0c, 0, 0x03020100, 0x07060504,
    0x0f0e0d0c, 0, 0x03020100, 0x07060504, 0x0b0a0908,
  ],
  16,
);

let models: usize = 0;
let recall: usize = 0;
let columns: usize = 0;
let shift: u32 = 0;
let guide = 0;
let modelledDigits = 0;
let limit: usize = 0;
let isDirect = false;

export function matchingScratch(width: i32): usize {
  return (MODEL_COUNT + 1) * MODEL_BYTES + 4 * RECALL_WORDS + 20 * width + 64;
}

function code<Way>(model: u32, symbol: u32): u32 {
  return inline.always(codeSymbol<Way>(models + model * MODEL_BYTES, symbol));
}

/** A model that is used for the first time starts as the last one of its family, but less sure. */
function inherit(model: u32, family: u32): void {
  const at = models + model * MODEL_BYTES;
  if (load<u16>(at) === 0) {
    const elder = models + <usize>load<u16>(FAMILIES + 2 * family) * MODEL_BYTES;
    v128.store(at, v128.load(elder));
    v128.store(at, v128.load(elder, 16), 16);
    store<u16>(at, min<u16>(load<u16>(elder), 6));
  }
  store<u16>(FAMILIES + 2 * family, <u16>model);
}

function bitLength(value: u32): u32 {
  return 32 - clz(value);
}

/** How many words from `words` on are `value`, up to `most`. */
function countEqual(words: usize, value: u32, most: i32): i32 {
  const values = i32x4.splat(value);
  for (let count = 0; count < most; count += 8, words += 32) {
    const same = i16x8.narrow_i32x4_s(
      i32x4.eq(v128.load(words), values),
      i32x4.eq(v128.load(words, 16), values),
    );
    const others = i16x8.bitmask(same) ^ 255;
    if (others !== 0) return min(count + ctz(others), most);
  }
  return most;
}

function fillWords(words: usize, value: u32, count: i32): void {
  const end = words + 4 * count;
  for (; words + 16 <= end; words += 16) v128.store(words, i32x4.splat(value));
  for (; words < end; words += 4) store<u32>(words, value);
}

function codeNumber<Way>(number: u32, context: u32): u32 {
  const wanted = bitLength(number);
  let length = code<Way>(LENGTHS + context, min<u32>(wanted, 15));
  if (length === 15) length += code<Way>(LONG_LENGTHS, min<u32>(wanted - 15, 15));
  if (length === 30) length = min<u32>(length + code<Way>(LONG_LENGTHS + 1, wanted - 30), 32);
  if (length < 2) return length;
  let known: u32 = 1;
  for (let left = length - 1, digit = 0; left > 0; digit++) {
    const isModelled = digit < modelledDigits;
    const bits = min<u32>(left, isModelled ? 4 : 15);
    const mask = (1 << bits) - 1;
    left -= bits;
    const part = (number >> left) & mask;
    const model = DIGITS + (((known * 32 + length) * 0x9e3779b1) >> 20);
    known = (known << bits) | (isModelled ? code<Way>(model, part) & mask : codeBits<Way>(part, bits));
  }
  return known;
}

function codeEscape<Way>(value: u32, west: u32, north: u32, northWest: u32, northEast: u32, least: u32): u32 {
  if (guide === 0)
    return least + (codeNumber<Way>((value - least) >> shift, ((west >> shift) * 0x9e3779b1) >> 27) << shift);
  let from = guide === 1 ? west : north;
  if (guide === 3) from = max(min(west, north), min(max(west, north), west + north - northWest));
  const spread = max(max(west, north), northEast) - min(min(west, north), northEast);
  const step = <i32>(value - from) >> shift;
  const folded = codeNumber<Way>((step << 1) ^ (step >> 31), bitLength(spread >> shift));
  return from + (((folded >> 1) ^ -(folded & 1)) << shift);
}

/** Takes `value` out of a history, or else its oldest entry, and puts `replaced` at its front. */
function remember(history: v128, value: u32, replaced: u32): v128 {
  const place = ctz(i32x4.bitmask(i32x4.eq(history, i32x4.splat(value))) | 8);
  return i32x4.replace_lane(i8x16.swizzle(history, v128.load(CLOSINGS + 16 * place)), 0, replaced);
}

/** `earlier` and `earlierAbove` are 0 unless the band before guides this one. */
function codeRow<Way>(
  row: usize,
  above: usize,
  twoAbove: usize,
  earlier: usize,
  earlierAbove: usize,
  valid: usize,
  width: i32,
  least: u32,
): bool {
  let history = v128.load(HISTORY);
  let west = load<u32>(above);
  let isBroken = false;
  for (let x = 0; x < width; ) {
    if (next > limit) return false;
    const at: usize = 4 * x;
    const left = x > 0 ? at - 4 : at;
    const right = x + 1 < width ? at + 4 : at;
    const north = load<u32>(above + at);
    const northWest = load<u32>(above + left);
    const northEast = load<u32>(above + right);
    const sameAbove = <u32>(north === load<u32>(twoAbove + at));
    let key = ((west * 31 + north) * 31 + northEast) * 31 + northWest;
    let edges: u32 = 0;
    if (earlier !== 0) {
      key = load<u32>(earlier + at);
      edges = <u32>(key !== load<u32>(earlier + left)) | ((<u32>(key !== load<u32>(earlierAbove + at))) << 1);
    }
    if (((west ^ north) | (west ^ northWest) | (west ^ northEast) | edges | <u32>isBroken) === 0) {
      const room = min(width - x, MAX_RUN);
      let span = countEqual(above + at, west, min(width - x, room + 1));
      if (span < width - x) span--;
      span = min(span, room);
      if (earlier !== 0) span = countEqual(earlier + at, key, span);
      let run = isDecoding<Way>() ? 0 : countEqual(row + at, west, span);
      const kind = code<Way>(RUNS + 2 * bitLength(span) + sameAbove, run === span ? 0 : 1 + bitLength(run));
      isBroken = kind !== 0;
      if (kind <= 2) run = isBroken ? kind - 1 : span;
      else run = (1 << (kind - 2)) + codeBits<Way>(run - (1 << (kind - 2)), kind - 2);
      if (isDecoding<Way>()) {
        if (isBroken && run >= span) return false;
        inline.always(fillWords(row + at, west, run));
      }
      x += run;
      continue;
    }
    let value = west;
    const isCoded = valid === 0 || load<u8>(valid + x) !== 0;
    const shape =
      <u32>(west === northWest) |
      ((<u32>(north === northWest)) << 1) |
      ((<u32>(north === northEast)) << 2) |
      ((<u32>(west === northEast)) << 3);
    if (isCoded && isDirect) {
      const pair = ((((west - least) >> shift) & 15) << 4) | (((north - least) >> shift) & 15);
      const model = isBroken ? BROKEN_RUN + (pair & 15) : (pair << 4) | shape;
      if (!isBroken) inline.always(inherit(model, pair));
      value = least + (inline.always(code<Way>(model, (load<u32>(row + at) - least) >> shift)) << shift);
    } else if (isCoded) {
      const near = i32x4(west, north, northEast, northWest);
      const column = v128.load(columns + 4 * at);
      const slot = recall + 4 * ((key * 0x9e3779b1) >> 20);
      const recalled = load<u32>(slot);
      const recent = i32x4.replace_lane(i32x4.shuffle(history, history, 0, 0, 1, 2), 0, recalled);
      const family = shape | ((<u32>(west === north)) << 4);
      const context =
        family |
        ((<u32>(recalled === west)) << 5) |
        ((<u32>(recalled === north)) << 6) |
        ((<u32>(x < 2 || west === load<u32>(row + at - 8))) << 7) |
        (sameAbove << 8) |
        ((<u32>(northEast === load<u32>(twoAbove + right))) << 9) |
        (edges << 10);
      if (!isBroken) inline.always(inherit(context, family));
      let symbol: u32 = 0;
      if (!isDecoding<Way>()) {
        value = load<u32>(row + at);
        const values = i32x4.splat(value);
        const found = i16x8.bitmask(i16x8.narrow_i32x4_s(i32x4.eq(near, values), i32x4.eq(recent, values)));
        symbol = ctz(found | (i32x4.bitmask(i32x4.eq(column, values)) << 8) | (1 << ESCAPE));
      }
      symbol = inline.always(code<Way>(isBroken ? BROKEN_RUN : context, symbol));
      if (symbol >= <u32>ESCAPE) {
        value = codeEscape<Way>(value, west, north, northWest, northEast, least);
      } else if (isDecoding<Way>()) {
        v128.store(CANDIDATES, near);
        v128.store(CANDIDATES, recent, 16);
        v128.store(CANDIDATES, column, 32);
        value = load<u32>(CANDIDATES + 4 * symbol);
      }
      store<u32>(slot, value);
      history = v128.bitselect(
        history,
        inline.always(remember(history, value, west)),
        i32x4.splat(-(<i32>(value === west))),
      );
      v128.store(
        columns + 4 * at,
        v128.bitselect(
          column,
          inline.always(remember(column, value, north)),
          i32x4.splat(-(<i32>(value === north))),
        ),
      );
    }
    if (isDecoding<Way>()) store<u32>(row + at, value);
    west = value;
    isBroken = false;
    x++;
  }
  v128.store(HISTORY, history);
  return true;
}

function isSameRow(row: usize, above: usize, width: i32): bool {
  for (let x = 0; x < width; x += 4) {
    const others = i32x4.bitmask(i32x4.ne(v128.load(row + 4 * x), v128.load(above + 4 * x)));
    if (others !== 0) return x + ctz(others) >= width;
  }
  return true;
}

function codeStack<Way>(
  words: usize,
  valid: usize,
  width: i32,
  height: i32,
  bands: i32,
  least: u32,
  settings: i32,
  scratch: usize,
): bool {
  models = scratch;
  recall = models + (MODEL_COUNT + 1) * MODEL_BYTES;
  columns = recall + 4 * RECALL_WORDS;
  const outside = columns + 16 * width;
  guide = settings & 3;
  modelledDigits = ((settings >> 2) & 7) + 1;
  isDirect = (settings & 64) !== 0;
  shift = settings >> 7;
  resetModels(models, MODEL_COUNT + 1);
  fillWords(FAMILIES, MODEL_COUNT * 0x10001, 128);
  fillWords(recall, least, RECALL_WORDS + 5 * width);
  fillWords(HISTORY, least, 4);
  const stride: usize = 4 * width;
  let repeats: u32 = 0;
  for (let band = 0, row = words; band < bands; band++) {
    const back: usize = band > 0 && (settings & 32) !== 0 ? stride * height : 0;
    for (let y = 0; y < height; y++, row += stride) {
      const above = y > 0 ? row - stride : outside;
      const flags = valid === 0 ? 0 : valid + ((row - words) >> 2);
      for (let x = 0; !isDecoding<Way>() && flags !== 0 && x < width; x++)
        if (load<u8>(flags + x) === 0) store<u32>(row + 4 * x, load<u32>(x > 0 ? row + 4 * x - 4 : above));
      if (next > limit) return false;
      repeats = <u32>(
        (code<Way>(ROWS + repeats, <u32>(!isDecoding<Way>() && isSameRow(row, above, width))) !== 0)
      );
      const earlier = back === 0 ? 0 : row - back;
      if (repeats !== 0) {
        if (isDecoding<Way>()) memory.copy(row, above, stride);
      } else if (
        !codeRow<Way>(
          row,
          above,
          y > 1 ? above - stride : outside,
          earlier,
          y > 0 ? earlier - stride : earlier,
          flags,
          width,
          least,
        )
      )
        return false;
    }
  }
  return true;
}

/** Overwrites the words that are not valid. Returns the end of the bytes, or 0 if they would pass `end`. */
export function encodeMatching(
  words: usize,
  valid: usize,
  width: i32,
  height: i32,
  bands: i32,
  least: u32,
  settings: i32,
  scratch: usize,
  bytes: usize,
  end: usize,
): usize {
  limit = end;
  begin<Encoding>(bytes);
  return codeStack<Encoding>(words, valid, width, height, bands, least, settings, scratch) ? finish() : 0;
}

/** Zeros must follow the bytes. Returns whether they are valid, and end with the words. */
export function decodeMatching(
  words: usize,
  valid: usize,
  width: i32,
  height: i32,
  bands: i32,
  least: u32,
  settings: i32,
  scratch: usize,
  bytes: usize,
  end: usize,
): bool {
  limit = end + 3;
  begin<Decoding>(bytes);
  return codeStack<Decoding>(words, valid, width, height, bands, least, settings, scratch) && next === limit;
}
