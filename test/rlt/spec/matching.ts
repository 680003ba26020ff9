// docs/rlt-stacks.md, "Matched words" and "The range coder". This is also the readable twin of the kernel.
import { check, unfold } from './reader.js';

const bitLength = (value) => 32 - Math.clz32(value);
const hash = (value, bits) => Math.imul(value, 0x9e3779b1) >>> (32 - bits);
const flags = (...conditions) => conditions.reduce((sum, holds, bit) => sum + (holds << bit), 0);
const newModel = () => ({ uses: 0, below: Array.from({ length: 16 }, (_, symbol) => 2047 * symbol) });

class RangeDecoder {
  constructor(bytes) {
    Object.assign(this, { bytes, taken: 0, range: 2 ** 32 - 1, code: 0, models: new Map(), elders: [] });
    while (this.taken < 4) this.takeByte();
  }

  takeByte() {
    check(this.taken < this.bytes.length + 3, 'at most three zeros are read after the bytes');
    this.code = (this.code * 256 + (this.bytes[this.taken++] ?? 0)) >>> 0;
  }

  narrow(unit, start, size) {
    this.code -= unit * start;
    for (this.range = unit * size; this.range < 2 ** 24; this.range *= 256) this.takeByte();
  }

  bits(count) {
    const unit = this.range >>> count;
    const value = Math.min(Math.floor(this.code / unit), 2 ** count - 1);
    this.narrow(unit, value, 1);
    return value;
  }

  symbol(name, family) {
    if (!this.models.has(name)) {
      const elder = this.elders[family] ?? newModel();
      this.models.set(name, { uses: Math.min(elder.uses, 6), below: [...elder.below] });
    }
    const model = this.models.get(name);
    if (family !== undefined) this.elders[family] = model;
    const start = (symbol) => (symbol === 16 ? 32768 : model.below[symbol] + symbol);
    const unit = this.range >>> 15;
    let symbol = 15;
    while (start(symbol) > this.code / unit) symbol--;
    this.narrow(unit, start(symbol), start(symbol + 1) - start(symbol));
    const rate = Math.floor(65536 / (2 * model.uses + 5));
    model.below = model.below.map(
      (below, other) => below + ((((other > symbol ? 32752 : 0) - below) * rate + 16384) >> 15),
    );
    model.uses = Math.min(model.uses + 1, 160);
    return symbol;
  }

  number(context, digits) {
    let length = this.symbol(`length ${context}`);
    if (length === 15) length += this.symbol('long');
    if (length === 30) length = Math.min(length + this.symbol('longer'), 32);
    if (length === 0) return 0;
    let known = 1;
    for (let left = length - 1, digit = 0; left > 0; digit++) {
      const count = Math.min(left, digit < digits ? 4 : 15);
      const part =
        digit < digits
          ? this.symbol(`digit ${hash(32 * known + length, 12)}`) % 2 ** count
          : this.bits(count);
      known = known * 2 ** count + part;
      left -= count;
    }
    return known;
  }
}

function remember(history, value, replaced) {
  if (value === replaced) return;
  history.splice(history.includes(value) ? history.indexOf(value) : 3, 1);
  history.unshift(replaced);
}

