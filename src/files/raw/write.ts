import type { ByteSink } from '../../core/io/byte-sink.js';
import { counted } from '../../core/wording.js';
import { Appender } from '../bytes.js';
import type { FormatWriter, WriteContext } from '../format.js';
import { damagedMetadata, type Metadata, NO_BYTES } from '../metadata.js';
import { INTERLEAVES } from '../placement/placement.js';
import { appendRows } from '../placement/rows.js';
import { BIG_ENDIAN } from './layout.js';

/** The first release has it in a field. */
const prefixOf = (metadata?: Metadata): Uint8Array =>
  metadata?.kept?.[0].bytes ?? metadata?.fields[0] ?? NO_BYTES;

export function listContents(metadata: Metadata): string[] {
  const prefix = prefixOf(metadata);
  return prefix.length ? [`${counted(prefix.length, 'byte')} before the samples`] : [];
}

export function createWriter(sink: ByteSink, { notify }: WriteContext): FormatWriter {
  const output = new Appender(sink);
  return {
    async beginImage(shape, metadata, excerpt) {
      const [variant, prefix] = [metadata?.variant ?? 0, prefixOf(metadata)];
      const interleave = INTERLEAVES[variant & 3];
      if (!interleave) throw damagedMetadata();
      if (!excerpt) await output.append(prefix);
      else if (prefix.length > 0)
        notify('The bytes before the samples are left out: they describe the whole image.');
      return appendRows(output, shape, { interleave, bigEndian: (variant & BIG_ENDIAN) !== 0 });
    },
    finish: async () => undefined,
  };
}
