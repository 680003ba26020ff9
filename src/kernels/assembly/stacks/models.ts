// The matching coder's models, and the numbers that it codes with them.
import { codeBits, codeSymbol, MODEL_BYTES, resetModels } from './range-coder';
import { fillWords } from './words';

// Where each kind of model starts.
export const BROKEN_RUN = 4096;
export const ROWS = BROKEN_RUN + 16;
export const RUNS = ROWS + 2;
const LENGTHS = RUNS + 32;
const LONG_LENGTHS = LENGTHS + 33;
const DIGITS = LONG_LENGTHS + 2;
const MODEL_COUNT = DIGITS + 4096;
/** One more model is never used, and is the elder of every family at first. */
export const MODELS_BYTES = (MODEL_COUNT + 1) * MODEL_BYTES;

/** For each family, the model that was used last. */
const FAMILIES = memory.data(512, 16);

let models: usize = 0;
let modelledDigits = 0;

export function beginModels(at: usize, digits: i32): void {
  models = at;
  modelledDigits = digits;
  resetModels(models, MODEL_COUNT + 1);
  fillWords(FAMILIES, MODEL_COUNT * 0x10001, 128);
}

export function code<Way>(model: u32, symbol: u32): u32 {
  return inline.always(codeSymbol<Way>(models + model * MODEL_BYTES, symbol));
}

/** A model that is used for the first time starts as the last one of its family, but less sure. */
export function inherit(model: u32, family: u32): void {
  const at = models + model * MODEL_BYTES;
  if (load<u16>(at) === 0) {
    const elder = models + <usize>load<u16>(FAMILIES + 2 * family) * MODEL_BYTES;
    v128.store(at, v128.load(elder));
    v128.store(at, v128.load(elder, 16), 16);
    store<u16>(at, min<u16>(load<u16>(elder), 6));
  }
  store<u16>(FAMILIES + 2 * family, <u16>model);
}

export function bitLength(value: u32): u32 {
  return 32 - clz(value);
}

export function codeNumber<Way>(number: u32, context: u32): u32 {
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
