// Elias, "Universal Codeword Sets and Representations of the Integers" (1975), sections IV and V.
import { bitLength } from '../core/bits/integers.js';
import { checkedCode, type IntegerCode, MAX_RUN, MAX_VALUE, NO_CODEWORD } from './code.js';
import { floorLog2, readTail, writeTail } from './fields.js';

/** α: value − 1 zeros and a one. */
export const unary: IntegerCode = checkedCode({
  name: 'unary',
  min: 1,
  max: MAX_RUN,
  length: (value) => value,
  encode: (writer, value) => writer.writeUnary(value - 1),
  decode: (reader) => reader.readUnary() + 1,
});

export function gammaLength(value: number): number {
  return 1 + 2 * floorLog2(value);
}

/** γ: a zero before each bit that follows the value's leading one, then a one. */
export const eliasGamma: IntegerCode = checkedCode({
  name: 'Elias gamma',
  min: 1,
  max: MAX_VALUE,
  length: gammaLength,
  encode(writer, value) {
    for (let place = floorLog2(value) - 1; place >= 0; place--) {
      writer.writeBits(Math.floor(value / 2 ** place) % 2, 2);
    }
    writer.writeBit(1);
  },
  decode(reader) {
    let value = 1;
    while (value <= MAX_VALUE && reader.readBit() === 0) value = 2 * value + reader.readBit();
    return value;
  },
});

/** γ′: the bits of γ with the zeros first. Most later texts call this one gamma. */
export const eliasGammaPrime: IntegerCode = checkedCode({
  name: "Elias gamma'",
  min: 1,
  max: MAX_VALUE,
  length: gammaLength,
  encode(writer, value) {
    writer.writeUnary(floorLog2(value));
    writeTail(writer, value);
  },
  decode: (reader) => readTail(reader, reader.readUnary()),
});

function doublyCompound(name: string, widthCode: IntegerCode): IntegerCode {
  return checkedCode({
    name,
    min: 1,
    max: MAX_VALUE,
    length: (value) => widthCode.length(bitLength(value)) + floorLog2(value),
    encode(writer, value) {
      widthCode.encode(writer, bitLength(value));
      writeTail(writer, value);
    },
    decode: (reader) => readTail(reader, widthCode.decode(reader) - 1),
  });
}

/** δ as Elias defines it: the value's width in γ, then its bits after the leading one. */
export const eliasDelta: IntegerCode = doublyCompound('Elias delta', eliasGamma);

/** δ with the width in γ′. Most later texts call this one delta. */
export const eliasDeltaPrime: IntegerCode = doublyCompound("Elias delta'", eliasGammaPrime);

/** The binary groups of ω, first to last: each is the width, less one, of the next. */
function omegaGroups(value: number): number[] {
  return value === 1 ? [] : [...omegaGroups(floorLog2(value)), value];
}

export const eliasOmega: IntegerCode = checkedCode({
  name: 'Elias omega',
  min: 1,
  max: MAX_VALUE,
  length: (value) => omegaGroups(value).reduce((bits, group) => bits + bitLength(group), 1),
  encode(writer, value) {
    for (const group of omegaGroups(value)) writer.writeBits(group, bitLength(group));
    writer.writeBit(0);
  },
  decode(reader) {
    let value = 1;
    while (reader.readBit() === 1) {
      value = readTail(reader, value);
      if (Number.isNaN(value)) return NO_CODEWORD;
    }
    return value;
  },
});
