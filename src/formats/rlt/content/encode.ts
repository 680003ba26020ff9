// Chooses a tile's coder. The wavelet is so fast that it runs first, and the others must beat it.
import { varints } from '../../../core/bits/bytes.js';
import { biasOf, bytesOf, checkSampleRange, type SampleArray } from '../../../core/image.js';
import { digestSeed } from '../band-header.js';
import { checksum } from '../checksum.js';
import type { Layout, TileBox } from '../layout.js';
import type { EncoderOptions } from '../options.js';
import { encodeSamples } from '../stacks/encode.js';
import { judgeWavelet } from '../stacks/judge.js';
import { prepareWorkspace } from '../workspace.js';
import { BandEncoder, type BandRecords } from './band-encoder.js';
import { Coder, HAS_NO_DATA, Tool } from './names.js';

/** The fast effort never has a tile beyond both of these, and there the best one only guesses the wavelet's bytes. */
const MAX_UNGUESSED = { bands: 64, samples: 2 ** 18 };
/** A stack under this share of such a guess needs no further proof. */
const GUESS_SHARE = 0.96;

/** More than a better rule saves over the simple one, so that it cannot keep a better coder from being tried. */
const RULE_MARGIN = 1.003;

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
  const { select = 'simple', effort = 'fast', onlyWavelet } = options;
  const refuse = (): void => checkSampleRange(layout, rows.samples, rows.top);
  const wavelet = layout.float ? undefined : new BandEncoder(layout, box, refuse);
  const { samples } = wavelet ?? prepareWorkspace(layout, box, 0);
  gather(layout, box, rows, samples);
  const digest = checksum(bytesOf(samples), digestSeed(layout));
  const isGuessed =
    effort === 'best' && box.bands > MAX_UNGUESSED.bands && samples.length > MAX_UNGUESSED.samples;
  const plain = isGuessed ? undefined : wavelet?.encode(select);
  const finish = ({ coder, records }: BandRecords, noData?: number): Content => ({
    digest,
    bytes: withHead([coder], noData, records),
  });
  if (plain && onlyWavelet) return finish(plain);

  const length = plain?.records.length ?? wavelet?.guessLength() ?? samples.byteLength;
  const judged = select === 'simple' ? length : RULE_MARGIN * length;
  const { noData, isGood = false } = wavelet ? judgeWavelet(samples, biasOf(layout), box, judged) : {};
  if (plain && isGood && effort === 'fast') return finish(plain, noData);

  const stack = encodeSamples(samples, layout, box, isGood, effort);
  // The stack's coders may have used the workspace, so the samples are gathered again.
  if (stack.length + 1 >= (wavelet && isGuessed ? GUESS_SHARE : 1) * length) {
    const again = wavelet && new BandEncoder(layout, box);
    const space = again ?? prepareWorkspace(layout, box, length);
    gather(layout, box, rows, space.samples);
    const other = again?.encode(select) ?? {
      coder: Coder.stored,
      records: inWorkspace(layout, box, [bytesOf(space.samples)], length),
    };
    if (!isGuessed || stack.length + 1 >= other.records.length) return finish(other, noData);
  }
  const isBlended = stack.tools % (1 << Tool.matching) !== 0;
  const body = inWorkspace(layout, box, stack.pieces, stack.length);
  return { digest, bytes: withHead([Coder.stack, stack.tools], isBlended ? noData : undefined, body) };
}
