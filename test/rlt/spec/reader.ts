// docs/rlt-format.md, the table of terms.

export function check(condition, rule) {
  if (!condition) throw new Error(`Broken rule: ${rule}`);
}

export const unfold = (folded) => (folded % 2 === 0 ? folded / 2 : -(folded + 1) / 2);
export const roundUp = (value, step) => Math.ceil(value / step) * step;

/** Reads bits, and whole bytes between bit streams. */
export class Reader {
  constructor(bytes) {
    this.source = bytes;
    this.bitPosition = 0;
  }

  get offset() {
    return this.bitPosition / 8;
  }

  get left() {
    return this.source.length - this.offset;
  }

  bit() {
    check(this.left > 0, 'a field lies within its data');
    const position = this.bitPosition++;
    return (this.source[position >>> 3] >> (position & 7)) & 1;
  }

  bits(count) {
    let value = 0;
    for (let place = 0, worth = 1; place < count; place++, worth *= 2) value += this.bit() * worth;
    return value;
  }

  unary() {
    let zeros = 0;
    while (this.bit() === 0) zeros++;
    return zeros;
  }

  endBits() {
    check(this.bits(-this.bitPosition & 7) === 0, 'zeros fill the last byte');
  }

  /** A whole bit stream of `count` fields. */
  fields(count, width) {
    const values = new Float64Array(count).map(() => this.bits(width));
    this.endBits();
    return values;
  }

  bytes(count) {
    check(count <= this.left, 'a field lies within its data');
    this.bitPosition += 8 * count;
    return this.source.subarray(this.offset - count, this.offset);
  }

  peek() {
    return this.source[this.offset];
  }

  byte() {
    return this.bits(8);
  }

  word() {
    return this.bits(32);
  }

  varint() {
    let value = 0;
    for (let index = 0; index < 8; index++) {
      value += this.bits(7) * 128 ** index;
      if (this.bit() === 0) return value;
    }
    return check(false, 'a varint has at most 8 bytes');
  }

  varints(count) {
    return Array.from({ length: count }, () => this.varint());
  }

  end(what) {
    check(this.left === 0, `nothing is left over in ${what}`);
  }
}
