import type { ImageShape } from '../core/image.js';
import type { SubbandRanking } from './code-ranking.js';
import type { DepthResult } from './experiment.js';
import type { Pictures } from './pictures.js';
import type { RltResult } from './whole-image.js';

/** What is known of one image, or of several pooled. */
export interface Measurements {
  /** Samples in all bands. */
  samples: number;
  /** Kiely's experiment, a row for each N. */
  selection: DepthResult[];
  rlt: RltResult;
  /** With the `codes` option: the ten subbands, then their total. */
  codes?: SubbandRanking[];
}

export interface ImageEvaluation extends ImageShape, Measurements {
  name: string;
  /** With the `pictures` option. */
  pictures?: Pictures;
}
