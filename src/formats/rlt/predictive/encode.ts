import { varints } from '../../../core/bits/bytes.js';
import { CONTEXTS, codeDistribution, FIRST_GRADED, SLOTS, TOKENS, UNUSED } from './distributions.js';
import { fitDistribution } from './fit-distribution.js';
import { ModelFitter } from './fit-model.js';
import { codeModel, INITIAL_MODEL, type PlaneModel } from './plane-model.js';
import { isDeep, LANES, type Planes, withinLimits } from './planes.js';
import { codeSettings, type Settings, storedContexts, termsOf } from './settings.js';
import { SideWriter } from './side-stream.js';
import type { TermCounts } from './terms.js';
import { Workspace } from './workspace.js';

export type Effort = 'fast' | 'best';

/** A context at either end needs this many samples to be worth a distribution. */
const MIN_END_SAMPLES = 100;
/** Smaller planes cannot pay for as many weights, nor settle them. */
const TINY_AREA = 2000;
const SMALL_AREA = 30000;

/** At most 62 terms, since the constant and the target take two rows of the fit's matrix. */
function chooseTerms(planes: Planes, effort: Effort): TermCounts {
  const { width, height, bands } = planes;
  const area = width * height;
  const counts = (spectral: number, earlierCorners: number, corners: number, quiet: number): TermCounts => ({
    spectral,
    earlierCorners,
    corners,
    quiet: isDeep(planes) ? 0 : quiet,
  });
  if (bands === 1) {
    if (effort === 'fast') return counts(0, 0, 7, 0);
    return area < SMALL_AREA ? counts(0, 0, 11, 5) : counts(0, 0, 16, 6);
  }
  if (area < TINY_AREA) return counts(3, 1, 3, 0);
  // Spectral terms seldom pay over a few broad bands, and are slow where planes outgrow the cache.
  const isCube = bands > 6;
  if (effort === 'fast') return counts(isCube || area < SMALL_AREA ? 3 : 0, 3, 5, 0);
  if (area < SMALL_AREA) return isCube ? counts(4, 2, 3, 0) : counts(3, 4, 7, 0);
  return isCube ? counts(6, 4, 5, 4) : counts(0, 4, 8, 7);
}

/** Merges the rare contexts at each end into their neighbours, and returns the range that is left. */
function trimContexts(counts: Uint32Array): { firstContext: number; lastContext: number } {
  function trim(from: number, to: number, direction: number): number {
    let context = from;
    for (; context !== to; context += direction) {
      const start = context * TOKENS;
      let total = 0;
      for (let symbol = start; symbol < start + TOKENS; symbol++) total += counts[symbol];
      if (total >= MIN_END_SAMPLES) break;
      for (let token = 0; total > 0 && token < TOKENS; token++)
        counts[(context + direction) * TOKENS + token] += counts[start + token];
    }
    return context;
  }
  const lastContext = trim(CONTEXTS - 1, FIRST_GRADED, -1);
  return { firstContext: trim(FIRST_GRADED, lastContext, 1), lastContext };
}

/** Writes each context's distribution, and replaces each symbol's count by its frequency and first slot. */
function writeDistributions(side: SideWriter, settings: Settings, symbols: Uint32Array): void {
  const frequencies = new Float64Array(TOKENS);
  let previous = UNUSED;
  for (const context of storedContexts(settings)) {
    const own = symbols.subarray(context * TOKENS, (context + 1) * TOKENS);
    previous = codeDistribution(side, fitDistribution(own, previous), previous, frequencies);
    for (let token = 0, slot = 0; token < previous.tokens; slot += frequencies[token++]) {
      own[token] = frequencies[token] + 65536 * slot;
    }
  }
  symbols[0] = SLOTS;
  for (let context = FIRST_GRADED; context < CONTEXTS; context++) {
    const kept = Math.max(settings.firstContext, Math.min(settings.lastContext, context));
    symbols.copyWithin(context * TOKENS, kept * TOKENS, (kept + 1) * TOKENS);
  }
}

/**
 * Returns a view of the kernel's memory, which the next call overwrites, or nothing if the format
 * does not allow planes of this shape.
 */
export function encodePlanes(planes: Planes, effort: Effort): Uint8Array | undefined {
  if (!withinLimits(planes)) return undefined;
  const { bands, values } = planes;
  const counted = chooseTerms(planes, effort);
  const terms = termsOf(counted);
  const space = new Workspace(planes, terms.predictor);
  const { kernel, steps } = space;
  const planeBytes = 2 * LANES * steps;
  const countsAt = space.allocate(4 * CONTEXTS * TOKENS);
  const symbolsAt = space.allocate(bands * planeBytes);
  const bitsAt = space.allocate(values.byteLength);
  // No token takes more than 12 bits.
  const wordsEnd = space.allocate(2 * values.length + 4 * LANES) + 2 * values.length + 4 * LANES;
  const counts = new Uint32Array(kernel.memory.buffer, countsAt, CONTEXTS * TOKENS).fill(0);

  const fitter = new ModelFitter(space, terms);
  const models: PlaneModel[] = [];
  space.setContexts(FIRST_GRADED, CONTEXTS - 1);
  kernel.seek(bitsAt, 0);
  for (let plane = 0; plane < bands; plane++) {
    space.beginPlane(plane);
    space.copyRows(true);
    models.push(fitter.fit());
    kernel.encodePlane(space.excerpts === 0, symbolsAt + plane * planeBytes, countsAt);
  }

  const side = new SideWriter();
  writeDistributions(side, codeSettings(side, space.isDeep, { ...counted, ...trimContexts(counts) }), counts);
  for (const [plane, model] of models.entries()) {
    codeModel(side, model, models[plane - 1] ?? INITIAL_MODEL, terms, plane, space);
  }
  const sideBytes = side.finish();
  const bitsLength = kernel.bitsEnd() - bitsAt;
  const statesAt = kernel.encodeSymbols(symbolsAt, symbolsAt + bands * planeBytes, countsAt, wordsEnd);
  const head = [...varints(sideBytes.length, bitsLength), ...sideBytes];
  const length = head.length + bitsLength + wordsEnd - statesAt;
  const coded = space.bytes(space.allocate(length), length);
  coded.set(head);
  coded.set(space.bytes(bitsAt, bitsLength), head.length);
  coded.set(space.bytes(statesAt, wordsEnd - statesAt), head.length + bitsLength);
  return coded;
}
