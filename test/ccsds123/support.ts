import { readFileSync } from 'node:fs';
import { sampleArrayClass, sampleRange } from '../../src/core/image.js';
import { CODERS, LOCAL_SUMS, TABLE_STRUCTURES, TABLE_TYPES } from '../../src/formats/ccsds123/options.js';
import { corpusPath, corpusTable } from '../support/corpus.js';
import { makeImage, seededRandom } from '../support/random.js';

export const format = 'ccsds123';

const number = (text) => (text === '-' ? undefined : Number(text));
const lists = (text) =>
  text === '-' ? undefined : text.split(';').map((list) => list.split(',').map(Number));
const perBand = (text) => (text.includes(',') ? lists(text)[0] : number(text));

function tablesOf(text) {
  if (text === '-') return undefined;
  return JSON.parse(text).map(({ type, structure, bits, DF, DE, bias, ...table }) => ({
    ...table,
    type: TABLE_TYPES[type],
    structure: TABLE_STRUCTURES[structure],
    bitDepth: bits,
    significandBits: DF,
    exponentBits: DE,
    exponentBias: bias,
  }));
}

/** From the row alone, and not from the stream's header. */
function optionsOf(row) {
  const limits = row.u === '-' ? perBand : lists;
  return {
    format,
    order: row.order === 'bi' ? number(row.M) : row.order,
    wordSize: number(row.B),
    coder: row.coder,
    predictionBands: number(row.P),
    predictionMode: row.mode,
    localSum: row.local_sum,
    registerSize: number(row.R),
    weightResolution: number(row.omega),
    weightInterval: number(row.t_inc),
    weightExponentMin: number(row.v_min),
    weightExponentMax: number(row.v_max),
    weightInitResolution: number(row.Q),
    weightInit: lists(row.weight_init),
    weightExponentOffsets: lists(row.weight_exponent_offsets),
    updateExponent: number(row.u),
    maxError: limits(row.abs_limits),
    maxErrorDepth: number(row.D_A),
    relativeError: limits(row.rel_limits),
    relativeErrorDepth: number(row.D_R),
    representativeResolution: number(row.theta),
    damping: perBand(row.phi),
    representativeOffset: perBand(row.psi),
    unaryLimit: number(row.U_max),
    rescaleSize: number(row.gamma_star),
    countExponent: number(row.gamma_0),
    accumulatorInit: perBand(row.K),
    blockSize: number(row.J),
    referenceInterval: number(row.r),
    restricted: row.restricted === 'yes' || undefined,
    userData: number(row.user_data),
    supplementaryTables: tablesOf(row.supplementary_tables),
  };
}

export const CASES = corpusTable('ccsds123', 'cases.tsv').map((row) => {
  const shape = {
    width: +row.nx,
    height: +row.ny,
    bands: +row.nz,
    bitDepth: +row.D,
    signed: row.signed === 'yes',
  };
  const paths = {
    raw: corpusPath('ccsds123', 'images', row.image),
    stream: corpusPath('ccsds123', 'streams', row.stream),
  };
  const samples = new (sampleArrayClass(shape))(new Uint8Array(readFileSync(paths.raw)).buffer);
  const bytes = new Uint8Array(readFileSync(paths.stream));
  return { name: row.stream, row, paths, image: { ...shape, samples }, options: optionsOf(row), bytes };
});

/** A small synthetic image, and options from the whole range of every parameter. */
export function randomCase(seed, longestSide = 12) {
  const random = seededRandom(seed);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const between = (least, most) =>
    random() < 0.3 ? pick([least, most]) : least + Math.floor(random() * (most - least + 1));
  const maybe = (share, value) => (random() < share ? value() : undefined);
  const listOf = (length, item) => Array.from({ length }, (_, index) => item(index));

  const [width, height, bands] = [
    between(1, longestSide),
    between(1, longestSide),
    between(1, pick([4, 18])),
  ];
  const shape = {
    width,
    height,
    bands,
    bitDepth: pick([between(2, 32), 24, 16, between(2, 8)]),
    signed: random() < 0.4,
  };
  const { min, max } = sampleRange(shape);
  const [level, noise, spikes] = [
    between(min, max),
    pick([0, 1, 3, 8, (max - min) / 50, 4 * (max - min)]),
    pick([0, 0.02, 0.3]),
  ];
  const image = makeImage(shape, () =>
    random() < spikes ? pick([min, max]) : level + noise * (random() - 0.5),
  );

  const depth = shape.bitDepth;
  const byBand = (most) => (random() < 0.5 ? between(0, most) : listOf(bands, () => between(0, most)));
  const order = pick(['bsq', 'bil', 'bip', between(1, bands)]);
  const [predictionBands, omega, weightExponentMin, countExponent] = [
    between(0, 15),
    between(4, 19),
    between(-6, 9),
    between(1, 8),
  ];
  const predictionMode = width > 1 ? pick(['full', 'reduced']) : 'reduced';
  const rows = (directional, least, most) =>
    listOf(bands, (z) =>
      listOf(Math.min(z, predictionBands) + (predictionMode === 'full' ? directional : 0), () =>
        between(least, most),
      ),
    );
  const fidelity = pick([0, 0, 0, 1, 2, 3]);
  const updateExponent = fidelity && order !== 'bsq' ? maybe(0.5, () => between(0, 3)) : undefined;
  function limits() {
    const most = 2 ** between(1, Math.min(depth - 1, 16)) - 1;
    if (updateExponent === undefined) return byBand(most);
    const length = pick([1, bands]);
    return listOf(Math.ceil(height / 2 ** updateExponent), () => listOf(length, () => between(0, most)));
  }
  const [theta, initBits, coder] = [pick([0, between(0, 4)]), between(3, omega + 3), pick(CODERS)];
  const options = {
    format,
    order,
    coder,
    predictionBands,
    predictionMode,
    localSum: pick(LOCAL_SUMS.slice(width > 1 ? 0 : 2)),
    registerSize: between(Math.max(32, depth + omega + 2), 64),
    weightResolution: omega,
    weightInterval: 2 ** pick([4, 4, between(4, 11)]),
    weightExponentMin,
    weightExponentMax: between(weightExponentMin, 9),
    weightInitResolution: initBits,
    weightInit: maybe(0.3, () => rows(3, -(2 ** (initBits - 1)), 2 ** (initBits - 1) - 1)),
    weightExponentOffsets: maybe(0.2, () => rows(1, -6, 5)),
    updateExponent,
    maxError: maybe(fidelity & 1, limits),
    relativeError: maybe(fidelity & 2, limits),
    representativeResolution: theta,
    damping: theta ? byBand(2 ** theta - 1) : 0,
    representativeOffset: theta && fidelity ? byBand(2 ** theta - 1) : 0,
    unaryLimit: between(8, 32),
    countExponent,
    rescaleSize: between(Math.max(4, countExponent + 1), pick([Math.max(4, countExponent + 1), 11])),
    accumulatorInit: byBand(Math.min(depth - 2, 14)),
    hybridAccumulator: byBand(pick([3, 2 ** (depth + countExponent) - 1])),
    blockSize: pick([8, 16, 32, 64]),
    referenceInterval: between(1, pick([5, 4096])),
    restricted: depth <= 4 && random() < 0.5,
    wordSize: between(1, 8),
    userData: between(0, 255),
  };
  return { image, options };
}
