import type { SelectionRule } from '../../stages/selection.js';

export const EFFORTS = ['fast', 'best'] as const;

export interface RltOptions {
  format?: 'rlt';
  /** `best` predicts each sample, which is smaller on imagery and much slower. Default `fast`. */
  effort?: (typeof EFFORTS)[number];
  /** How each block's code is chosen where the wavelet is used. Default `simple`. Not with `best`. */
  select?: SelectionRule;
}

export interface EncoderOptions extends RltOptions {
  /** For the evaluation. Callers' options never reach the encoder with it. */
  onlyWavelet?: boolean;
}
