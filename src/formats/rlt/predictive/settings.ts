// The start of the side stream: what holds for every plane.
import { corrupt } from '../fields.js';
import { CONTEXTS, FIRST_GRADED } from './distributions.js';
import type { Terms } from './plane-model.js';
import { Channel, type SideStream } from './side-stream.js';
import { MOST_TERMS, NEAREST_CORNERS, predictorTerms, scaleTerms, type TermCounts } from './terms.js';

export interface Settings extends TermCounts {
  /** The graded contexts that are used. */
  firstContext: number;
  lastContext: number;
}

export function codeSettings(side: SideStream, isDeep: boolean, given?: Settings): Settings {
  const code = (name: keyof Settings, most: number): number =>
    side.unsigned(Channel.setting, given?.[name] ?? 0, most);
  const spectral = code('spectral', MOST_TERMS.spectral);
  const earlierCorners = code('earlierCorners', MOST_TERMS.earlierCorners);
  const corners = code('corners', MOST_TERMS.corners);
  const quiet = code('quiet', isDeep ? 0 : corners + earlierCorners);
  const firstContext = code('firstContext', CONTEXTS - 1);
  const lastContext = code('lastContext', CONTEXTS - 1);
  const settings = { spectral, earlierCorners, corners, quiet, firstContext, lastContext };
  const hasContexts = firstContext >= FIRST_GRADED && lastContext >= firstContext;
  if (!hasContexts || corners < NEAREST_CORNERS) {
    throw corrupt('a predictive tile has a setting that is not possible');
  }
  return settings;
}

export function termsOf(counts: TermCounts): Terms {
  return { predictor: predictorTerms(counts), scale: scaleTerms() };
}

/** The contexts that have a stored distribution, in its order. */
export function storedContexts({ firstContext, lastContext }: Settings): number[] {
  return [
    ...Array.from({ length: lastContext - firstContext + 1 }, (_, index) => firstContext + index),
    1,
    2,
  ];
}
