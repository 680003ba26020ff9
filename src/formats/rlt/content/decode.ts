import type { FieldReader } from '../../../core/bits/field-reader.js';
import { biasOf, bytesOf, type SampleArray } from '../../../core/image.js';
import { copyToWindow, placesOfBand, reduceRectangle, type Window } from '../../../core/window.js';
import { digestSeed } from '../band-header.js';
import { checksum } from '../checksum.js';
import { tooNew } from '../chunks.js';
import { fieldsOf } from '../fields.js';
import type { Layout, TileBox } from '../layout.js';
import { type BandNature, decodeSamples } from '../stacks/decode.js';
import type { Workspace } from '../workspace.js';
import { BandDecoder, type SubbandObserver } from './band-decoder.js';
import { Coder, HAS_NO_DATA } from './names.js';
import { reduceBand } from './reduce.js';

export type { SubbandObserver };

export interface CodedContent {
  layout: Layout;
  box: TileBox;
  space: Workspace;
  /** From the coder byte to the end, within `space.coded`. */
  bytes: Uint8Array;
  digest: number;
  /** `problem` goes on from "the tile". */
  damaged(problem: string): Error;
}

interface Decoded {
  samples: SampleArray;
  /** Those bands that are not simply their part of `samples`, being reduced already. */
  reduced?: SampleArray[];
  natures?: BandNature[];
}

function decodeStored({ space: { samples } }: CodedContent, fields: FieldReader): Decoded {
  bytesOf(samples).set(fields.take(samples.byteLength));
  fields.end();
  return { samples };
}

/** Decodes a tile and checks its digest, and only then copies its part of the window into `target`. */
export function decodeContent(
  coded: CodedContent,
  window: Window,
  target: SampleArray,
  observe?: SubbandObserver,
): void {
  const { layout, box, space, damaged } = coded;
  const fields = fieldsOf(coded.bytes);
  const first = fields.byte();
  const coder = first % HAS_NO_DATA;
  if (coder > Coder.stack) throw tooNew(`tile coder ${coder}`);
  if (layout.float && (first !== coder || coder === Coder.bands)) throw damaged('has an impossible mode');
  const tools = coder === Coder.stack ? fields.byte() : 0;
  const noData = window.noData === undefined ? [] : [window.noData];
  if (first !== coder)
    noData.push(fields.varint('no-data value', 0, 2 ** layout.bitDepth - 1) - biasOf(layout));

  const { reduce } = window;
  const area = box.width * box.height;
  const isWanted = (band: number): boolean => placesOfBand(window, box.firstBand + band).length > 0;
  const stopsEarly = reduce > 1 && coder === Coder.bands && noData.length === 0 && !window.pick;
  let decoded: Decoded;
  if (coder === Coder.stack)
    decoded = decodeSamples(fields.take(fields.left), tools, layout, box, space.samples);
  else if (layout.float) decoded = decodeStored(coded, fields);
  else {
    const bands = new BandDecoder(layout, box, space, damaged, observe).decode(
      coder,
      fields,
      stopsEarly ? reduce : 1,
      isWanted,
    );
    decoded = { samples: space.samples, reduced: bands };
  }
  const { samples, reduced, natures } = decoded;
  if (!stopsEarly && checksum(bytesOf(samples), digestSeed(layout)) !== coded.digest)
    throw damaged('does not decode to the samples that were compressed');

  const place = reduceRectangle(box, reduce);
  for (let band = 0; band < box.bands; band++) {
    if (!isWanted(band)) continue;
    let result = reduced?.[band] ?? samples.subarray(band * area, (band + 1) * area);
    if (result.length > place.width * place.height) {
      const { isMap = false, fills = [] } = natures?.[band] ?? {};
      result = reduceBand(result, box.width, layout, reduce, {
        isMap: isMap || window.pick === true,
        fills: [...fills, ...noData],
      });
    }
    copyToWindow(result, place, box.firstBand + band, window, target);
  }
}
