// Chooses a tile's coder. The wavelet is so fast that it always runs, and the others must beat it.
import { varints } from '../../../core/bits/bytes.js';
import { biasOf, bytesOf, checkSampleRange, type SampleArray } from '../../../core/image.js';
import { digestSeed } from '../band-header.js';
import { checksum } from '../checksum.js';
import type { Layout, TileBox } from '../layout.js';
import type { EncoderOptions } from '../options.js';
import { encodeSamples } from '../stacks/encode.js';
import { judgeWavelet } from '../stacks/judge.js';
import { prepareWorkspace } from '../workspace.js';
import { BandEncoder } from './band-encoder.js';
import { Coder, HAS_NO_DATA, Tool } from './names.js';

/** Whole rows of an image from `top` on, in every band, band after band. */
export interface Rows {
  top: number;
  samples: SampleArray;
}

export interface Content {
  digest: number;
  /** From the coder byte on, in the kernel's memory, with 128 free bytes on each side for a frame. */
  bytes: Uint8Array;
}

function gather(layout: Layout, box: TileBox, { top, samples }: Rows, target: SampleArray): void {
  const { x, y, width, height, firstBand, bands } = box;
  const rowsAtOnce = width === layout.width ? height : 1;
  for (let band = 0; band < bands; band++) {
    const origin = (firstBand + band) * (samples.length / layout.bands) + (y - top) * layout.width + x;
    for (let row = 0; row < height; row += rowsAtOnce) {
      const start = origin + row * layout.width;
      target.set(samples.subarray(start, start + rowsAtOnce * width), (band * height + row) * width);
    }
  }
}

function inWorkspace(layout: Layout, box: TileBox, pieces: ArrayLike<number>[], length: number): Uint8Array {
  const { coded } = prepareWorkspace(layout, box, length);
  let at = 0;
  for (const piece of pieces) {
    coded.set(piece, at);
    at += piece.length;
  }
  return coded;
}

/** `body` lies at the start of a workspace's `coded`. */
function withHead([coder, ...tools]: number[], noData: number | undefined, body: Uint8Array): Uint8Array {
  const head = noData === undefined ? [coder, ...tools] : [coder + HAS_NO_DATA, ...tools, ...varints(noData)];
  const bytes = new Uint8Array(body.buffer, body.byteOffset - head.length, head.length + body.length);
  bytes.set(head);
  return bytes;
}

export function encodeContent(layout: Layout, box: TileBox, rows: Rows, options: EncoderOptions): Content {
  const { select = 'simple', effort = 'fast' } = options;
  const wavelet = layout.float ? undefined : new BandEncoder(layout, box);
  const { samples } = wavelet ?? prepareWorkspace(layout, box, 0);
  gather(layout, box, rows, samples);
  const digest = checksum(bytesOf(samples), digestSeed(layout));
  // The coder is chosen by the simple rule's bytes, so that a better rule cannot lose a better coder.
  const rule = options.onlyWavelet ? select : 'simple';
  let plain = wavelet?.encode(rule, () => checkSampleRange(layout, rows.samples, rows.top));
  if (plain && options.onlyWavelet)
    return { digest, bytes: withHead([plain.coder], undefined, plain.records) };

  const limit = (plain?.records ?? samples).byteLength - 1;
  const { noData, isGood = false } = plain ? judgeWavelet(samples, biasOf(layout), box, limit + 1) : {};
  if (select !== rule) plain = wavelet?.encode(select);
  if (plain && isGood && effort === 'fast')
    return { digest, bytes: withHead([plain.coder], noData, plain.records) };

  // The other coders may use the workspace too.
  const kept = plain?.records.slice();
  const stack = encodeSamples(samples, layout, box, isGood, effort);
  if (stack.length < limit) {
    const isBlended = stack.tools % (1 << Tool.matching) !== 0;
    const body = inWorkspace(layout, box, stack.pieces, stack.length);
    return { digest, bytes: withHead([Coder.stack, stack.tools], isBlended ? noData : undefined, body) };
  }
  if (plain && kept)
    return { digest, bytes: withHead([plain.coder], noData, inWorkspace(layout, box, [kept], kept.length)) };
  const space = prepareWorkspace(layout, box, limit + 1);
  gather(layout, box, rows, space.samples);
  space.coded.set(bytesOf(space.samples));
  return { digest, bytes: withHead([Coder.stored], undefined, space.coded) };
}
