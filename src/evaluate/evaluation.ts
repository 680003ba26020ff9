import { RiceletError } from '../core/errors.js';
import { checkImage, type Image } from '../core/image.js';
import type { Notify } from '../core/notices.js';
import { surveyRlt } from '../formats/rlt/survey.js';
import { transformBand } from '../stages/wavelet/fast.js';
import { extractSubband, SUBBANDS } from '../stages/wavelet/plane.js';
import { entropyBits, readSubband } from './code-ranking/subband.js';
import { poolRankings, rankCodes, type SubbandRanking } from './code-ranking.js';
import { type DepthResult, poolExperiments, runExperiment } from './experiment.js';
import { stateFinding } from './finding.js';
import type { ImageEvaluation, Measurements } from './measurements.js';
import { drawPictures } from './pictures.js';
import type { Settings } from './settings.js';
import { sumOf } from './sums.js';
import { encodeUnderEachRule, poolRltResults, subbandResult } from './whole-image.js';

export interface Evaluation {
  settings: Settings;
  images: ImageEvaluation[];
  pooled: Measurements;
  /** The result in a few plain sentences. */
  finding: string;
}

export interface ExtraOptions {
  /** Also rank the integer codes of `ricelet/codes` on the wavelet coefficients. */
  codes?: boolean;
  /** Also draw each image's thumbnail and map of k, for `renderReport`. */
  pictures?: boolean;
  notify?: Notify;
}

/** CCSDS 122.0-B-2 allows the integer wavelet no more, and only so deep is it sure to fit 32 bits. */
const SAFE_DEPTH = 25;

function warnOfWrapping({ samples, bitDepth }: Image, notify?: Notify): void {
  if (bitDepth <= SAFE_DEPTH || !samples.some((sample) => Math.abs(sample) >= 2 ** SAFE_DEPTH)) return;
  notify?.(
    `Its samples need more than ${SAFE_DEPTH} bits, so the wavelet's sums may wrap around at 32 bits. ` +
      'The counts are for the wrapped coefficients, which are still lossless.',
  );
}

/** Each band is transformed, quantized and coded on its own, as CCSDS 122 would have it. */
export async function evaluateImage(
  image: Image,
  name: string,
  settings: Settings,
  extras: ExtraOptions,
  onBand?: (done: number) => void,
): Promise<ImageEvaluation> {
  const shape = checkImage(image);
  if (shape.float) {
    throw new RiceletError(
      'FLOATING_POINT',
      'The image has floating-point samples, and the evaluation measures an integer wavelet and integer codes. Evaluate an image of integers; compressing takes both.',
    );
  }
  const { width, height, bands } = shape;
  // First, since it also refuses samples outside the depth.
  const { rules, simpleFile } = encodeUnderEachRule(image);
  const survey = surveyRlt(simpleFile);
  warnOfWrapping(image, extras.notify);
  const band = (index: number): Image['samples'] =>
    image.samples.subarray(index * width * height, (index + 1) * width * height);

  const counts = SUBBANDS.map((subband) => ({
    name: subband,
    coefficients: 0,
    bits: survey.subbands.find((found) => found.name === subband)?.bits ?? 0,
    entropyBits: 0,
  }));
  let selection: DepthResult[] = [];
  let codes: SubbandRanking[] | undefined;
  for (let index = 0; index < bands; index++) {
    const plane = transformBand(band(index), width, height);
    for (const count of counts) {
      const subband = readSubband(plane, count.name);
      count.coefficients += subband.values.length;
      count.entropyBits += entropyBits(subband);
    }
    const run = runExperiment(extractSubband(plane, 'LL3').values, settings);
    selection = index === 0 ? run : poolExperiments([selection, run]);
    if (extras.codes) codes = codes ? poolRankings([codes, rankCodes(plane)]) : rankCodes(plane);
    onBand?.((index + 1) / bands);
  }
  return {
    name,
    ...shape,
    samples: image.samples.length,
    selection,
    rlt: { rules, subbands: counts.map(subbandResult), otherBits: survey.otherBits },
    ...(codes && { codes }),
    ...(extras.pictures && { pictures: await drawPictures(band(0), width, height, survey.optionMap) }),
  };
}

/** `images` must not be empty, and must all have been evaluated with `settings`. */
export function summarize(images: ImageEvaluation[], settings: Settings): Evaluation {
  const samples = sumOf(images, (image) => image.samples);
  const rankings = images.flatMap(({ codes }) => (codes ? [codes] : []));
  const pooled: Measurements = {
    samples,
    selection: poolExperiments(images.map((image) => image.selection)),
    rlt: poolRltResults(
      images.map((image) => image.rlt),
      samples,
    ),
    ...(rankings.length > 0 && { codes: poolRankings(rankings) }),
  };
  return { settings, images, pooled, finding: stateFinding(images, pooled) };
}
