// docs/rlt-predictive.md: the side stream.
import { check } from './reader.js';

const power = (count, steps) => (1 + (count % steps) / steps) * 2 ** Math.floor(count / steps);
export const start = (token) => (token < 16 ? token : (4 + (token % 4)) * 2 ** ((token >> 2) - 2));

function within(value, least, most) {
  check(value >= least && value <= most, 'a number lies in its range');
  return value;
}

export class Side {
  low = 0;
  high = 2 ** 32 - 1;
  code = 0;
  position = 0;
  counts = new Map();

  constructor(bytes) {
    this.bytes = bytes;
    while (this.position < 4) this.code = this.shifted(this.code, this.bytes[this.position++] ?? 0);
  }

  shifted(number, byte) {
    return (number % 2 ** 24) * 256 + byte;
  }

  bit(a, n) {
    const split = this.low + Math.floor(((this.high - this.low) * a) / n);
    const bit = Number(this.code > split);
    [this.low, this.high] = bit ? [split + 1, this.high] : [this.low, split];
    while (this.low >>> 24 === this.high >>> 24) {
      this.low = this.shifted(this.low, 0);
      this.high = this.shifted(this.high, 255);
      this.code = this.shifted(this.code, this.bytes[this.position++] ?? 0);
    }
    return bit;
  }

  adaptive(name) {
    const counts = this.counts.get(name) ?? [0, 0];
    const bit = this.bit(2 * counts[0] + 1, 2 * (counts[0] + counts[1]) + 2);
    counts[bit]++;
    this.counts.set(name, counts[0] + counts[1] === 251 ? counts.map((count) => count >> 1) : counts);
    return bit;
  }

  unsigned(channel) {
    let length = 0;
    while (length < 24 && this.adaptive(`${channel} longer ${length}`)) length++;
    if (length < 2) return length;
    let value = 2 + this.adaptive(`${channel} second ${length}`);
    for (let left = length - 2; left > 0; left--) value = 2 * value + this.bit(1, 2);
    return value;
  }

  signed(channel) {
    const size = this.unsigned(channel);
    return size !== 0 && this.adaptive(`${channel} sign`) ? -size : size;
  }

  change(channel, earlier, most) {
    return within(earlier + this.signed(channel), 0, most);
  }

  end() {
    check(this.position === this.bytes.length + 3, 'three bytes are read past the side stream');
  }
}

export function readSettings(side, deep) {
  const next = (least, most) => within(side.unsigned('setting'), least, most);
  const [spectral, earlierCorners, corners] = [next(0, 14), next(0, 8), next(3, 16)];
  const quiet = next(0, deep ? 0 : corners + earlierCorners);
  const first = next(3, 146);
  return { spectral, earlierCorners, corners, quiet, first, last: next(first, 146) };
}

function readWeightsOfTokens(side, { tokens, shape, width, resolution }) {
  const m = [1, 2, 3, 4, 6, 8, 12, 16, 32, 128][shape];
  function beyond(token) {
    const z = start(token + 1) * (64 / power(width, 16));
    let [result, q] = [1, m / (m + z * (1.25 + z))];
    for (let bit = 1; bit <= m; bit *= 2, q *= q) if (m & bit) result *= q;
    return result;
  }
  return Array.from({ length: tokens }, (_, token) => {
    const share = beyond(token - 1) - beyond(token);
    if (resolution === 0) return Math.max(share, 1e-9);
    const e = Math.floor(Math.sqrt(share * 2 ** resolution) + 0.5);
    const f = Number(token === tokens - 1);
    return (side.change(`correction${e === 0 ? 0 : e <= 3 ? 1 : 2}`, Math.max(e - f, 0), 8191) + f) ** 2;
  });
}

function frequenciesOf(weights) {
  const total = (some) => some.reduce((sum, weight) => sum + weight, 0);
  const all = total(weights);
  const common = weights.map((weight) => (weight * 3968 < all ? 0 : weight));
  const slots = 4096 - weights.filter((weight, token) => weight !== common[token]).length;
  const upTo = (end) => Math.floor((total(common.slice(0, end)) / total(common)) * slots + 0.5);
  return weights.map((weight, token) => (common[token] ? upTo(token + 1) - upTo(token) : Number(weight > 0)));
}

