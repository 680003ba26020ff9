import type { ImageShape } from '../../core/image.js';
import type { ByteSink } from '../../core/io/byte-sink.js';
import type { Notify } from '../../core/notices.js';
import { counted } from '../../core/wording.js';
import { Appender } from '../bytes.js';
import { inStoredDepth } from '../depth.js';
import { type FileType, INTERLEAVES } from '../file-types.js';
import { describesImage, type FormatWriter } from '../format.js';
import { damagedMetadata, type Metadata, NO_BYTES } from '../metadata.js';
import { Raster } from '../raster.js';
import { signatureIn } from '../signatures.js';
import { adjustHeader } from './excerpt.js';
import { DATA_TYPES, EnviHeader, layoutOf, MAX_HEADER_BYTES } from './header.js';

const LAYOUT_NAMES = /^(samples|lines|bands|header offset|file type|data type|interleave|byte order)$/;

function storedHeader(text: Uint8Array): EnviHeader {
  if (text.length > MAX_HEADER_BYTES) throw damagedMetadata();
  return new EnviHeader(text);
}

export function listContents({ fields: [text = NO_BYTES, extra = NO_BYTES] }: Metadata): string[] {
  const names = storedHeader(text).names.filter((name) => !LAYOUT_NAMES.test(name));
  return [
    ...names.map((name) => name.slice(0, 40).replace(/[^ -~]/g, '?')),
    ...(extra.length > 0
      ? [`${counted(extra.length, 'byte')} ${text.length > 0 ? 'before' : 'after'} the samples`]
      : []),
  ];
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
    ({ bitDepth, signed }) => signed === shape.signed && bitDepth >= shape.bitDepth,
  );
  setSize(header, shape);
  header.set('file type', 'ENVI Standard');
  header.set('data type', type?.code as number);
  header.set('interleave', 'bsq');
  header.set('byte order', 0);
  return header;
}

export function createWriter(sink: ByteSink, type: FileType, notify: Notify): FormatWriter {
  const output = new Appender(sink);
  const interleave = INTERLEAVES.find((each) => type === `envi-${each}`);
  let headerBytes = NO_BYTES;
  let whole = true;
  const leaveOut = (extra: Uint8Array): void => {
    if (extra.length > 0) notify('The bytes around the samples are left out: they describe the whole image.');
  };
  return {
    async beginImage(shape, metadata, excerpt) {
      const [text = NO_BYTES, prefix = NO_BYTES] = metadata?.fields ?? [];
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
      if (signatureIn(headerBytes) !== 'enviHeader') throw damagedMetadata();
      const layout = layoutOf(new EnviHeader(headerBytes));
      if (whole && layout.offset !== prefix.length) throw damagedMetadata();
      if (whole) await output.append(prefix);
      return inStoredDepth(new Raster(layout.shape, layout).writer(output), shape, layout.shape);
    },
    async finish(trailer) {
      const rest = trailer?.fields[1] ?? NO_BYTES;
      if (whole) await output.append(rest);
      else leaveOut(rest);
      return headerBytes;
    },
  };
}
