// docs/rlt-bytes.md, in both directions. It is the readable twin of the kernel in src/kernels/assembly/bytes.
import { primer } from '../../../src/kernels/data/primer.js';
import { check } from './reader.js';

const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
const times = (value, fraction) => (value * fraction + 128) >> 8;

function hash(a, b) {
  const product = Math.imul(Math.imul(a, 0x2f0b4a87) + b + 1, 0x2c9277b5);
  return (product ^ (product >>> 15)) >>> 0;
}

const LEANS = [];
for (let odds = 2 ** 30; LEANS.length < 2048; odds -= odds >> 8)
  LEANS.push(((Math.floor(2 ** 43 / (2 ** 30 + odds)) + 1) >> 1) - 2048);
const STRETCHED = LEANS.map((_, lean) => LEANS.findIndex((each) => each >= lean));
const squash = (x) => 2048 + Math.sign(x) * LEANS[Math.abs(x)];
const stretch = (lean) => Math.sign(lean) * STRETCHED[Math.abs(lean)];

/** Decodes `input`, or without it encodes. */
class RangeCoder {
  low = 0;
  high = 2 ** 32 - 1;
  shifted = [];

  constructor(input) {
    this.input = input;
  }

  code(chance, known) {
    const middle = this.low + Math.floor(((this.high - this.low) * chance) / 4096);
    const code = [0, 1, 2, 3].reduce(
      (sum, at) => 256 * sum + (this.input?.[this.shifted.length + at] ?? 0),
      0,
    );
    const bit = this.input ? Number(code <= middle) : known;
    if (bit) this.high = middle;
    else this.low = middle + 1;
    while (this.low >>> 24 === this.high >>> 24) {
      this.shifted.push(this.low >>> 24);
      this.low = (this.low << 8) >>> 0;
      this.high = ((this.high << 8) | 255) >>> 0;
    }
    return bit;
  }

  end() {
    return Uint8Array.from([...this.shifted, (this.low >>> 24) + 1]);
  }
}

const TREND_COUNTERS = 2 ** 19;
const MATCH_COUNTERS = TREND_COUNTERS + 256;

/** What lasts from piece to piece. Counters are numbered: 16 to a bucket, and then those of the guesses. */
const emptyModel = () => ({
  text: [],
  pieceStart: -1,
  leans: new Int16Array(MATCH_COUNTERS + 128),
  counts: new Uint8Array(MATCH_COUNTERS + 128),
  checks: new Uint16Array(2 ** 15),
  recent: new Int32Array(2 ** 15).fill(-1),
  weights: Array.from({ length: 6 }, () => new Int32Array(8).fill(28672)),
});

function decide({ leans, counts, weights: sets }, coder, counters, weightSet, known) {
  const weights = sets[weightSet];
  const before = counters.map((counter) => [leans[counter], counts[counter]]);
  const opinions = before.map(([lean, count]) =>
    times(stretch(lean), Math.floor((255 * count) / (count + 1))),
  );
  const sum = opinions.reduce(
    (sum, opinion, at) => sum + opinion * clamp(weights[at] >> 4, -32768, 32767),
    0,
  );
  const chance = squash(clamp(sum >> 12, -2047, 2047));
  const bit = coder.code(chance, known);
  const error = 4096 * bit - chance;
  before.forEach(([lean, count], at) => {
    if (Math.abs(error) > 1) weights[at] += (opinions[at] * error + 512) >> 10;
    leans[counters[at]] = lean + times((bit ? 2047 : -2047) - lean, Math.floor(512 / (2 * count + 3)));
    counts[counters[at]] = Math.min(count + 1, 15);
  });
  return bit;
}

function chooseBucket({ leans, counts, checks }, hashed) {
  const places = [hashed >>> 17, (hashed >>> 17) ^ 1];
  const found = places.find((place) => checks[place] === hashed % 65536);
  if (found !== undefined) return found;
  const place = places[Number(counts[16 * places[1] + 1] < counts[16 * places[0] + 1])];
  for (const table of [leans, counts]) table.fill(0, 16 * place, 16 * place + 16);
  checks[place] = hashed;
  return place;
}

class PieceCoder {
  matchLength = 0;
  matchMisses = 0;
  trendMisses = 0;
  carry = 0;
  word = 0;
  column = 0;
  stride = 4;
  votes = new Uint8Array(2048);

  constructor(model, coder) {
    Object.assign(this, { model, coder, text: model.text, match: model.pieceStart });
    model.pieceStart = model.text.length;
  }

  back(distance) {
    return this.text[this.text.length - distance] ?? 0;
  }

  /** So many bytes as a little-endian number, ending `skipped` bytes back. */
  last(count, skipped = 0) {
    return count === 0 ? 0 : 256 * this.last(count - 1, skipped) + this.back(skipped + count);
  }

