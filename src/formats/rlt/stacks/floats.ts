// Floats as integers: in equal steps below a knee, as sensors measure, and like the floats' own bits above it.

import type { FieldReader } from '../../../core/bits/field-reader.js';
import { bitLength } from '../../../core/bits/integers.js';
import { sampleCount } from '../../../core/image.js';
import { Tool } from '../content/names.js';
import { corrupt } from '../fields.js';
import { type FloatParameters, stackKernel } from './kernel.js';
import { learntBits } from './look.js';
import { decodeMatching, encodeMatching, FOR_CLASSES } from './matching.js';
import {
  allocate,
  bytesAt,
  join,
  newIntegers,
  place,
  record,
  type Stack,
  type Step,
  validBytes,
  withScratch,
  wordSize,
  wordsAt,
} from './stack.js';

const SAMPLED = 256;
/** Equal steps may take this many bits from the smallest common floats. */
const MAX_KNEE_RISE = 8;

function formOf({ wide }: Stack): { mantissaBits: number; maxExponent: number } {
  return wide ? { mantissaBits: 52, maxExponent: 2047 } : { mantissaBits: 23, maxExponent: 255 };
}

/** Of some floats, zeros aside. */
interface FloatSample {
  /** In rising order. */
  exponents: Int32Array;
  /** Their low 32 bits. */
  lows: Int32Array;
  /** The least exponent of one whose last bit is set. */
  leastOdd: number;
}

function sampleFloats(stack: Stack): FloatSample {
  const count = sampleCount(stack);
  const parts = wordSize(stack) / 4;
  const [words, valid] = [wordsAt(stack.at, count * parts), validBytes(stack)];
  const [exponents, lows]: number[][] = [[], []];
  let leastOdd = Infinity;
  for (let index = 0, step = Math.floor(count / SAMPLED) | 1; index < count; index += step) {
    const exponent = (words[(index + 1) * parts - 1] << 1) >>> (stack.wide ? 21 : 24);
    if (exponent === 0 || valid?.[index] === 0) continue;
    exponents.push(exponent);
    lows.push(words[index * parts]);
    if (words[index * parts] & 1) leastOdd = Math.min(leastOdd, exponent);
  }
  return { exponents: new Int32Array(exponents).sort(), lows: new Int32Array(lows), leastOdd };
}

/**
 * How many low bits follow a few patterns, or 0. They do when most are zero, or when singles were
 * scaled or offset as doubles. `known` of them are zero in a way that the parameters cover.
 */
function chooseTailBits(stack: Stack, { lows }: FloatSample, known: number): number {
  const most = Math.min(32, formOf(stack).mantissaBits);
  const gainAt = (bits: number): number =>
    bits - known - learntBits(lows.map((low) => (low << (32 - bits)) >> (32 - bits)));
  if (lows.length < 64 || known + 2 > most || gainAt(Math.min(most, known + 11)) < 2) return 0;
  let best = { bits: 0, gain: 2 };
  for (let bits = Math.ceil(known) + 2; bits <= most; bits++) {
    const gain = gainAt(bits);
    if (gain > best.gain + 0.3) best = { bits, gain };
  }
  return best.bits;
}

