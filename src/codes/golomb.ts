// Golomb codes and their relatives. Unary parts are zeros and then a one, as in the compressors.
import { requireInteger } from '../core/errors.js';
import { gpo2Length, writeGpo2 } from '../stages/gpo2.js';
import { checkedCode, type IntegerCode, MAX_RUN, MAX_VALUE } from './code.js';
import { eliasGammaPrime } from './elias.js';
import { completeLength, readComplete, writeComplete } from './fields.js';

/** G_m: ⌊value / m⌋ in unary, then the remainder in the complete binary code for m values. */
export function golomb(m: number): IntegerCode {
  requireInteger('The Golomb parameter m', m, 1, 2 ** 32);
  return checkedCode({
    name: `Golomb(${m})`,
    min: 0,
    max: Math.min(m * MAX_RUN - 1, MAX_VALUE),
    length: (value) => Math.floor(value / m) + 1 + completeLength(value % m, m),
    encode(writer, value) {
      writer.writeUnary(Math.floor(value / m));
      writeComplete(writer, value % m, m);
    },
    decode: (reader) => reader.readUnary() * m + readComplete(reader, m),
  });
}

/** GPO2, the code of the compressors: G_m for m = 2^k. */
export function rice(k: number): IntegerCode {
  return checkedCode({
    ...golomb(2 ** requireInteger('The Rice parameter k', k, 0, 32)),
    name: `Rice(${k})`,
    length: (value) => gpo2Length(value, k),
    encode: (writer, value) => writeGpo2(writer, value, k),
  });
}

/** Counting from `min`, sends all but the k low bits in `head`, and those as they are. */
export function withLowBits(name: string, min: number, head: IntegerCode, k: number): IntegerCode {
  const step = 2 ** k;
  const headOf = (value: number): number => head.min + Math.floor((value - min) / step);
  return checkedCode({
    name,
    min,
    max: Math.min((head.max - head.min + 1) * step - 1 + min, MAX_VALUE),
    length: (value) => head.length(headOf(value)) + k,
    encode(writer, value) {
      head.encode(writer, headOf(value));
      writer.writeBits((value - min) % step, k);
    },
    decode: (reader) => min + (head.decode(reader) - head.min) * step + reader.readBits(k),
  });
}

/** The exponential-Golomb code of order k: γ′ of 1 + ⌊value / 2^k⌋, then the k low bits. */
export function exponentialGolomb(k: number): IntegerCode {
  requireInteger('The exponential-Golomb order k', k, 0, 52);
  return withLowBits(`exponential-Golomb(${k})`, 0, eliasGammaPrime, k);
}