/** The frequencies of each context's tokens. */
export function readDistributions(side, { first, last }) {
  const distributions = [[4096]];
  const numbers = { tokens: 0, shape: 4, width: 96, resolution: 0 };
  const read = (name, most) => {
    numbers[name] = side.change(name, numbers[name], most);
  };
  for (const context of [...Array(last + 1).keys()].slice(first).concat(1, 2)) {
    read('tokens', 128);
    distributions[context] = [4096];
    if (numbers.tokens <= 1) continue;
    read('shape', 9);
    read('width', 640);
    read('resolution', 24);
    distributions[context] = frequenciesOf(readWeightsOfTokens(side, numbers));
  }
  return distributions;
}

const placesIn = (text) => text.split(' ').map((place) => place.split(',').map(Number));
const TABLE_A = placesIn(
  '-1,0 0,-1 1,-1 2,-1 -2,0 0,-2 -2,-1 3,-1 1,-3 -1,-2 -3,0 2,-2 3,-2 -2,-2 3,-3 -1,-3',
);
const TABLE_B = placesIn('0,0,1 1,-1,1 0,0,2 -1,0,1 0,-1,1 0,0,3 1,-1,2 -1,0,2');
const term = (field, place, kind = 'spectral') => ({ field, place, kind });
const SCALE_TERMS = [
  { field: 'constant' },
  ...[term('trend', [0, 0, 1]), term('error', [0, 0, 1]), term('error', [0, 0, 2])],
  ...[term('error', [0, -1]), term('error', [1, -1]), term('trend', [1, -1])],
  ...[term('error', [-1, 0]), term('trend', [-1, 0]), { field: 'roughness' }, term('value', [-1, 0])],
];

function predictorTerms({ spectral, earlierCorners, corners, quiet }) {
  const changes = Array.from({ length: 12 }, (_, index) => term('change', [0, 0, index + 1]));
  const list = [...TABLE_A.slice(0, 3), ...TABLE_B.slice(0, earlierCorners), ...TABLE_A.slice(3, corners)];
  const pairs = (count, kind) =>
    list.slice(0, count).flatMap((place) => [term('across', place, kind), term('down', place, kind)]);
  return [
    { field: 'constant' },
    ...[term('change', [-1, 0]), term('value', [0, 0, 1]), ...changes].slice(0, spectral),
    ...[pairs(list.length, 'plain'), pairs(quiet, 'quiet'), pairs(quiet ? 3 : 0, 'slant')].flat(),
  ];
}

/** Each plane's typical error and pivot, and the terms of its scale and predictor with their weights. */
export function readModels(side, settings, bands, span) {
  const terms = predictorTerms(settings);
  let [typical, pivot] = [12, 8];
  let scale = { precision: 6, numbers: [3, 0, 0, 0, 7, 4, 22, 4, 17, 1, 0] };
  let predictor = { precision: 6, numbers: [] };
  return Array.from({ length: bands }, (_, plane) => {
    const isAbsent = ({ field, place }) => (place?.[2] ?? 0) + Number(field === 'change') > plane;
    function readWeights(some, earlier, channel) {
      const precision = side.change('precision', earlier.precision, span >= 2 ** 16 ? 20 : 12);
      const numbers = some.map((one, index) => {
        const most = ['across', 'down'].includes(one.field) ? 8 * 2 ** precision - 1 : 2 ** 23;
        return isAbsent(one) ? 0 : within(side.signed(channel ?? `weight${index}`), -most, most);
      });
      return { precision, numbers };
    }
    const before = power(typical, 4) / 4;
    typical = side.change('typical', typical, 136);
    if (side.adaptive('newScale sign')) scale = readWeights(SCALE_TERMS, scale, 'scaleWeight');
    pivot = side.change('pivot', pivot, 34);
    predictor = readWeights(terms, predictor, undefined);

    const T = power(typical, 4) / 4;
    const weighted = (some, { precision, numbers }) =>
      some.map((one, index) => {
        const ratio = one.place?.[2] ? T / before : 1;
        const unit = { constant: T, value: (4 * T) / (span + 1), error: ratio, trend: ratio }[one.field] ?? 1;
        return {
          ...one,
          absent: isAbsent(one),
          weight: Math.fround((numbers[index] / 2 ** precision) * unit),
        };
      });
    return {
      typical: T,
      pivot: power(pivot, 2),
      scale: weighted(SCALE_TERMS, scale),
      predictor: weighted(terms, predictor),
    };
  });
}
