import { counted } from '../core/wording.js';
import { BLOCK_GPO2, type SubbandRanking } from './code-ranking.js';
import type { DepthResult } from './experiment.js';
import type { ImageEvaluation, Measurements } from './measurements.js';
import { largestBy } from './sums.js';
import { percent, rough } from './wording.js';

/** What section V reports for every rule and N. */
export const PAPER_INEFFICIENCY = 0.004;
/** With fewer blocks than this, a handful of them decides the result. */
const FEW_BLOCKS = 100;

/** The depth at which the default rule does worst. */
export function worstDepth({ selection }: Measurements): DepthResult {
  return largestBy(selection, (row) => row.rules.simple.relativeInefficiency);
}

function selectionSentences(images: readonly ImageEvaluation[], pooled: Measurements): string[] {
  const subject =
    images.length === 1 ? 'On this image' : `On these ${counted(images.length, 'image')} together`;
  const opening = `${subject}, picking each block's Rice code from the block's mean (the simple rule)`;
  const { depth, rules, identifierRate, blocks } = worstDepth(pooled);
  const { relativeInefficiency, addedRate } = rules.simple;
  const sentences =
    addedRate === 0
      ? [`${opening} gave an optimal code for every block.`]
      : [
          `${opening} needs at most ${percent(relativeInefficiency, 3)} more bits than trying every code, ` +
            `which is ${relativeInefficiency < PAPER_INEFFICIENCY ? 'within' : 'above'} the ` +
            `${percent(PAPER_INEFFICIENCY, 1)} of Kiely's paper.`,
          `That is ${rough(addedRate)} bit a value, for values of ${depth} bits, where saying which code was ` +
            `picked costs every rule ${rough(identifierRate)}.`,
        ];
  const lossOf = (image: Measurements): number => worstDepth(image).rules.simple.relativeInefficiency;
  if (images.length > 1 && addedRate > 0) {
    const worst = largestBy(images, lossOf);
    sentences.push(`The worst image is ${worst.name}, which loses ${percent(lossOf(worst), 3)}.`);
  }
  if (blocks < FEW_BLOCKS) sentences.push(`This rests on only ${counted(blocks, 'block')}.`);
  return sentences;
}

function comparedWith(value: number, baseline: number, more: string, less: string): string {
  return `${rough(100 * Math.abs(value / baseline - 1))}% ${value > baseline ? more : less}`;
}

function fileSentence({ rlt }: Measurements): string {
  const { simple, exhaustive } = rlt.rules;
  return simple.bytes === exhaustive.bytes
    ? 'The whole .rlt output is the same size under both rules.'
    : `The whole .rlt output is ${comparedWith(simple.bytes, exhaustive.bytes, 'larger', 'smaller')} ` +
        'with the simple rule than with the exhaustive one.';
}

function codesSentences(rankings: readonly SubbandRanking[] = []): string[] {
  const codes = rankings.at(-1)?.codes ?? [];
  const baseline = codes.find(({ code }) => code === BLOCK_GPO2)?.bits;
  const rival = codes.find(({ code }) => code !== BLOCK_GPO2);
  if (!baseline || typeof rival?.bits !== 'number') return [];
  const cost = rival.bits === baseline ? 'no more' : comparedWith(rival.bits, baseline, 'more', 'fewer');
  return [
    `The best of the other codes, ${rival.code}, needs ${cost} bits than ${BLOCK_GPO2}, ricelet's own Rice coder.`,
  ];
}

/** The result in a few plain sentences. */
export function stateFinding(images: readonly ImageEvaluation[], pooled: Measurements): string {
  return [...selectionSentences(images, pooled), fileSentence(pooled), ...codesSentences(pooled.codes)].join(
    ' ',
  );
}
