import type { ImageShape } from '../../core/image.js';
import type { ByteSink } from '../../core/io/byte-sink.js';
import { counted } from '../../core/wording.js';
import { Appender, fromLatin1, latin1 } from '../bytes.js';
import {
  cannotHold,
  describesImage,
  type FormatWriter,
  keepsAllBands,
  type WriteContext,
} from '../format.js';
import { damagedMetadata, type Metadata, NO_BYTES } from '../metadata.js';
import { appendRows } from '../placement/rows.js';
import {
  checkMaxval,
  fillsDepth,
  formatHeader,
  isPlain,
  layoutOf,
  type NetpbmHeader,
  PAM,
  parseHeader,
  usualHeader,
} from './header.js';
import { type Kind, kindOf } from './kinds.js';

import { withSpareBits } from './spare-bits.js';

const LINE_FEED = fromLatin1('\n');
const isBlank = (bytes: Uint8Array): boolean => /^(\xef\xbb\xbf)?[ \t-\r]*$/.test(latin1(bytes));

const HOLDS = {
  pbm: { magic: 4, bands: 1, bitDepth: 1, text: 'one unsigned band of 1 bit' },
  pgm: { magic: 5, bands: 1, bitDepth: 16, text: 'one unsigned band of up to 16 bits' },
  ppm: { magic: 6, bands: 3, bitDepth: 16, text: 'three unsigned bands of up to 16 bits' },
  pam: { magic: PAM, bands: undefined, bitDepth: 16, text: 'unsigned samples of up to 16 bits' },
};

function holds(kind: Kind, shape: ImageShape): boolean {
  const { bands = shape.bands, bitDepth } = HOLDS[kind];
  return !shape.signed && shape.bands === bands && shape.bitDepth <= bitDepth;
}

function storedHeader({ fields: [bytes] }: Metadata): NetpbmHeader | undefined {
  if (!bytes?.length) return undefined;
  const parsed = parseHeader(latin1(bytes));
  if (parsed?.length !== bytes.length) throw damagedMetadata();
  return parsed.header;
}

export function listContents(metadata: Metadata): string[] {
  const header = storedHeader(metadata);
  const [, extra = NO_BYTES] = metadata.fields;
  return [
    header && !fillsDepth(header) && `maxval ${header.maxval}`,
    header?.comments.length && counted(header.comments.length, 'comment'),
    header?.tupleType && 'tuple type',
    !isBlank(extra) && `${counted(extra.length, 'byte')} after the last image`,
  ].filter((item) => typeof item === 'string');
}

export function createWriter(sink: ByteSink, { type, notify }: WriteContext): FormatWriter {
  const output = new Appender(sink);
  let endsInDigit = false;
  let trailer: Metadata | undefined;
  /** A file may mix kinds. Once it is coming back as it was, later images keep theirs. */
  let keepsKinds = type === 'pnm';

  function chooseKind(shape: ImageShape, metadata: Metadata | undefined): Kind {
    const own = metadata && kindOf(metadata.variant);
    if (output.position === 0 && own === type) keepsKinds = true;
    if (keepsKinds && own && holds(own, shape)) return own;
    const kind =
      type === 'pnm'
        ? ((['pgm', 'ppm'] as const).find((each) => holds(each, shape)) ?? 'pam')
        : (type as Kind);
    if (!holds(kind, shape)) throw cannotHold(kind.toUpperCase(), shape, HOLDS[kind].text);
    return kind;
  }

  return {
    async beginImage(shape, given, excerpt) {
      const kind = chooseKind(shape, given);
      const found = given && storedHeader(given);
      if (found && found.magic !== given.variant) throw damagedMetadata();
      const metadata = found && !describesImage(found.shape, shape, excerpt, notify) ? undefined : given;
      const stored = metadata && found;
      const [text = NO_BYTES, gap = NO_BYTES, template = NO_BYTES] = metadata?.fields ?? [];
      if (!isBlank(gap)) throw damagedMetadata();
      const unchanged = metadata !== undefined && !excerpt && kindOf(metadata.variant) === kind;
      const asText = unchanged && isPlain(metadata.variant) && template.length > 0;
      const header = { ...usualHeader(HOLDS[kind].magic, shape), ...stored, shape };
      header.magic = asText ? metadata.variant : HOLDS[kind].magic;
      if (excerpt && !keepsAllBands(excerpt)) header.tupleType = undefined;
      if (stored?.tupleType && (kind !== 'pam' || !header.tupleType))
        notify('The PAM tuple type is left out.');

      // White space may separate images, but not start a file; a byte-order mark can do only that.
      if (unchanged && (output.position === 0) === (gap[0] === 0xef)) await output.append(gap);
      else if (endsInDigit) await output.append(LINE_FEED);
      await output.append(
        unchanged && stored?.magic === header.magic ? text : fromLatin1(formatHeader(header)),
      );
      endsInDigit = asText;
      const hasSpareBits = unchanged && metadata.variant === HOLDS.pbm.magic && template.length > 0;
      const rowSink = hasSpareBits ? withSpareBits(sink, shape, output.position, template) : sink;
      const writer = asText
        ? (await import('./plain.js')).plainWriter(output, header, template)
        : appendRows(output, shape, layoutOf(header), rowSink);
      let top = 0;
      return {
        handOver: fillsDepth(header) ? writer.handOver : undefined,
        writeRows(rows, samples) {
          // The wavelet's low-pass filter overshoots at edges.
          if (excerpt && excerpt.reduce > 1 && !fillsDepth(header)) {
            for (let index = 0; index < samples.length; index++)
              samples[index] = Math.min(samples[index], header.maxval);
          }
          checkMaxval(header, samples, top, rows);
          top += rows;
          return writer.writeRows(rows, samples);
        },
      };
    },

    async addTrailer(piece) {
      trailer = piece;
    },

    async finish() {
      const rest = trailer ? (trailer.fields[1] ?? NO_BYTES) : endsInDigit ? LINE_FEED : NO_BYTES;
      // Nothing may run on from the last number of a plain file, except after the single digits of P1.
      if (endsInDigit && trailer?.variant !== 1 && rest[0] > 32 && !/[#P]/.test(latin1(rest, 0, 1)))
        throw damagedMetadata();
      // The line feed that ends a plain file has no place after a binary raster.
      if (endsInDigit || !(trailer && isPlain(trailer.variant) && isBlank(rest))) await output.append(rest);
      return undefined;
    },
  };
}