function floatParameters(stack: Stack, { exponents, leastOdd }: FloatSample): FloatParameters {
  const quantile = (share: number): number => exponents[Math.floor(share * exponents.length)] ?? 1;
  const chosen = Math.min(quantile(0.97), quantile(0.05) + MAX_KNEE_RISE);
  // Singles that use all their bits leave nothing for a survey to find.
  if (!stack.wide && leastOdd <= quantile(0.02)) return [chosen, 0, 0, 1, true, -(2n ** 31n)];
  const { mantissaBits, maxExponent } = formOf(stack);
  const kernel = stackKernel();
  const survey = kernel.surveyFloats(stack.at, stack.wide, stack.valid, sampleCount(stack));
  const [least, most, all, lowestBit, minusZero] = new BigInt64Array(kernel.memory.buffer, survey, 5);
  const zeros =
    all === 0n ? mantissaBits : Math.min(mantissaBits, bitLength(Math.abs(Number(all & -all))) - 1);
  const lowest = Math.min(Number(lowestBit), maxExponent + mantissaBits);
  for (let dropped = zeros; ; dropped++) {
    // No step is finer than the lowest bit of any float, so integers stored as floats become integers.
    const knee = Math.min(maxExponent, Math.max(chosen, lowest - dropped));
    const [base, top] = [least, most].map((signed) => {
      const magnitude = signed < 0n ? -signed : signed;
      const kept = Math.min(knee, Math.max(1, Number(magnitude >> BigInt(mantissaBits))));
      const level = (magnitude - (BigInt(kept - 1) << BigInt(mantissaBits))) >> BigInt(dropped + knee - kept);
      return least > most ? 0n : signed < 0n ? -level : level;
    });
    if (top - base < (stack.wide ? 2n ** 29n : 2n ** 32n))
      return [knee, dropped, zeros, lowest, minusZero !== 0n || lowest < knee + dropped, base];
  }
}

export function floatsStep(stack: Stack): Step {
  const kernel = stackKernel();
  const { wide, valid } = stack;
  const count = sampleCount(stack);
  const inner = newIntegers(stack, valid);
  return withScratch(() => {
    const sample = sampleFloats(stack);
    let [heads, parameters] = [stack, floatParameters(stack, sample)];
    const [, , alwaysZero, lowestBit] = parameters;
    const typical = sample.exponents[sample.exponents.length >> 1] ?? 0;
    const tailBits = chooseTailBits(stack, sample, Math.max(alwaysZero, lowestBit - typical));
    let tails = join();
    if (tailBits > 0) {
      heads = { ...stack, at: allocate(count * wordSize(stack)) };
      kernel.splitTails(stack.at, wide, count, tailBits, heads.at, inner.at);
      tails = encodeMatching(inner, FOR_CLASSES);
      parameters = floatParameters(heads, sampleFloats(heads));
    }
    const bits = allocate(count * (wordSize(stack) + 1));
    const length = kernel.splitFloats(heads.at, wide, valid, count, ...parameters, inner.at, bits) - bits;
    const [knee, dropped, zeros, lowest, signsZero, base] = parameters;
    const halves = [base, base >> 32n].map((half) => Number(BigInt.asUintN(32, half)));
    const fields = [knee, dropped, zeros, lowest, Number(signsZero), ...halves, length];
    return {
      head: record(Tool.floats, ...fields, bytesAt(bits, length).slice(), Number(tailBits > 0), tails),
      inner,
    };
  });
}

export function decodeFloats(fields: FieldReader, stack: Stack, decodeInner: (inner: Stack) => void): void {
  const { at, wide, valid, float } = stack;
  if (!float) throw corrupt('a tile of integers has a record of floats');
  const { mantissaBits, maxExponent } = formOf(stack);
  const knee = fields.varint('knee', 1, maxExponent);
  const dropped = fields.varint('count of dropped bits', 0, mantissaBits);
  const zeros = fields.varint('count of zero bits', 0, dropped);
  const lowest = fields.varint('lowest bit', 1, maxExponent + mantissaBits);
  const signsZero = fields.varint('sign of zero', 0, 1) === 1;
  const [low, high] = [0, 1].map(() => BigInt(fields.varint('base level', 0, 2 ** 32 - 1)));
  const base = BigInt.asIntN(64, low + (high << 32n));
  const bytes = fields.take(fields.varint('length of low bits'));
  const tails = fields.varint('kind of tails', 0, 1) && decodeMatching(fields, newIntegers(stack, valid)).at;
  const inner = wide ? newIntegers(stack, valid) : { ...stack, float: false };
  decodeInner(inner);
  const bits = place(bytes);
  if (
    !stackKernel().joinFloats(
      at,
      wide,
      valid,
      sampleCount(stack),
      knee,
      dropped,
      zeros,
      lowest,
      signsZero,
      base,
      inner.at,
      bits,
      bits + bytes.length,
    )
  )
    throw corrupt("a tile's low bits do not make floats of its levels");
  if (tails) stackKernel().joinTails(at, wide, sampleCount(stack), tails);
}
