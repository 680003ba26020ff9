// Bits of the metadata's variant.
export const GZIPPED = 1;
/** In a trailer of the first release. */
export const PADDING_CUT_SHORT = 2;

export const FITS_SIGNATURE = /^SIMPLE {2}=/;
export const GZIP_SIGNATURE = '\x1f\x8b\x08';
