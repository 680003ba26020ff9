import { corrupt, fieldsOf } from '../fields.js';
import { codeDistribution, SLOTS, TOKENS, UNUSED } from './distributions.js';
import { applyModel, codeModel, INITIAL_MODEL } from './plane-model.js';
import { isDeep, LANES, type Planes, withinLimits } from './planes.js';
import { codeSettings, type Settings, storedContexts, termsOf } from './settings.js';
import { SideReader } from './side-stream.js';
import { Sums } from './sums.js';
import { Workspace } from './workspace.js';

const TABLE_BYTES = 4 * SLOTS;

/** Reads each context's distribution into a table with an entry for each slot. Returns the tables' address. */
function readTables(side: SideReader, settings: Settings, space: Workspace): number {
  const tablesAt = space.allocate((settings.lastContext + 1) * TABLE_BYTES);
  const frequencies = new Float64Array(TOKENS);
  space.kernel.fillSlots(tablesAt, 0, SLOTS);
  let previous = UNUSED;
  for (const context of storedContexts(settings)) {
    previous = codeDistribution(side, UNUSED, previous, frequencies);
    for (let token = 0, slot = 0; slot < SLOTS; slot += frequencies[token++]) {
      space.kernel.fillSlots(tablesAt + context * TABLE_BYTES + 4 * slot, token, frequencies[token]);
    }
  }
  return tablesAt;
}

/** Fills `planes.values` from what `encodePlanes` made. Places that are not valid get any value in range. */
export function decodePlanes(coded: Uint8Array, planes: Planes): void {
  if (!withinLimits(planes)) throw corrupt('a predictive tile is larger than the format allows');
  const fields = fieldsOf(coded);
  const sideLength = fields.varint('side stream length');
  const bitsLength = fields.varint('bit stream length');
  const side = new SideReader(fields.take(sideLength));
  const streams = fields.take(Math.max(fields.left, bitsLength + 4 * LANES));

  const settings = codeSettings(side, isDeep(planes));
  const terms = termsOf(settings);
  const space = new Workspace(planes, terms.predictor);
  const { kernel } = space;
  const tablesAt = readTables(side, settings, space);
  const bitsAt = space.allocate(streams.length);
  const statesAt = bitsAt + bitsLength;
  const end = bitsAt + streams.length;
  space.bytes(bitsAt, streams.length).set(streams);
  space.setContexts(settings.firstContext, settings.lastContext);
  const sums = new Sums(space);
  kernel.loadStates(statesAt);
  kernel.seek(bitsAt, statesAt + 4 * LANES);

  for (let plane = 0, earlier = INITIAL_MODEL; plane < planes.bands; plane++) {
    const model = codeModel(side, earlier, earlier, terms, plane, space);
    space.beginPlane(plane);
    applyModel(sums, terms, model, earlier);
    if (!kernel.decodePlane(planes.bands === 1, tablesAt, end))
      throw corrupt('a predictive tile ends too soon');
    space.copyRows(false);
    earlier = model;
  }
  if (
    !side.isSpent ||
    kernel.bitsEnd() !== statesAt ||
    kernel.wordsEnd() !== end ||
    !kernel.statesAreSpent()
  ) {
    throw corrupt("a predictive tile's streams do not end with its samples");
  }
}
