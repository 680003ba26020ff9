// The start of the side stream: what holds for every plane.
import { corrupt } from '../fields.js';
import { CONTEXTS, FIRST_GRADED } from './distributions.js';
import type { Terms } from './plane-model.js';
import { Channel, type SideStream } from './side-stream.js';
import { MAX_FAR_TERMS, MAX_NEAR_TERMS, MAX_TERMS, predictorTerms, scaleTerms } from './terms.js';

export interface Settings {
  /** How many terms predictors take from the plane itself, and from earlier planes. */
  near: number;
  far: number;
  /** The graded contexts that are used. */
  firstContext: number;
  lastContext: number;
}

export function codeSettings(side: SideStream, given?: Settings): Settings {
  const near = side.unsigned(Channel.setting, given?.near ?? 0, MAX_NEAR_TERMS);
  const far = side.unsigned(Channel.setting, given?.far ?? 0, Math.min(MAX_FAR_TERMS, MAX_TERMS - near));
  const firstContext = side.unsigned(Channel.setting, given?.firstContext ?? 0, CONTEXTS - 1);
  const lastContext = side.unsigned(Channel.setting, given?.lastContext ?? 0, CONTEXTS - 1);
  if (firstContext < FIRST_GRADED || lastContext < firstContext)
    throw corrupt('a predictive tile has no contexts');
  return { near, far, firstContext, lastContext };
}

export function termsOf({ near, far }: Pick<Settings, 'near' | 'far'>): Terms {
  return { predictor: predictorTerms(near, far), scale: scaleTerms() };
}

/** The contexts that have a stored distribution, in its order. */
export function storedContexts({ firstContext, lastContext }: Settings): number[] {
  return [
    ...Array.from({ length: lastContext - firstContext + 1 }, (_, index) => firstContext + index),
    1,
    2,
  ];
}
