// The matching coder. test/rlt/spec/matching.ts is the plain form.
import {
  BROKEN_RUN,
  beginModels,
  bitLength,
  code,
  codeNumber,
  inherit,
  MODELS_BYTES,
  ROWS,
  RUNS,
} from './models';
import { begin, codeBits, Decoding, Encoding, finish, isDecoding, next } from './range-coder';
import { countEqual, fillWords, isSameRow } from './words';

const RECALLED = 4;
const ESCAPE = 12;
const MAX_RUN = 16383;

const RECALL_WORDS = 4096;

const CANDIDATES = memory.data(48, 16);
const HISTORY = memory.data(16, 16);
/** For each place in a history, the bytes that move up to close its gap. */
const CLOSINGS = memory.data<u32>(
  [
    0, 0x07060504, 0x0b0a0908, 0x0f0e0d0c, 0, 0x03020100, 0x0b0a0908, 0x0f0e0d0c, 0, 0x03020100, 0x07060504,
    0x0f0e0d0c, 0, 0x03020100, 0x07060504, 0x0b0a0908,
  ],
  16,
);

let recall: usize = 0;
let columns: usize = 0;
let shift: u32 = 0;
let guide = 0;
let limit: usize = 0;
let isDirect = false;

export function matchingScratch(width: i32): usize {
  return MODELS_BYTES + 4 * RECALL_WORDS + 20 * width + 64;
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
        // Where the band before decides this one, a single symbol then serves throughout.
        if (earlier !== 0 && value === recalled) symbol = RECALLED;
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

function codeRows<Way>(
  words: usize,
  valid: usize,
  width: i32,
  height: i32,
  bands: i32,
  least: u32,
  follows: bool,
  outside: usize,
): bool {
  const stride: usize = 4 * width;
  let repeats: u32 = 0;
  for (let band = 0, row = words; band < bands; band++) {
    const back: usize = band > 0 && follows ? stride * height : 0;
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

/**
 * Returns the end of the bytes, or 0 on failure. Encoding overwrites the words that are not valid, and
 * fails if the bytes would pass `end`. For decoding, zeros must follow `end`.
 */
export function codeMatching(
  decodes: bool,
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
  beginModels(scratch, ((settings >> 2) & 7) + 1);
  recall = scratch + MODELS_BYTES;
  columns = recall + 4 * RECALL_WORDS;
  const outside = columns + 16 * width;
  guide = settings & 3;
  isDirect = (settings & 64) !== 0;
  shift = settings >> 7;
  fillWords(recall, least, RECALL_WORDS + 5 * width);
  fillWords(HISTORY, least, 4);
  const follows = (settings & 32) !== 0;
  limit = decodes ? end + 3 : end;
  if (decodes) {
    begin<Decoding>(bytes);
    return codeRows<Decoding>(words, valid, width, height, bands, least, follows, outside) && next === limit
      ? end
      : 0;
  }
  begin<Encoding>(bytes);
  return codeRows<Encoding>(words, valid, width, height, bands, least, follows, outside) ? finish() : 0;
}