  codeByte(known = 0) {
    const { model, coder, stride, matchLength } = this;
    const expected = this.text[this.match] ?? 0;
    const trendSum = 2 * this.back(stride) - this.back(2 * stride) + this.carry;
    const trend = trendSum & 255;
    const ofRow = 2 * this.back(stride) + Number(this.back(stride + 1) === this.back(1));
    const contexts = [this.last(1), this.last(2), this.word || this.last(3), expected, this.column, ofRow];
    const choose = (salt) => contexts.map((context, at) => chooseBucket(model, hash(context, 8 * salt + at)));
    const matchState = matchLength < 8 ? this.matchMisses & 15 : 16 + Math.min(matchLength >> 3, 15);
    const counters = (buckets, node, matchGuess, trendGuess) => [
      ...buckets.map((bucket) => 16 * bucket + node),
      MATCH_COUNTERS + 4 * matchState + matchGuess,
      TREND_COUNTERS + 4 * (this.trendMisses & 63) + trendGuess,
    ];

    const isLong = matchLength >= 12;
    const ofRepeat = isLong && counters(choose(32 + expected), 1, 1, Number(trend === expected));
    let partial =
      isLong && decide(model, coder, ofRepeat, 0, Number(known === expected)) ? 256 + expected : 1;
    while (partial < 256) {
      const buckets = choose(partial);
      for (let node = 1; node < 16; ) {
        const place = Math.clz32(partial) - 24;
        const guess = (byte) => ((byte + 256) >> (place + 1) === partial ? 2 + ((byte >> place) & 1) : 0);
        const weightSet = isLong ? 1 : guess(expected) ? 3 + (matchLength >> 2) : 2;
        const chosen = counters(buckets, node, guess(expected), guess(trend));
        const bit = decide(model, coder, chosen, weightSet, (known >> place) & 1);
        partial = 2 * partial + bit;
        node = 2 * node + bit;
      }
    }
    this.carry = trendSum >> 8;
    this.learn(partial - 256, expected, trend);
  }

  learn(byte, expected, trend) {
    this.text.push(byte);
    this.match++;
    this.matchLength = byte === expected ? this.matchLength + 1 : 0;
    this.matchMisses = (this.matchMisses << 1) | Number(byte !== expected);
    this.trendMisses = (this.trendMisses << 1) | Number(byte !== trend);
    const character = String.fromCharCode(byte);
    this.word = /[A-Za-z]/.test(character) ? hash(this.word, byte | 32) : 0;
    this.column = '=\n'.includes(character) ? 256 * byte : this.column + Number(this.column % 256 < 255);
    if (byte === this.back(2)) return;
    this.tryMatch(this.distanceTo(hash(this.last(4), this.last(4, 4))));
    this.tryMatch(this.distanceTo(hash(this.last(3), 1)));
    this.vote(this.distanceTo(hash(this.last(2), 0)));
  }

  /** 0 where there is no earlier place. */
  distanceTo(hashed) {
    const earlier = this.model.recent[hashed >>> 17];
    this.model.recent[hashed >>> 17] = this.text.length;
    return earlier < 0 ? 0 : this.text.length - earlier;
  }

  tryMatch(distance) {
    if (distance === 0 || this.matchLength >= 16) return;
    let length = 0;
    while (length < 32 && this.back(1 + length) === this.back(1 + length + distance)) length++;
    if (length >= 3 && length > this.matchLength)
      Object.assign(this, { match: this.text.length - distance, matchLength: length, matchMisses: 0 });
  }

  vote(distance) {
    if (distance === 0 || distance >= 2048) return;
    if (++this.votes[distance] > this.votes[this.stride] + 2) this.stride = distance;
    if (this.votes[distance] === 255) this.votes = this.votes.map((votes) => votes >> 1);
  }
}

function encodePiece(model, bytes) {
  const piece = new PieceCoder(model, new RangeCoder());
  for (const byte of bytes) piece.codeByte(byte);
  return piece.coder.end();
}

let primed = null;

export class Run {
  length = 0;
  #stored = [];
  #model;

  get model() {
    if (!primed) {
      primed = emptyModel();
      encodePiece(primed, primer());
    }
    this.#model ??= structuredClone(primed);
    for (const bytes of this.#stored.splice(0)) encodePiece(this.#model, bytes);
    return this.#model;
  }

  store(bytes) {
    if (bytes.length > 0) this.#stored.push(bytes);
    this.length += bytes.length;
    return bytes;
  }

  encode(bytes) {
    this.length += bytes.length;
    return encodePiece(this.model, bytes);
  }

  decode(coded, length) {
    const piece = new PieceCoder(this.model, new RangeCoder(coded));
    for (let at = 0; at < length; at++) piece.codeByte();
    check(piece.coder.shifted.length + 1 === coded.length, 'a coded piece has just the bytes that it needs');
    this.length += length;
    return Uint8Array.from(piece.text.slice(-length));
  }
}
