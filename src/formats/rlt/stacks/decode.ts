import type { FieldReader } from '../../../core/bits/field-reader.js';
import {
  biasOf,
  bytesPerSample,
  type SampleArray,
  type SampleType,
  sampleArrayClass,
  sampleCount,
} from '../../../core/image.js';
import { Tool } from '../content/names.js';
import { corrupt, fieldsOf } from '../fields.js';
import type { Sides } from '../workspace.js';
import { decodeCopies } from './copies.js';
import { decodeFill } from './fill.js';
import { decodeFloats } from './floats.js';
import { stackKernel } from './kernel.js';
import { decodePredicted, decodePredictedSamples, decodeTransformed } from './leaves.js';
import { decodeMatching } from './matching.js';
import { measure, type Stack, sidesOfStack, someBands, stackFor, withScratch } from './stack.js';
import { decodeTable } from './table.js';

/** What the records tell of a band, so that a reduction blends only what may be blended. */
export interface BandNature {
  /** Its values are names or flags. */
  isMap: boolean;
  /** Samples that stand for no data. */
  fills: number[];
}

/** A table of at most so many values is one of classes. */
const MAX_CLASSES = 32;

class StackDecoder {
  readonly natures: BandNature[];
  tools = 0;
  readonly #fields: FieldReader;
  readonly #type: SampleType;

  constructor(fields: FieldReader, type: SampleType, bands: number) {
    this.#fields = fields;
    this.#type = type;
    this.natures = Array(bands).fill({ isMap: false, fills: [] });
  }

  /** `band` is the stack's first in the tile, and `outer` the tool of the record that holds it. */
  decode(stack: Stack, band: number, outer: number): void {
    const fields = this.#fields;
    const tool = fields.varint('tool', stack.float ? Tool.table : 0, outer - 1);
    this.tools |= 1 << tool;
    const inner = (each: Stack, first = 0): void => withScratch(() => this.decode(each, band + first, tool));
    const note = (nature: Partial<BandNature>): void => {
      this.natures.fill({ ...this.natures[band], ...nature }, band, band + stack.bands);
    };
    if (tool === Tool.wavelet) decodeTransformed(fields, stack);
    else if (tool === Tool.predictive) decodePredicted(fields, stack);
    else if (tool === Tool.matching) {
      decodeMatching(fields, stack);
      note({ isMap: true });
    } else if (tool === Tool.table) {
      if (decodeTable(fields, stack, inner) <= MAX_CLASSES) note({ isMap: true });
    } else if (tool === Tool.floats) decodeFloats(fields, stack, inner);
    else if (tool === Tool.fill) note({ fills: this.#samplesOf(decodeFill(fields, stack, inner)) });
    else if (tool === Tool.copies) decodeCopies(fields, stack, inner);
    else {
      for (let first = 0, bands = 0; first < stack.bands; first += bands) {
        bands = fields.varint('count of bands in a group', 1, stack.bands - first);
        inner(someBands(stack, first, bands), first);
      }
    }
  }

  #samplesOf(bytes: Uint8Array): number[] {
    const type = this.#type;
    const { buffer } = bytes.slice();
    if (type.float)
      return [...new (sampleArrayClass(type))(buffer, 0, bytes.length / bytesPerSample(type.bitDepth))];
    return Array.from(new Uint32Array(buffer), (level) => level - biasOf(type));
  }
}

/** The samples lie in a kernel's memory until the next tile is coded, perhaps in `room`. */
export function decodeSamples(
  records: Uint8Array,
  tools: number,
  type: SampleType,
  box: Sides,
  room: SampleArray,
): { samples: SampleArray; natures?: BandNature[] } {
  if (tools === 1 << Tool.predictive && decodePredictedSamples(records, type, sidesOfStack(box), room))
    return { samples: room };
  // A record of the wavelet takes over the memory that the records lie in.
  const bytes = records.slice();
  return withScratch(() => {
    const kernel = stackKernel();
    const fields = fieldsOf(bytes);
    const stack = stackFor(type, box);
    const decoder = new StackDecoder(fields, type, stack.bands);
    withScratch(() => decoder.decode(stack, 0, Tool.copies + 1));
    fields.end();
    if (decoder.tools !== tools) throw corrupt('a tile does not use the tools that it names');
    if (!type.float) {
      if (measure(stack).most >= 2 ** type.bitDepth) throw corrupt('a tile has a sample outside the depth');
      kernel.narrow(stack.at, bytesPerSample(type.bitDepth), sampleCount(stack), biasOf(type));
    }
    const natures = stack.bands === box.bands ? decoder.natures : Array(box.bands).fill(decoder.natures[0]);
    return {
      samples: new (sampleArrayClass(type))(kernel.memory.buffer, stack.at, sampleCount(stack)),
      natures,
    };
  });
}
