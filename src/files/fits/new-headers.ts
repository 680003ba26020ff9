import { bytesPerSample, type ImageShape } from '../../core/image.js';
import { FitsHeader, formatCard, type Hdu, signOffset } from './header.js';

export const EMPTY_PRIMARY = [
  formatCard('SIMPLE', 'T'),
  formatCard('BITPIX', 8),
  formatCard('NAXIS', 0),
  formatCard('EXTEND', 'T'),
];

export function newHeader(
  { width, height, bands, bitDepth, signed, float }: ImageShape,
  primary: boolean,
): FitsHeader {
  // Many readers do not know the convention for signed bytes, so those take words.
  const bitpix = float ? -bitDepth : Math.max(8 * bytesPerSample(bitDepth), signed ? 16 : 8);
  const axes = bands > 1 ? [width, height, bands] : [width, height];
  return new FitsHeader([
    primary ? formatCard('SIMPLE', 'T') : formatCard('XTENSION', "'IMAGE   '"),
    formatCard('BITPIX', bitpix),
    formatCard('NAXIS', axes.length),
    ...axes.map((length, axis) => formatCard(`NAXIS${axis + 1}`, length)),
    ...(primary ? [formatCard('EXTEND', 'T')] : [formatCard('PCOUNT', 0), formatCard('GCOUNT', 1)]),
    ...(bitpix > 8 && !signed ? [formatCard('BSCALE', 1), formatCard('BZERO', signOffset(bitpix))] : []),
  ]);
}

/** Only a file's first unit may be primary: one from another file becomes an extension. */
export function asExtension({ header, axes }: Hdu): Uint8Array {
  const rest = new FitsHeader(header.cards);
  rest.remove((key) => /^(SIMPLE|BITPIX|NAXIS\d*|EXTEND|BLOCKED|[PG]COUNT|CHECKSUM)$/.test(key));
  return new FitsHeader([
    formatCard('XTENSION', "'IMAGE   '"),
    formatCard('BITPIX', header.number('BITPIX') as number),
    formatCard('NAXIS', axes.length),
    ...axes.map((length, axis) => formatCard(`NAXIS${axis + 1}`, length)),
    formatCard('PCOUNT', 0),
    formatCard('GCOUNT', 1),
    ...rest.cards,
  ]).toBytes();
}
