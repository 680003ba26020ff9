import { varints } from '../../../core/bits/bytes.js';
import { CONTEXTS, codeDistribution, FIRST_GRADED, SLOTS, TOKENS, UNUSED } from './distributions.js';
import { fitDistribution } from './fit-distribution.js';
import { type Effort, ModelFitter } from './fit-model.js';
import { codeModel, INITIAL_MODEL, type PlaneModel } from './plane-model.js';
import { codeSettings, type Settings, storedContexts, termsOf } from './settings.js';
import { SideWriter } from './side-stream.js';
import { LANES, type Planes, Workspace, withinLimits } from './workspace.js';

function chooseTerms({ width, height, bands }: Planes, effort: Effort): { near: number; far: number } {
  const area = width * height;
  if (effort === 'fast') return bands === 1 ? { near: 13, far: 0 } : { near: 11, far: 10 };
  if (bands === 1) return { near: 23, far: 0 };
  return area < 4000 ? { near: 3, far: 14 } : { near: bands > 16 ? 5 : 13, far: 16 };
}

/** Merges the rare contexts at each end into their neighbours, and returns the range that is left. */
function trimContexts(counts: Uint32Array): { firstContext: number; lastContext: number } {
  function trim(from: number, to: number, direction: number): number {
    let context = from;
    for (; context !== to; context += direction) {
      const own = counts.subarray(context * TOKENS, (context + 1) * TOKENS);
      let total = 0;
      for (let token = 0; token < TOKENS; token++) total += own[token];
      if (total >= 100) break;
      for (let token = 0; total > 0 && token < TOKENS; token++)
        counts[(context + direction) * TOKENS + token] += own[token];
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
  const space = new Workspace(planes, [...terms.predictor, ...terms.scale]);
  const { kernel, steps, blocks } = space;
  const fitter = new ModelFitter(space, terms, effort);
  const planeBytes = 2 * LANES * steps;
  const countsAt = space.allocate(4 * CONTEXTS * TOKENS);
  const symbolsAt = space.allocate(bands * planeBytes);
  const bitsAt = space.allocate(values.byteLength);
  // No token takes more than 12 bits.
  const wordsEnd = space.allocate(2 * values.length + 4 * LANES) + 2 * values.length + 4 * LANES;
  const counts = new Uint32Array(kernel.memory.buffer, countsAt, CONTEXTS * TOKENS).fill(0);

  const models: PlaneModel[] = [];
  space.setContexts(FIRST_GRADED, CONTEXTS - 1);
  kernel.seek(bitsAt, 0);
  for (let plane = 0; plane < bands; plane++) {
    space.beginPlane(plane);
    space.loadValues();
    kernel.describePlane();
    models.push(fitter.fit(plane));
    kernel.encodePlane(space.choicesAt, symbolsAt + plane * planeBytes, countsAt);
  }

  const side = new SideWriter();
  writeDistributions(side, codeSettings(side, { ...counted, ...trimContexts(counts) }), counts);
  for (const [plane, model] of models.entries()) {
    codeModel(side, model, models[plane - 1] ?? INITIAL_MODEL, terms, plane, blocks);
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