export function readMatched(reader, { width, height, bands, valid }, seen) {
  const [least, settings, length] = reader.varints(3);
  check(least < 2 ** 32 && settings < 4096 && length >= 1, "matched words' fields are in range");
  const [guide, digits, follows, direct, shift] = [
    settings & 3,
    ((settings >> 2) & 7) + 1,
    settings & 32,
    settings & 64,
    settings >> 7,
  ];
  const coder = new RangeDecoder(reader.bytes(length));
  const words = new Uint32Array(width * height * bands);
  const recall = new Uint32Array(4096).fill(least);
  const rowHistory = Array(4).fill(least);
  const columnHistories = Array.from({ length: width }, () => Array(4).fill(least));
  const outside = new Uint32Array(width).fill(least);
  const rowAt = (band, y) =>
    y < 0 ? outside : words.subarray((band * height + y) * width, (band * height + y + 1) * width);

  function readEscape(W, N, NE, NW) {
    seen.add(`matching: guide ${guide}`).add(`matching: ${digits} digits`);
    if (guide === 0) return least + (coder.number(hash(W >>> shift, 5), digits) << shift);
    const median = [W, N, (W + N - NW) >>> 0].sort((a, b) => a - b)[1];
    const spread = Math.max(W, N, NE) - Math.min(W, N, NE);
    return [W, N, median][guide - 1] + (unfold(coder.number(bitLength(spread >>> shift), digits)) << shift);
  }

  function readRow(band, y) {
    const [row, above, twoAbove] = [0, 1, 2].map((up) => rowAt(band, y - up));
    const [earlier, earlierAbove] =
      follows && band > 0 ? [y, Math.max(y - 1, 0)].map((at) => rowAt(band - 1, at)) : [];
    for (let x = 0, broken = false; x < width; ) {
      const [left, right] = [Math.max(x - 1, 0), Math.min(x + 1, width - 1)];
      const [W, N, NE, NW] = [x > 0 ? row[x - 1] : above[0], above[x], above[right], above[left]];
      const edges = earlier ? flags(earlier[x] !== earlier[left], earlier[x] !== earlierAbove[x]) : 0;
      if (edges > 0) seen.add('matching: follows bands');
      if (!broken && W === N && W === NE && W === NW && edges === 0) {
        const goesOn = (at) =>
          at < width && above[Math.min(at + 1, width - 1)] === W && earlier?.[at] === earlier?.[x];
        let span = 0;
        while (span < 16383 && goesOn(x + span)) span++;
        const kind = coder.symbol(`run ${bitLength(span)} ${N === twoAbove[x]}`);
        const run = kind === 0 ? span : kind <= 2 ? kind - 1 : 2 ** (kind - 2) + coder.bits(kind - 2);
        broken = kind > 0;
        check(!broken || run < span, 'a broken run is shorter than its span');
        seen.add(`matching: run of kind ${Math.min(kind, 3)}`);
        row.fill(W, x, x + run);
        x += run;
        continue;
      }
      const shape = flags(W === NW, N === NW, N === NE, W === NE);
      if (valid?.[(band * height + y) * width + x] === 0) {
        seen.add('matching: not valid');
        row[x] = W;
      } else if (direct) {
        seen.add('matching: direct');
        const [w, n] = [W, N].map((word) => ((word - least) >>> shift) & 15);
        row[x] =
          least +
          ((broken ? coder.symbol(`broken ${n}`) : coder.symbol(`${w} ${n} ${shape}`, 16 * w + n)) << shift);
      } else {
        const slot = hash(earlier ? earlier[x] : ((W * 31 + N) * 31 + NE) * 31 + NW, 12);
        const R = recall[slot];
        const family = shape + 16 * (W === N);
        const rest = flags(
          R === W,
          R === N,
          x < 2 || W === row[x - 2],
          N === twoAbove[x],
          NE === twoAbove[right],
        );
        const symbol = broken ? coder.symbol('broken') : coder.symbol(`${family} ${rest} ${edges}`, family);
        seen.add(`matching: symbol ${symbol}`);
        row[x] =
          [W, N, NE, NW, R, ...rowHistory.slice(0, 3), ...columnHistories[x]][symbol] ??
          readEscape(W, N, NE, NW);
        recall[slot] = row[x];
        remember(rowHistory, row[x], W);
        remember(columnHistories[x], row[x], N);
      }
      broken = false;
      x++;
    }
  }

  for (let band = 0, repeats = false; band < bands; band++) {
    for (let y = 0; y < height; y++) {
      repeats = coder.symbol(`row ${repeats}`) !== 0;
      if (repeats) rowAt(band, y).set(rowAt(band, y - 1));
      else readRow(band, y);
      seen.add(`matching: row ${repeats ? 'repeats' : 'is coded'}`);
    }
  }
  check(coder.taken === length + 3, 'exactly three zeros are read after the bytes');
  if (shift > 0) seen.add('matching: shift');
  return words;
}
