import { concatBytes } from '../../core/bits/bytes.js';
import type { ImageShape } from '../../core/image.js';
import type { ByteSink } from '../../core/io/byte-sink.js';
import { counted } from '../../core/wording.js';
import { Appender, latin1 } from '../bytes.js';
import { inStoredDepth } from '../depth.js';
import { describesImage, type FormatWriter, type WriteContext } from '../format.js';
import { damagedMetadata, type Metadata, NO_BYTES } from '../metadata.js';
import { INTERLEAVES } from '../placement/placement.js';
import { appendRows } from '../placement/rows.js';
import { adjustHeader } from './excerpt.js';
import { DATA_TYPES, EnviHeader, layoutOf, MAX_HEADER_BYTES } from './header.js';
import { ENVI_SIGNATURE } from './signature.js';

const LAYOUT_NAMES = /^(samples|lines|bands|header offset|file type|data type|interleave|byte order)$/;

function storedHeader(text: Uint8Array): EnviHeader {
  if (text.length > MAX_HEADER_BYTES) throw damagedMetadata();
  return new EnviHeader(text);
}

/** The header, and the bytes before or after the samples. The first release has them in fields. */
function partsOf(metadata: Metadata | undefined): Uint8Array[] {
  const { header, kept, fields = [] } = metadata ?? {};
  return [
    header ?? fields[0] ?? NO_BYTES,
    kept ? concatBytes(kept.map(({ bytes }) => bytes)) : (fields[1] ?? NO_BYTES),
  ];
}

export function listContents(metadata: Metadata): string[] {
  const [text, extra] = partsOf(metadata);
  const names = storedHeader(text).names.filter((name) => !LAYOUT_NAMES.test(name));
  return [
    ...names.map((name) => name.slice(0, 40).replace(/[^ -~]/g, '?')),
    ...(extra.length > 0
      ? [`${counted(extra.length, 'byte')} ${text.length > 0 ? 'before' : 'after'} the samples`]
      : []),
  ];
}

export function forbidsBlending(metadata: Metadata): boolean {
  const { names } = storedHeader(partsOf(metadata)[0]);
  return names.includes('classes') || (metadata.version === 1 && names.includes('data ignore value'));
}

function setSize(header: EnviHeader, { width, height, bands }: ImageShape): void {
  header.set('samples', width);
  header.set('lines', height);
  header.set('bands', bands);
  header.set('header offset', 0);
}

function newHeader(shape: ImageShape): EnviHeader {
  const header = new EnviHeader();
  const type = DATA_TYPES.find(
    ({ bitDepth, signed, float }) =>
      float === shape.float && signed === shape.signed && bitDepth >= shape.bitDepth,
  );
  setSize(header, shape);
  header.set('file type', 'ENVI Standard');
  header.set('data type', type?.code as number);
  header.set('interleave', 'bsq');
  header.set('byte order', 0);
  return header;
}

export function createWriter(sink: ByteSink, { type, notify }: WriteContext): FormatWriter {
  const output = new Appender(sink);
  const interleave = INTERLEAVES.find((each) => type === `envi-${each}`);
  let headerBytes = NO_BYTES;
  let whole = true;
  const leaveOut = (extra: Uint8Array): void => {
    if (extra.length > 0) notify('The bytes around the samples are left out: they describe the whole image.');
  };
  return {
    async beginImage(shape, metadata, excerpt) {
      const [text, prefix] = partsOf(metadata);
      const stored = metadata && storedHeader(text);
      const kept =
        stored && describesImage(layoutOf(stored).shape, shape, excerpt, notify) ? stored : undefined;
      const header = kept ?? newHeader(shape);
      whole = kept !== undefined && !excerpt;
      if (kept && excerpt) {
        adjustHeader(header, excerpt, notify);
        setSize(header, shape);
        leaveOut(prefix);
      }
      const rearranged = interleave !== undefined && interleave !== layoutOf(header).interleave;
      if (rearranged) header.set('interleave', interleave);
      headerBytes = whole && !rearranged ? text : header.toBytes();
      if (!ENVI_SIGNATURE.test(latin1(headerBytes))) throw damagedMetadata();
      const { shape: storedShape, ...layout } = layoutOf(new EnviHeader(headerBytes));
      if (whole && layout.offset !== prefix.length) throw damagedMetadata();
      if (whole) await output.append(prefix);
      return inStoredDepth(appendRows(output, storedShape, layout), shape, storedShape);
    },
    async addTrailer(piece) {
      const [, rest] = partsOf(piece);
      if (whole) await output.append(rest);
      else leaveOut(rest);
    },
    finish: async () => headerBytes,
  };
}
