// docs/rlt-stacks.md, "Floats". This is also the readable twin of the kernel.
import { readMatched } from './matching.js';
import { check, Reader } from './reader.js';

const bigBits = (reader, count) => BigInt(reader.bits(count));

/** The floats' bits. `readInner` gives the levels. */
export function readFloats(reader, stack, readInner, seen) {
  const [M, X] = stack.floatBits === 64 ? [52, 11] : [23, 8];
  const [knee, dropped, zeros, lowest, signsZero, low, high, length] = reader.varints(8);
  check(knee >= 1 && knee < 2 ** X && dropped <= M && zeros <= dropped, "the floats' fields are in range");
  check(
    lowest >= 1 && lowest < 2 ** X + M && signsZero <= 1 && low < 2 ** 32 && high < 2 ** 32,
    "the floats' fields are in range",
  );
  const base = BigInt.asIntN(64, BigInt(low) + (BigInt(high) << 32n));
  const bits = new Reader(reader.bytes(length));
  const hasTails = reader.varint();
  check(hasTails <= 1, 'tails are there or not');
  const tails = hasTails ? readMatched(reader, stack, seen) : [];
  seen.add(`floats: ${stack.floatBits} bits`).add(`floats: ${hasTails ? 'tails' : 'no tails'}`);

  function magnitudeOf(level) {
    const below = Math.max(M + 1 - dropped - level.toString(2).length, 0);
    const kept = Math.max(knee - below, 1);
    const lost = dropped + knee - kept;
    const upper = (level << BigInt(lost)) + (BigInt(kept - 1) << BigInt(M));
    check(upper < 1n << BigInt(M + X), 'a level stands for a float');
    const skipped = Math.min(lost, Math.max(zeros, lowest - Math.max(Number(upper >> BigInt(M)), 1)));
    seen
      .add(`floats: ${below > 0 ? 'below' : 'above'} the knee`)
      .add(`floats: ${skipped < lost ? 'low bits' : 'no low bits'}`);
    return upper + (bigBits(bits, lost - skipped) << BigInt(skipped));
  }

  const words = Array.from(readInner({ ...stack, floatBits: 0 }), (word, index) => {
    if (stack.valid?.[index] === 0) return 0n;
    const level = BigInt.asIntN(64, BigInt(word) + base);
    let [sign, magnitude] = [level < 0n ? 1n : 0n, 0n];
    if (level !== 0n) magnitude = magnitudeOf(level < 0n ? -level : level);
    else {
      sign = bigBits(bits, signsZero);
      if (lowest < knee + dropped && bits.bit())
        magnitude = (bigBits(bits, M - zeros) << BigInt(zeros)) + (bigBits(bits, X) << BigInt(M));
      seen.add(`floats: level 0 is ${magnitude ? 'tiny' : sign ? '-0' : '0'}`);
    }
    return (sign << BigInt(M + X)) | magnitude | BigInt(tails[index] ?? 0);
  });
  bits.bitPosition += -bits.bitPosition & 7;
  bits.end('the low bits');
  return words;
}
