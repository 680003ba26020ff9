// docs/rlt-predictive.md: the samples. This is also the readable twin of the kernel.
import { readDistributions, readModels, readSettings, Side, start } from './predictive-side.js';
import { check, Reader, unfold } from './reader.js';

const single = Math.fround;
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
const view = new DataView(new ArrayBuffer(4));
const bitsOf = (value) => view.setFloat32(0, value) ?? view.getInt32(0);
const sum = (...terms) => terms.reduce((total, term) => single(total + term));
const corner = (place, field) => clamp(place[field], -32768, 32767);

function nearest(value) {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

function surroundings(at, pivot) {
  const three = [at(-1, 0), at(0, -1), at(1, -1)];
  const [a, d] = ['across', 'down'].map((field) =>
    Math.min(65535, sum(...three.map((place) => Math.abs(corner(place, field))))),
  );
  const earlier = at(0, 0, 1);
  const inverse = single(1 / sum(a + d, pivot));
  return {
    flat: a + d === 0 && !earlier?.across && !earlier?.down,
    roughness: a + d,
    quietness: single(pivot * inverse),
    slant: single((a - d) * inverse),
  };
}

function product(at, { field, place, weight }) {
  return single(single(at(...place)[field]) * weight);
}

function grade(at, scale, roughness) {
  const s = scale.map((term) => (term.absent ? 0 : term.place ? product(at, term) : term.weight));
  const older = sum(s[0], s[3], s[2], s[1], s[4], s[5], s[6], s[10]);
  return (bitsOf(sum(older, sum(s[7], s[8]), single(roughness * s[9]))) >> 21) - 489;
}

function predict(at, [constant, ...terms], deep, { flat, quietness, slant }) {
  if (flat) return { whole: 0, fine: 0 };
  const present = terms.filter(({ absent }) => !absent);
  const floats = present.filter(({ kind }) => deep || kind === 'spectral').reverse();
  const total = sum(constant.weight, ...floats.map((term) => product(at, term)));
  const [plain, quiet, slanted] = ['plain', 'quiet', 'slant'].map((wanted) =>
    present
      .filter(({ kind }) => !deep && kind === wanted)
      .reduce(
        (result, { field, place, weight }) => (result + corner(at(...place), field) * 4096 * weight) | 0,
        0,
      ),
  );
  const bent = sum(single(single(quiet) * quietness), sum(single(single(slanted) * slant), 3 * 2 ** 30));
  return {
    whole: clamp(nearest(total), -(2 ** 31), 2 ** 31 - 1),
    fine: (Math.trunc((total - nearest(total)) * 4096) + plain + (bitsOf(bent) << 8) - 2 ** 30) | 0,
  };
}

function varint(reader) {
  const byte = reader.bits(8);
  return byte < 128 ? byte : byte - 128 + 128 * varint(reader);
}

class Residuals {
  constructor(plain, words) {
    this.plain = plain;
    this.words = words;
    this.states = Array.from({ length: 16 }, () => words.bits(32));
  }

  read(lane, frequencies) {
    let slot = this.states[lane] % 4096;
    let token = 0;
    while (slot >= frequencies[token]) slot -= frequencies[token++];
    const state = frequencies[token] * Math.floor(this.states[lane] / 4096) + slot;
    this.states[lane] = state < 2 ** 16 ? state * 2 ** 16 + this.words.bits(16) : state;
    return start(token) + (token < 16 ? 0 : this.plain.bits((token >> 2) - 2));
  }

  end() {
    check(this.plain.left < 1 && this.words.left === 0, 'each stream is read to its last byte');
    check(
      this.states.every((state) => state === 2 ** 16),
      'each state ends at 2^16',
    );
  }
}

/** Returns the samples, plane after plane. `valid` has a byte for each sample of one plane, or of all. */
export function decodePredictive(bytes, { width, height, bands, least, most, valid = undefined }) {
  const span = most - least;
  const deep = span >= 2 ** 16;
  const reader = new Reader(bytes);
  const [sideLength, plainLength] = [varint(reader), varint(reader)];
  const side = new Side(reader.bytes(sideLength));
  const residuals = new Residuals(new Reader(reader.bytes(plainLength)), reader);
  const settings = readSettings(side, deep);
  const distributions = readDistributions(side, settings);
  const models = readModels(side, settings, bands, span);
  side.end();

  const lag = settings.corners === 3 ? 2 : 4;
  const period = Math.max(width + 4, 16 * lag);
  const steps = Math.floor((height - 1) / 16) * period + ((height - 1) % 16) * lag + width;
  const samples = new Array(width * height * bands).fill(least);
  const planes = [];

  function decodePlace(plane, step, lane) {
    const { pivot, scale, predictor } = models[plane];
    function at(dx, dy, back = 0) {
      if (back > plane) return undefined;
      const then = step + dx + dy * lag - (lane + dy < 0 ? period - 16 * lag : 0);
      if (then >= 0) return planes[plane - back][16 * then + ((lane + dy + 16) % 16)];
      const { typical } = models[plane - back];
      return { valid: false, value: 0, across: 0, down: 0, change: 0, error: typical, trend: typical };
    }
    const [west, north, northEast] = [at(-1, 0), at(0, -1), at(1, -1)];
    const x = (step - lane * lag) % period;
    const y = 16 * Math.floor((step - lane * lag) / period) + lane;
    const index = (plane * height + y) * width + x;
    const isValid = y >= 0 && x < width && y < height && valid?.[index % valid.length] !== 0;
    const linked = isValid && (west.valid || north.valid);

    const around = surroundings(at, pivot);
    let context = Number(isValid);
    if (linked)
      context = around.flat ? 2 : clamp(grade(at, scale, around.roughness), settings.first, settings.last);
    const folded = residuals.read(lane, distributions[context]);
    let value = northEast.valid ? northEast.value : west.value;
    if (isValid) {
      const { whole, fine } = predict(at, predictor, deep, around);
      const up = (fine >> 11) & 1;
      const guess = (west.value + whole + (fine >> 12) + up) | 0;
      value = ((span < 2 ** 30 ? clamp(guess, 0, span) : guess) + (up ? 1 : -1) * unfold(folded)) | 0;
      samples[index] = least + Math.min(value >>> 0, span);
    }
    const trends = sum(west.trend, northEast.trend);
    const error = linked ? single(Math.min(folded, 2 ** 30)) : trends * 0.5;
    return {
      valid: isValid,
      value,
      across: linked ? (value - west.value) | 0 : 0,
      down: isValid && north.valid ? (value - north.value) | 0 : 0,
      change: (value - at(0, 0, 1)?.value) | 0,
      error,
      trend: sum(single(error * 0.375), sum(single(trends * 0.3125), 2 ** -16)),
    };
  }

  for (let plane = 0; plane < bands; plane++) {
    planes.push([]);
    for (let place = 0; place < 16 * steps; place++)
      planes[plane].push(decodePlace(plane, place >> 4, place & 15));
  }
  residuals.end();
  return samples;
}
